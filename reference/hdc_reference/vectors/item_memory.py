"""Quasi-orthogonal vectors, one for each feature, channel or code."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..samples import Array
from ..storage.codec import stored
from .sequence import sequence


@stored("item-memory")
@dataclass(frozen=True)
class ItemMemory:
    """``count`` vectors of ``dim`` bits, as windows into one sequence ``s``.

    Plain: bit ``d`` of item ``i`` is ``s[i + d]``.

    Paired: items ``2j`` and ``2j + 1`` share window ``j``, and the second is inverted wherever
    ``j + d`` is odd. The two are orthogonal, yet hardware can count both with one bit a lane.

    Rotating a window gives its neighbour, so encoders that permute do not use this memory.
    """

    count: int
    dim: int
    seed: int = 0
    role: str = "items"
    paired: bool = False

    def sequence(self, length: int) -> Array:
        """The first bits of ``s``."""
        return sequence(self.seed, self.role, length)

    @cached_property
    def vectors(self) -> Array:
        """All items, ``count`` x ``dim``."""
        windows = sliding_window_view(self.sequence(self.count + self.dim - 1), self.dim)
        if not self.paired:
            return windows
        vectors: Array = windows[np.arange(self.count) // 2]
        vectors[1::4, 1::2] ^= 1
        vectors[3::4, 0::2] ^= 1
        return vectors
