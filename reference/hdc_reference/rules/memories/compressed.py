"""Shorter vectors for the same classes (CompHD; Morris et al. 2019)."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...samples import Array, gather
from ...storage.codec import stored
from ...vectors.algebra import bipolar, cosine
from ...vectors.associative_memory import AssociativeMemory, signed_bits
from ...vectors.compression import Compression
from ...vectors.few_bit_memory import FewBitMemory
from ...vectors.queries import Queries
from .software import SoftwareMemory

_WIDTHS = ("query_bits", "prototype_bits", "shift")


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
    """Compresses what the plain memory would search, and the query, and gives 1 - cosine.

    It serves integer vectors of no stated width, and the files of earlier releases.
    """

    option = "--compress with the cosine"
    way_out = "train again, and with --vectors integer also give --query-bits"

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


@stored("compressed-weights")
@dataclass(frozen=True, eq=False)
class CompressedWeights(AssociativeMemory):
    """The same in a core's arithmetic. It keeps the full counters, so that training can go on.

    The bits and ``shift`` are those of the memory before compression. The ``retrained``
    counters, if there are any, take the place of the full ones' compression.
    """

    segments: int = field(kw_only=True)
    query_bits: int = field(default=1, kw_only=True)
    prototype_bits: int = field(default=1, kw_only=True)
    shift: int = field(default=0, kw_only=True)
    retrained: Array | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, memory: AssociativeMemory, segments: int) -> Self:
        widths = {name: getattr(memory, name) for name in _WIDTHS}
        plain = (memory.counters, memory.slot_class)
        return cls(*plain, passes=memory.passes, segments=segments, **widths)

    def trainable(self) -> AssociativeMemory:
        if self.query_bits == self.prototype_bits == 1:
            return AssociativeMemory(self.counters, self.slot_class, passes=self.passes)
        widths = {name: getattr(self, name) for name in _WIDTHS}
        return FewBitMemory(self.counters, self.slot_class, passes=self.passes, **widths)

    @cached_property
    def short(self) -> FewBitMemory:
        """What a core holds, for queries that are compressed alike."""
        full = self.trainable()
        codes = full.prototypes.astype(np.int64)
        weights = 1 - 2 * codes if self.prototype_bits == 1 else full.top // 2 - codes
        compression = Compression(self.segments, self.prototype_bits)
        query_bits = Compression(self.segments, self.query_bits).bits
        blank = FewBitMemory.like(full, query_bits, compression.bits)
        if self.retrained is not None:
            return replace(blank, counters=self.retrained)
        return blank.with_weights(compression(weights))

    @property
    def bits(self) -> int:
        return self.short.bits

    @property
    def farthest(self) -> float:
        return self.short.farthest

    def shortened(self, queries: Queries) -> Queries:
        """``queries`` as :attr:`short` takes them."""
        return Compression(self.segments, self.query_bits).shortened(queries)

    def distances(self, queries: Queries) -> Array:
        return self.short.distances(self.shortened(queries))
