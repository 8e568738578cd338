"""Work on the columns of a feature matrix, without a second copy of it in full."""

from collections.abc import Callable, Iterator

import numpy as np

from ..samples import Array

BLOCK_VALUES = 1 << 20


def blocks(features: Array) -> Iterator[slice]:
    """Runs of columns that hold about ``BLOCK_VALUES`` values each."""
    step = max(1, BLOCK_VALUES // len(features))
    return (slice(start, start + step) for start in range(0, features.shape[1], step))


def by_column(features: Array, score: Callable[[Array], Array]) -> Array:
    """``score``, which gives one figure a column, taken block by block."""
    return np.concatenate([score(features[:, columns]) for columns in blocks(features)])


def varies(features: Array) -> Array:
    """For each column, whether it holds more than one value."""
    varying: Array = features.min(axis=0) < features.max(axis=0)
    return varying


def standardised(features: Array) -> tuple[Array, Array]:
    """float32 columns of mean 0 and variance 1, and their divisors: infinite for a constant one."""
    spread = by_column(features, lambda block: block.std(axis=0, dtype=float))
    spread[~varies(features)] = np.inf
    scaled = np.empty(features.shape, np.float32)
    for columns in blocks(features):
        block = features[:, columns]
        scaled[:, columns] = (block - block.mean(axis=0, dtype=float)) / spread[columns]
    return scaled, spread
