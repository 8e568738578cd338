"""Frequency bands, and the bins of a window's spectrum that belong to each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...filters.choice import SCALP_RATE
from .base import Sampling

_DOG = (3, 8, 13, 30, 55, 80, 105, 130, 150, 170, 200)
TABLES = {
    "dog": _DOG,
    "human": (3, 8, 13, 30, 50, 80, 100, 130, 160, 200, 250, 300, 350, 400),
    "prediction": (*_DOG, 225, 250),
    "scalp": (0.5, 4, 8, 13, 20, 30, 50, 80),
}
"""Band edges in Hz. Those for intracranial EEG are Ge and Parhi's. ``scalp`` has the clinical
delta, theta and alpha, then beta and gamma in two parts each."""

HUMAN_FROM_HZ = 500
MAINS_HZ = (60, 50, 0)
MAINS_MARGIN_HZ = 3


@dataclass(frozen=True)
class Band:
    """From ``low`` Hz up to, but without, ``high``."""

    low: float
    high: float
    bins: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.low:.4g}-{self.high:.4g} Hz"


def parse_edges(request: str | Sequence[float] | None, rate: float) -> tuple[float, ...]:
    """The edges that ``--bands`` asks for; without it, the table that suits ``rate``."""
    if request is None:
        request = "human" if rate >= HUMAN_FROM_HZ else "dog" if rate > SCALP_RATE else "scalp"
    if isinstance(request, str):
        words: Sequence[str | float] = TABLES.get(request, request.split(","))
    else:
        words = request
    try:
        edges = tuple(float(word) for word in words)
    except (TypeError, ValueError):
        edges = ()
    if len(edges) < 2 or not all(0 <= low < high < math.inf for low, high in pairwise(edges)):
        raise InputError(
            f"--bands takes {', '.join(TABLES)}, or rising edges in Hz such as 4,8,13,30, "
            f"not {request!r}"
        )
    return edges


def cut_bands(
    edges: Sequence[float], mains: float, sampling: Sampling, slow: bool = False
) -> list[Band]:
    """The bands below the Nyquist frequency, without the bins near the mains. Some may be empty.

    0 Hz counts as a multiple of the mains, unless the ``slow`` waves beside it are to be kept.
    """
    bins = np.arange(1, (sampling.window + 1) // 2)
    nyquist = sampling.rate / 2
    hertz = bins * sampling.rate / sampling.window
    if mains:
        harmonic = np.maximum(np.rint(hertz / mains), int(slow))
        clean = np.abs(hertz - harmonic * mains) > MAINS_MARGIN_HZ
        bins = bins[clean]
        hertz = hertz[clean]
    return [
        Band(low, min(high, nyquist), tuple(bins[(low <= hertz) & (hertz < high)].tolist()))
        for low, high in pairwise(edges)
        if low < nyquist
    ]
