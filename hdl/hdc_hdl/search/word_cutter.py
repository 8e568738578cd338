"""From slices of a query to words of the memory's width."""

from typing import Protocol

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..control.counter import Counter
from ..control.slicing import SliceCounter, used_lanes
from ..cost import Cost
from ..integers import bits_for
from ..logic import pick, registered, wire
from ..signatures import Interface, Slices, slices
from .layout import Layout


class Words(Interface, Protocol):
    """The words of a query, each repeated once for every slot.

    With one bit a dimension, ``mask`` has a 1 for each of ``bits`` that holds one. With more, the
    lanes that hold none have the value 0 instead. ``first`` and ``last`` are high throughout the
    query's first and last word.
    """

    valid: Signal
    first: Signal
    last: Signal
    bits: Signal
    mask: Signal


def words(lanes: int, query_bits: int = 1) -> wiring.Signature:
    """The signature of :class:`Words`."""
    flags = {name: Out(1) for name in ("valid", "first", "last")}
    return wiring.Signature({**flags, "bits": Out(lanes * query_bits), "mask": Out(lanes)})


class WordCutter(Block):
    """Cuts each slice of a query into words, and addresses the prototypes' words to compare with.

    Parameters:
        layout: How slices are cut, and how the prototypes lie in RAM.

    Ports:
        i (in): The query, slice by slice.
        row (out): The RAM row to read on this clock.
        o (out): The query's word for that row, 1 clock later, when the RAM answers.

    Timing:
        A row every clock, from the clock of ``i.valid``. Slices must be at least ``layout.chunks *
        layout.slots`` clocks apart.
    """

    i: Slices
    row: Signal
    o: Words

    latency = 1

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.slots = Counter(layout.slots)
        self.chunks = Counter(layout.chunks)
        self.rows = Counter(layout.rows)
        self.slices = SliceCounter(layout.slicing)
        super().__init__(
            {
                "i": In(slices(layout.slicing.lanes * layout.query_bits)),
                "row": Out(bits_for(layout.rows)),
                "o": Out(words(layout.word_lanes, layout.query_bits)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        lanes = self.layout.word_lanes * self.layout.query_bits
        chunks = self.layout.chunks
        return Cost(luts=6 + lanes * 0.7 * (chunks - 1), registers=lanes * (chunks == 1))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        slicing = self.layout.slicing
        lanes = self.layout.word_lanes
        at = self.slices.position
        chunk = self.chunks.value
        continuing = Signal()
        active = wire(m, self.i.valid | continuing, "active")
        m.d.comb += [
            self.slots.step.eq(active),
            self.rows.step.eq(active),
            self.chunks.step.eq(active & self.slots.last),
            self.slices.step.eq(self.chunks.step & self.chunks.last),
            self.row.eq(self.rows.value),
        ]
        m.d.sync += [
            continuing.eq(active & ~self.slices.step),
            self.o.valid.eq(active),
            self.o.first.eq(at.first & self.chunks.first),
            self.o.last.eq(at.final & self.chunks.last),
        ]
        bits = self.layout.query_bits
        mask = wire(m, used_lanes(slicing, at, bits), "mask")
        source = self.i.bits if bits == 1 else self.i.bits & mask
        m.d.comb += self.o.bits.eq(registered(m, pick(source, chunk, lanes * bits), "word"))
        if bits == 1:
            m.d.comb += self.o.mask.eq(registered(m, pick(mask, chunk, lanes), "used"))
        return m
