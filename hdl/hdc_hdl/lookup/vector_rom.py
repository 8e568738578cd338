"""Stored vectors, slice by slice."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from amaranth import Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from hdc_reference.samples import Array
from hdc_reference.vectors.algebra import pack

from ..block import Block, bits_for, ram, registered
from ..control.slicing import Slicing
from ..cost import Cost, Ram

COPIED_BITS = 1 << 20
"""What the planner may spend on copies of the same vectors, one for each item in a clock."""


def most_copies(vectors: int, dim: int) -> int:
    """How many items in a clock may each have a ROM of all these ``vectors``."""
    return max(1, COPIED_BITS // max(1, vectors * dim))


class VectorRom(Block):
    """The current slice of one of ``vectors``, all rotated by ``shift``. Latency: 2 clocks.

    ``bits`` start ``reach`` dimensions before the slice, round the end of the vector if need be, so
    that any further rotation up to ``reach`` is among them. Longer ones go back by whole slices, of
    which ``lead`` more are stored before the first: ``offset`` is the vector's number, plus
    ``len(vectors)`` for each slice less than ``lead`` to go back.

    ``end`` moves on to the next slice after this look-up, or with ``final`` back to the first.
    """

    latency = 2

    def __init__(
        self,
        vectors: Sequence[Array],
        slicing: Slicing,
        shift: int = 0,
        reach: int = 0,
        lead: int = 0,
    ) -> None:
        assert not lead or slicing.block == slicing.width, "going back takes slices of one size"
        self.vectors, self.slicing = vectors, slicing
        self.shift, self.reach, self.lead = shift, reach, lead
        self.depth, self.width = (lead + slicing.count) * len(vectors), reach + slicing.lanes
        super().__init__(
            {
                "offset": In(bits_for((lead + 1) * len(vectors))),
                "end": In(1),
                "final": In(1),
                "bits": Out(self.width),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=2, adders=2 * bits_for(self.depth), rams=(Ram(self.depth, self.width),))

    def elaborate(self, platform: Any) -> Module:
        m, base = Module(), Signal(bits_for(self.depth))
        m.submodules.rom = rom = ram(self.width, self.depth, self._words())
        read = rom.read_port()
        with m.If(self.end):
            m.d.sync += base.eq(Mux(self.final, 0, base + len(self.vectors)))
        m.d.comb += [
            read.addr.eq(registered(m, (base + self.offset)[: len(base)], "address")),
            self.bits.eq(read.data),
        ]
        return m

    def _words(self) -> list[int]:
        slicing, vectors = self.slicing, np.stack(self.vectors)
        before = range(-self.lead * slicing.lanes, 0, slicing.lanes)
        window = np.arange(-self.reach, slicing.lanes) - self.shift
        return [
            int.from_bytes(word.tobytes(), "little")
            for start in (*before, *(cut.start for cut in slicing.cuts))
            for word in pack(vectors[:, (start + window) % slicing.width])
        ]
