"""The bundle over a clip: ``[query of each window]``."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..options import Settings
from ..samples import Array, batches
from ..storage.codec import stored
from ..vectors.algebra import binarise, bipolar, tie_bits
from ..vectors.item_memory import ItemMemory
from .base import Encoder, Source


@stored("clip")
@dataclass(frozen=True)
class Clip(Encoder):
    """A sample is the symbols of ``windows`` windows, each of which ``inner`` encodes.

    ``ties`` holds the tie vector alone.
    """

    hardware = "two-level"

    inner: Encoder
    windows: int
    ties: ItemMemory
    tie: str = "vector"

    @classmethod
    def create(cls, settings: Settings, source: Source) -> "Clip":
        raise TypeError("a clip is made around another encoder; see Clip.around")

    @classmethod
    def around(cls, inner: Encoder, windows: int, settings: Settings) -> "Clip":
        return cls(inner, windows, ItemMemory(1, inner.width, settings.seed, "clip"), settings.tie)

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.windows, *self.inner.shape)

    @property
    def alphabet(self) -> int:
        return self.inner.alphabet

    @property
    def width(self) -> int:
        return self.inner.width

    @property
    def bound_bits(self) -> int:
        return self.windows * self.inner.bound_bits

    def encode(self, symbols: Array) -> Array:
        sums = self._add(symbols, lambda windows: bipolar(self.inner.encode(windows)))
        return binarise(sums, tie_bits(self.tie, self.ties.vectors[0]))

    def sums(self, symbols: Array) -> Array:
        return self._add(symbols, self.inner.sums)

    def _add(self, symbols: Array, encode: Callable[[Array], Array]) -> Array:
        sums = np.zeros((len(symbols), self.width), np.int64)
        for total, clip in zip(sums, symbols, strict=True):
            for windows in batches(clip, self.width):
                total += encode(windows).sum(axis=0)
        return sums
