"""The 46 features a channel of Pale and others: entropies of wavelet details, and band powers.

They are computed on the host, in floating point; a core takes their levels.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np

from ...errors import InputError
from ...options import Settings
from ...samples import Array
from ...storage.codec import stored
from .base import Sampling, SignalFrontEnd

log = logging.getLogger(__name__)

WAVELET = "db4"
DEPTH = 7
DETAILS = (3, 4, 5, 6, 7)
SAMPLE_ENTROPIES = tuple((level, share) for level in (6, 7) for share in (0.2, 0.35))
ORDERS = (3, 5, 7)
BINS = 10
BANDS = ((0, 0.5), (0.1, 0.5), (0.5, 4), (4, 8), (8, 13), (12, 13), (13, 30), (30, 45))
TOTAL_BAND = (0, 45)

LEAST_WINDOW = 1 << DEPTH
SOUND_WINDOW = 7 << DEPTH
"""In a shorter window, every coefficient of the last level feels the window's edges."""

RESOLUTION = 2.0**-20
"""Details are rounded to this share of a count, or rounding noise would give flat input entropy."""

NAMES = (
    *(f"sample entropy d{level} r={share}" for level, share in SAMPLE_ENTROPIES),
    *(f"permutation entropy d{level} order {order}" for level in DETAILS for order in ORDERS),
    *(
        f"{kind} entropy {part}"
        for part in ("signal", *(f"d{level}" for level in DETAILS))
        for kind in ("Shannon", "Renyi", "Tsallis")
    ),
    *(f"{low:g}-{high:g} Hz / total" for low, high in BANDS),
    "mean amplitude",
)


@stored("entropy")
@dataclass(frozen=True)
class Entropy(SignalFrontEnd):
    """The features of each channel, in the order of ``NAMES``."""

    @classmethod
    def create(cls, settings: Settings, sampling: Sampling) -> Self:
        if sampling.window < LEAST_WINDOW:
            raise InputError(
                f"--features entropy needs {LEAST_WINDOW} samples a window for its {DEPTH} wavelet "
                f"levels, not {sampling.window}; raise --window, or use --features psd"
            )
        if sampling.window < SOUND_WINDOW:
            log.warning(
                "in windows of %d samples the entropy set's deepest wavelet levels are mostly "
                "edge effects; it is meant for %d or more (--window %d)",
                sampling.window,
                SOUND_WINDOW,
                math.ceil(SOUND_WINDOW / sampling.rate),
            )
        return cls(sampling)

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.sampling.channels, len(NAMES))

    def measure(self, counts: Array) -> Array:
        rows = counts.reshape(-1, self.sampling.window)
        features = np.empty((len(rows), len(NAMES)))
        step = max(1, (1 << 17) // self.sampling.window)  # What stays in the processor's cache.
        for start in range(0, len(rows), step):
            features[start : start + step] = self._features(rows[start : start + step])
        return features.reshape(len(counts), *self.shape)

    def feature_names(self, inputs: Sequence[str]) -> list[str]:
        return [f"{channel} {name}" for channel in self.channel_names(inputs) for name in NAMES]

    def _features(self, counts: Array) -> Array:
        signal = counts.astype(float)
        detail = wavelet_details(signal)
        parts = [signal, *(detail[level] for level in DETAILS)]
        columns = [
            *(sample_entropy(detail[level], share) for level, share in SAMPLE_ENTROPIES),
            *(permutation_entropy(detail[level], order) for level in DETAILS for order in ORDERS),
            *(entropy for part in parts for entropy in histogram_entropies(part)),
            *relative_powers(signal, self.sampling.rate),
            np.abs(signal).mean(axis=1),
        ]
        return np.stack(columns, axis=1)


def wavelet_details(rows: Array) -> dict[int, Array]:
    """The detail coefficients of each level from 1, with each row mirrored at its ends."""
    import pywt

    details = {}
    for level in range(1, DEPTH + 1):
        rows, detail = pywt.dwt(rows, WAVELET, mode="symmetric")
        details[level] = np.rint(detail / RESOLUTION) * RESOLUTION
    return details


def sample_entropy(rows: Array, share: float) -> Array:
    """``ln(B / A)``: B pairs of runs match for two values, and A of them for a third too.

    Values match within ``share`` of the row's standard deviation. If no pair matches for three,
    the result is the largest that a row of this length can give.
    """
    runs = rows.shape[1] - 2
    tolerance = share * rows.std(axis=1, keepdims=True)
    twos, threes = np.zeros((2, len(rows)))
    for lag in range(1, runs):
        close = np.abs(rows[:, lag:] - rows[:, :-lag]) <= tolerance
        both = close[:, :-2] & close[:, 1:-1]
        twos += both.sum(axis=1)
        threes += (both & close[:, 2:]).sum(axis=1)
    entropy: Array = np.log(np.where(threes > 0, twos, math.comb(runs, 2)) / np.maximum(threes, 1))
    return entropy


def permutation_entropy(rows: Array, order: int) -> Array:
    """In bits, of how ``order`` consecutive values rank. Of equal values the first ranks lower."""
    runs = rows.shape[1] - order + 1
    patterns = np.zeros((len(rows), runs), np.int32)
    for first, second in combinations(range(order), 2):
        patterns <<= 1
        patterns |= rows[:, first : first + runs] > rows[:, second : second + runs]
    patterns.sort(axis=1)
    numbers = np.cumsum(np.diff(patterns, prepend=patterns[:, :1]) != 0, axis=1)
    return _shannon(_shares(numbers, runs))


def histogram_entropies(rows: Array) -> tuple[Array, Array, Array]:
    """Shannon's and Renyi's (order 2) in bits, and Tsallis's (2), of bins over each row's range."""
    offset = rows - rows.min(axis=1, keepdims=True)
    span = np.maximum(offset.max(axis=1, keepdims=True), RESOLUTION)
    shares = _shares(np.minimum((offset * BINS / span).astype(np.intp), BINS - 1), BINS)
    collision = (shares**2).sum(axis=1)
    return _shannon(shares), np.log2(1 / collision), 1 - collision


def relative_powers(rows: Array, rate: float) -> list[Array]:
    """Each band's share of the periodogram over ``TOTAL_BAND``; 0 where that holds no power."""
    length = rows.shape[1]
    power = np.abs(np.fft.rfft(rows - rows.mean(axis=1, keepdims=True))) ** 2
    power[:, 1 : (length + 1) // 2] *= 2
    hertz = np.arange(power.shape[1]) * rate / length
    total, *bands = (
        power[:, slice(*np.searchsorted(hertz, band))].sum(axis=1) for band in (TOTAL_BAND, *BANDS)
    )
    return [band / np.where(total > RESOLUTION, total, np.inf) for band in bands]


def _shares(numbers: Array, kinds: int) -> Array:
    """For each row, the share of its entries that are 0, 1, ... ``kinds - 1``."""
    cells = numbers + np.arange(len(numbers))[:, None] * kinds
    counts = np.bincount(cells.ravel(), minlength=len(numbers) * kinds)
    shares: Array = counts.reshape(-1, kinds) / numbers.shape[1]
    return shares


def _shannon(shares: Array) -> Array:
    entropy: Array = (shares * np.log2(1 / np.where(shares > 0, shares, 1))).sum(axis=1)
    return entropy
