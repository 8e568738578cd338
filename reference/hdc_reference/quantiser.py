"""From feature values to levels."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .samples import Array
from .storage.codec import stored


@stored("quantiser")
@dataclass(frozen=True, eq=False)
class Quantiser:
    """Min-max per feature: ``low`` is level 0 and ``high`` the top level.

    A value takes the nearest level, the higher one when halfway. Values beyond either end clip.
    A feature that was constant in training is always level 0.
    """

    low: Array
    high: Array
    levels: int

    @classmethod
    def fit(cls, features: Array, levels: int) -> Self:
        """From training features alone, samples x features."""
        return cls(features.min(axis=0).astype(float), features.max(axis=0).astype(float), levels)

    @classmethod
    def identity(cls, count: int, levels: int) -> Self:
        """The quantiser whose inputs are levels already."""
        return cls(np.zeros(count), np.full(count, levels - 1.0), levels)

    def __call__(self, features: Array) -> Array:
        # Halving first keeps the widest range of floats finite, and is exact.
        span = self.high / 2 - self.low / 2
        offset = np.clip(features, self.low, self.high) / 2 - self.low / 2
        share = offset / np.where(span > 0, span, 1)
        levels: Array = np.floor(share * (self.levels - 1) + 0.5).astype(np.uint8)
        return levels
