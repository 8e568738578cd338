"""The decision over time that raises an alarm."""

from dataclasses import dataclass

import numpy as np

from .options import Settings
from .samples import Array
from .storage.codec import stored


@stored("alarm")
@dataclass(frozen=True)
class Alarm:
    """Raised while ``needed`` of the last ``windows`` windows are positive, and the mean distance
    gap over those ``windows`` is at least ``gap``. Windows before the first count as negative,
    with a gap of zero.
    """

    needed: int
    windows: int
    gap: float = 0

    @classmethod
    def create(cls, settings: Settings, width: int) -> "Alarm | None":
        """The alarm that ``settings`` ask for, for queries of ``width`` dimensions."""
        return None

    def __call__(self, positive: Array, gaps: Array) -> Array:
        """The alarm after each of some consecutive windows."""
        recent = np.ones(self.windows, np.int64)
        count = np.convolve(positive, recent)[: len(positive)]
        total = np.convolve(gaps, recent)[: len(gaps)]
        raised: Array = (count >= self.needed) & (total >= self.gap * self.windows)
        return raised
