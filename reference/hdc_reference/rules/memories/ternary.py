"""Prototypes of -1, 0 and +1 (QuantHD; Imani et al. 2019)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...samples import Array, gather
from ...storage.codec import stored
from ...vectors.queries import Queries
from .software import SoftwareMemory

ZEROS = 1 / 3
"""The share of each prototype that is zero, at most: its weakest counters."""


@stored("ternary-memory")
@dataclass(frozen=True, eq=False)
class TernaryMemory(SoftwareMemory):
    """The distance is ``(width - dot product) / 2``: a zero counts as half a differing bit."""

    option = "--projection ternary"

    @property
    def bits(self) -> int:
        return 2 * self.counters.size

    @cached_property
    def ternary(self) -> Array:
        sizes = np.abs(self.counters)
        weakest = np.quantile(sizes, ZEROS, axis=1, keepdims=True, method="lower")
        return np.where(sizes < weakest, 0, np.sign(self.counters)).astype(np.float32)

    def distances(self, queries: Queries) -> Array:
        signed = queries.binarised().signed
        dots = gather(
            np.arange(len(queries)), lambda rows: signed(rows) @ self.ternary.T, self.width
        )
        return (self.width - dots.astype(np.float64)) / 2
