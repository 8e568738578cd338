"""Another encoder's queries, compressed as a core does it for CompHD."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..options import Settings
from ..samples import Array, Samples
from ..storage.codec import stored
from ..vectors.algebra import binarise
from ..vectors.compression import Compression
from ..vectors.queries import Queries
from .base import Encoder, Source


@stored("compressed-queries")
@dataclass(frozen=True, eq=False)
class Compressed(Encoder):
    """No option names it. A model with ``--compress`` gets it when it goes into a core."""

    hardware = "compressed"

    inner: Encoder
    segments: int

    @classmethod
    def create(cls, settings: Settings, source: Source) -> Self:
        raise TypeError("it is made around a trained encoder")

    @property
    def compression(self) -> Compression:
        return Compression(self.segments, self.inner.query_bits)

    @property
    def query_bits(self) -> int:  # type: ignore[override]  # it is never set
        return self.compression.bits

    @property
    def sparse(self) -> bool:  # type: ignore[override]  # as the inner encoder's class has it
        return self.inner.sparse

    @property
    def looks_back(self) -> bool:  # type: ignore[override]
        return self.inner.looks_back

    @property
    def history(self) -> int:
        """The inner encoder's. Where that has none, this has none either."""
        history: int = self.inner.history  # type: ignore[attr-defined]
        return history

    @property
    def shape(self) -> tuple[int, ...]:
        return self.inner.shape

    @property
    def alphabet(self) -> int:
        return self.inner.alphabet

    @property
    def width(self) -> int:
        return -(-self.inner.width // self.segments)

    @property
    def bound_bits(self) -> int:
        return self.inner.bound_bits

    def values(self, symbols: Array) -> Array:
        return self.compression(self.inner.values(symbols))

    def sums(self, symbols: Array) -> Array:
        return self.values(symbols).astype(np.int32)

    def encode(self, symbols: Array) -> Array:
        return binarise(self.values(symbols))

    def queries(self, symbols: Samples, binary: bool = True) -> Queries:
        """The inner encoder cuts the batches, since its queries may look back across them."""
        return self.compression.shortened(self.inner.queries(symbols))

    def stream(self, symbols: Array) -> list[Array]:
        return self.inner.stream(symbols)

    def test_symbols(self, rng: np.random.Generator, count: int) -> Array:
        return self.inner.test_symbols(rng, count)
