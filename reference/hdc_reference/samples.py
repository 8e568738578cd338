"""Collections of samples that need not fit in memory."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

BATCH_VALUES = 1 << 22
"""About how many values one batch holds."""


class Samples(Protocol):
    """An array, or anything that reads like one along its first axis.

    Indexing with a slice or an array of row numbers gives a numpy array.
    """

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __len__(self) -> int: ...

    def __getitem__(self, rows: Any, /) -> Array: ...


@dataclass(frozen=True)
class Mapped:
    """``function`` applied to ``source`` batch by batch, as rows are asked for."""

    source: Samples
    function: Callable[[Array], Array]
    sample_shape: tuple[int, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *self.sample_shape)

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, rows: Any, /) -> Array:
        return self.function(self.source[rows])


@dataclass(frozen=True)
class Subset:
    """Some ``rows`` of ``source``, read as they are asked for."""

    source: Samples
    rows: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), *self.source.shape[1:])

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: Any, /) -> Array:
        return self.source[self.rows[rows]]


def take(samples: Samples, rows: Array) -> Samples:
    """The given rows, still unread if ``samples`` is lazy."""
    return samples[rows] if isinstance(samples, np.ndarray) else Subset(samples, rows)


def thinned(rows: Array, most: int) -> Array:
    """At most ``most`` of ``rows``, evenly spaced."""
    return rows[:: max(1, -(-len(rows) // most))]


def batches(samples: Samples, values_out: int = 1) -> Iterator[Array]:
    """Consecutive batches, small enough also if each sample grows to ``values_out`` values."""
    size = max(1, BATCH_VALUES // max(math.prod(samples.shape[1:]), values_out, 1))
    for start in range(0, len(samples), size):
        yield samples[start : start + size]


def gather(samples: Samples, function: Callable[[Array], Array], values_out: int = 1) -> Array:
    """``function`` of every batch, joined without holding a second copy."""
    result = None
    done = 0
    for batch in batches(samples, values_out):
        part = function(batch)
        if result is None:
            result = np.empty((len(samples), *part.shape[1:]), part.dtype)
        result[done : done + len(part)] = part
        done += len(part)
    return function(samples[:0]) if result is None else result
