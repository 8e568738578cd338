"""Spectral power features (Ge and Parhi): absolute, relative, and every ratio of two bands."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ..samples import Array
from ..storage.codec import stored
from .signal import SignalFrontEnd

DOG_EDGES = (3, 8, 13, 30, 55, 80, 105, 130, 150, 170, 200)


@stored("psd")
@dataclass(frozen=True)
class Psd(SignalFrontEnd):
    edges: tuple[float, ...] = DOG_EDGES
    mains: float = 60

    @property
    def bands(self) -> list[tuple[float, float]]:
        return [(low, high) for low, high in pairwise(self.edges) if low < self.sampling.rate / 2]

    @property
    def shape(self) -> tuple[int, ...]:
        count = len(self.bands)
        return (self.sampling.channels, count * (count + 3) // 2)

    def measure(self, counts: Array) -> Array:
        hertz = np.fft.rfftfreq(self.sampling.window, 1 / self.sampling.rate)
        clean = np.abs(hertz - np.rint(hertz / self.mains) * self.mains) > 3
        member = np.array([clean & (low <= hertz) & (hertz < high) for low, high in self.bands])
        power = np.abs(np.fft.rfft(counts)) ** 2 @ member.T + 1
        absolute = np.log2(power)
        relative = absolute - np.log2(power.sum(axis=-1, keepdims=True))
        first, second = np.triu_indices(len(member), 1)
        return np.concatenate(
            [absolute, relative, absolute[..., first] - absolute[..., second]], -1
        )

    def feature_names(self, inputs: Sequence[str]) -> list[str]:
        bands = [f"{low:g}-{high:g} Hz" for low, high in self.bands]
        names = [*bands, *(f"{b} / total" for b in bands), *map(" / ".join, combinations(bands, 2))]
        return [f"{channel} {name}" for channel in inputs for name in names]
