"""Vectors whose distance grows with the difference between two levels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..samples import Array
from ..storage.codec import stored

SPANS = ("full", "half")


@stored("continuous-item-memory")
@dataclass(frozen=True)
class ContinuousItemMemory:
    """``levels`` vectors of ``dim`` bits; each step flips the next ``block`` dimensions.

    Level ``k`` has its first ``k * block`` bits set. Dimensions stand in the order in which they
    flip and start from zero: binding with an item makes the result random, and no distance
    depends on the starting vector. ``span`` says whether all dimensions flip end to end, or half.
    """

    levels: int
    dim: int
    span: str = "full"

    def __post_init__(self) -> None:
        if self.block < 1:
            least = (self.levels - 1) * (1 if self.span == "full" else 2)
            raise InputError(
                f"{self.levels} levels need --dim {least} or more; raise --dim or lower --levels"
            )

    @property
    def block(self) -> int:
        """Dimensions that flip at each step. Those left over at the end never flip."""
        return (self.dim if self.span == "full" else self.dim // 2) // (self.levels - 1)

    @cached_property
    def vectors(self) -> Array:
        """All levels, ``levels`` x ``dim``."""
        edges = np.arange(self.levels)[:, None] * self.block
        vectors: Array = (np.arange(self.dim) < edges).astype(np.uint8)
        return vectors
