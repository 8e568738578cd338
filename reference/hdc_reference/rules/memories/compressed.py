"""Shorter vectors for the same classes (CompHD; Morris et al. 2019)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...samples import Array, gather
from ...storage.codec import stored
from ...vectors.algebra import bipolar, cosine
from ...vectors.associative_memory import AssociativeMemory, signed_bits
from ...vectors.queries import Queries
from .software import SoftwareMemory


def compress(vectors: Array, segments: int) -> Array:
    """Cut each row into ``segments``, multiply segment ``i`` by Hadamard row ``i``, and add.

    The rows are those of Sylvester's matrix. Zeros fill up the last segment.
    """
    length = -(-vectors.shape[1] // segments)
    padded = np.pad(vectors, ((0, 0), (0, segments * length - vectors.shape[1])))
    hadamard = bipolar(np.bitwise_count(np.arange(segments)[:, None] & np.arange(length)) & 1)
    short: Array = (padded.reshape(-1, segments, length) * hadamard).sum(axis=1, dtype=np.int64)
    return short


@stored("compressed-memory")
@dataclass(frozen=True, eq=False)
class CompressedMemory(SoftwareMemory):
    """Compresses what the plain memory would search, and the query, and gives 1 - cosine."""

    option = "--compress"

    segments: int = 2

    @classmethod
    def of(cls, memory: AssociativeMemory, segments: int) -> Self:
        return cls(
            memory.counters, memory.slot_class, memory.binary, segments, passes=memory.passes
        )

    @property
    def bits(self) -> int:
        return self.short.size * signed_bits(self.short)

    @property
    def farthest(self) -> float:
        return 2

    @cached_property
    def short(self) -> Array:
        return compress(bipolar(self.prototypes) if self.binary else self.counters, self.segments)

    def distances(self, queries: Queries) -> Array:
        def search(rows: Array) -> Array:
            return 1 - cosine(compress(queries.signed(rows), self.segments), self.short)

        return gather(np.arange(len(queries)), search, self.width)
