"""The dimensions, levels and ranges that suit trained items, from the training data alone."""

from dataclasses import replace

import numpy as np

from ..descent.passes import Passes
from ..options import Settings
from ..options.option import is_open
from ..samples import BATCH_VALUES, Array

SPREAD = 2
"""The levels span this many standard deviations on either side of a feature's mean."""

OUTLIERS = 0.005
"""The share of the values at either end that do not count towards mean and deviation."""

SAMPLED = 4096
"""Samples that the choices rest on, at most."""

WIDE = 128
IN_THE_MIDDLE = 0.2
"""Two levels do for this many features, if none has a larger share in the middle of its range."""


def suit(
    settings: Settings, features: Array, labels: Array, classes: int
) -> tuple[Settings, Array]:
    """``settings`` with dimensions and levels, and ``features`` clipped to their useful ranges."""
    usual = dimensions(classes) * (1 if settings.binds is None else 2)
    dim = usual if is_open(settings.dim) else settings.dim
    count = features.shape[1]
    levels = graded(count, dim)
    if len(features) and labels.max() >= 0:
        sample = sample_of(features, labels, settings.seed)
        low, high = ranges(features, sample)
        features = np.clip(features, low, high)
        levels = 2 if count >= WIDE and two_valued(sample, low, high) else levels
    levels = levels if is_open(settings.levels) else settings.levels
    return replace(settings, dim=dim, levels=levels), features


def sample_of(features: Array, labels: Array, seed: int) -> Array:
    """Some of the labelled rows, in which all classes have equal shares."""
    rows = Passes(labels, True, seed).batches(0).ravel()
    sample: Array = features[rows[: min(SAMPLED, BATCH_VALUES // features.shape[1])]].astype(float)
    return sample


def step_bits(votes: int, query_bits: int) -> int:
    """The low bits that a few-bit query drops from a count. Counts spread as the votes' root."""
    return 0 if query_bits == 1 else max(0, votes.bit_length() // 2 - query_bits)


def dimensions(classes: int) -> int:
    """A power of two from 256 to 4,096 that gives each class eight dimensions."""
    return min(4096, max(256, 1 << (8 * classes - 1).bit_length()))


def ranges(features: Array, sample: Array, deviations: float = SPREAD) -> tuple[Array, Array]:
    """The lowest and highest value that each feature's levels are to tell apart.

    Each level step has its own dimensions, and one that only outliers reach would waste them. All
    classes have equal shares in ``sample``, so a rare class is no outlier.
    """
    least = features.min(axis=0).astype(float)
    most = features.max(axis=0).astype(float)
    size = _size(sample)
    inner = np.quantile(sample / size, (OUTLIERS, 1 - OUTLIERS), axis=0)
    usual = np.clip(sample / size, *inner)
    mean = usual.mean(axis=0)
    spread = deviations * (usual / _size(inner)).std(axis=0) * _size(inner)
    low, high = (np.clip(mean + side * spread, -1, 1) * size for side in (-1, 1))
    if features.dtype.kind != "f":
        low = np.floor(low)
        high = np.ceil(high)
    varies = inner[0] < inner[1]
    low = np.where(varies, low, least)
    high = np.where(varies, high, most)
    low, high = (end.clip(least, most).astype(features.dtype) for end in (low, high))
    return low, high


def two_valued(sample: Array, low: Array, high: Array) -> bool:
    """Whether every feature keeps to the ends of its range, as pixels of ink and paper do."""
    middle = np.abs(sample / 2 - (low / 4 + high / 4)) < high / 8 - low / 8
    return bool(middle.mean(axis=0).max() <= IN_THE_MIDDLE)


def graded(features: int, dim: int) -> int:
    """One more than a power of two, so that the steps divide the usual dimensions evenly.

    Many features make up for coarse levels, and need more dimensions in each step.
    """
    most, dims_a_step = (8, 16) if features >= WIDE else (16, 8)
    return 1 + min(most, max(4, 1 << (int(dim) // dims_a_step).bit_length() - 1))


def _size(values: Array) -> Array:
    """What to divide each column by, so that its squares neither overflow nor vanish."""
    size: Array = np.maximum(np.abs(values).max(axis=0), np.finfo(float).tiny)
    return size
