"""CompHD's projection (Morris et al. 2019), in whole numbers of a few bits."""

from dataclasses import dataclass, replace

import numpy as np

from ..samples import Array, gather
from .algebra import bipolar
from .queries import Queries

MOST_BITS = 8


@dataclass(frozen=True)
class Compression:
    """Cuts a vector into ``segments``, multiplies segment ``i`` by Hadamard row ``i``, and adds.

    Segment ``i`` is every ``segments``-th dimension from ``i`` on, so each sum is of neighbours and
    a core needs no memory for it. Zeros fill up the last sum.

    Attributes:
        input_bits: Of a value that goes in. At one bit it is +1 or -1.
    """

    segments: int
    input_bits: int

    @property
    def shift(self) -> int:
        """The low bits that a sum drops: an even one's last, or as many as it has grown by."""
        if self.input_bits == 1:
            return 1 - self.segments % 2
        return ((self.segments - 1).bit_length() + 1) // 2

    @property
    def bits(self) -> int:
        """Of a value that comes out. A sum of signs is kept whole; any other keeps its width."""
        if self.input_bits == 1:
            return min(MOST_BITS, (self.segments >> self.shift).bit_length() + 1)
        return self.input_bits

    def __call__(self, values: Array) -> Array:
        """For vectors in rows. A sum is rounded to the nearest, upwards if halfway, and clipped."""
        padded = np.pad(values, ((0, 0), (0, -values.shape[1] % self.segments)))
        length = padded.shape[1] // self.segments
        groups = padded.reshape(len(values), length, self.segments)
        rows = np.arange(length)[:, None] & np.arange(self.segments)
        sums = (groups * bipolar(np.bitwise_count(rows) & 1).astype(np.int16)).sum(axis=2)
        half = 1 << self.bits - 1
        rounded = sums + (1 << self.shift >> 1) >> self.shift
        short: Array = rounded.clip(-half, half - 1).astype(np.int8)
        return short

    def shortened(self, queries: Queries) -> Queries:
        """Each of ``queries`` compressed, and those of their noisy copies too."""

        def compressed(rows: Array) -> Array:
            return self(queries.signed(rows))

        values = gather(np.arange(len(queries)), compressed, queries.width)
        short = Queries(values, values.shape[1], binary=False)
        if (varied := queries.varied) is None:
            return short
        return replace(short, varied=lambda number: self.shortened(varied(number)))
