"""From narrow slices of a query to wide words."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..control.counter import Counter
from ..control.slicing import SliceCounter, used_lanes
from ..cost import Cost
from ..integers import bits_for
from ..logic import wire
from ..signatures import Slices, slices
from .layout import Layout
from .word_cutter import Words, words


class WordGatherer(Block):
    """Joins several slices of few-bit values into one word, for an encoder that makes a slice in
    fewer clocks than there are slots. The search then keeps pace with one accumulator.

    Parameters and ports are those of :class:`WordCutter`.

    Timing:
        A row every clock, from the clock of a word's last slice. Words must be complete at least
        ``layout.slots`` clocks apart.
    """

    i: Slices
    row: Signal
    o: Words

    latency = 1

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.slice_bits = layout.slicing.lanes * layout.query_bits
        self.slots = Counter(layout.slots)
        self.rows = Counter(layout.rows)
        self.slices = SliceCounter(layout.slicing)
        super().__init__(
            {
                "i": In(slices(self.slice_bits)),
                "row": Out(bits_for(layout.rows)),
                "o": Out(words(layout.word_lanes, layout.query_bits)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        gathered = self.layout.gathered
        held = (2 * gathered - 1) * self.slice_bits
        return Cost(luts=held + 10, adders=bits_for(gathered))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        layout = self.layout
        at = self.slices.position
        place = Signal(range(layout.gathered), init=layout.lead)
        closes = Signal(init=layout.lead == layout.gathered - 1)
        opening = Signal(init=1)
        with m.If(self.i.valid):
            with m.If(at.final):
                m.d.sync += [place.eq(place.init), closes.eq(closes.init), opening.eq(1)]
            with m.Elif(closes):
                m.d.sync += [place.eq(0), closes.eq(0), opening.eq(0)]
            with m.Else():
                m.d.sync += [place.eq(place + 1), closes.eq(place == layout.gathered - 2)]

        newest = wire(m, self.i.bits & used_lanes(layout.slicing, at, layout.query_bits), "newest")
        earlier = Signal((layout.gathered - 1) * self.slice_bits, reset_less=True)
        word = Signal(len(self.o.bits), reset_less=True)
        lacking = layout.lead * self.slice_bits
        whole = wire(m, self.i.valid & closes, "whole")
        with m.If(self.i.valid):
            m.d.sync += earlier.eq(Cat(earlier, newest)[self.slice_bits :])
        with m.If(whole):
            m.d.sync += [word.eq(Cat(earlier, newest)), self.o.first.eq(opening)]
            m.d.sync += self.o.last.eq(at.final)
            if lacking:
                m.d.sync += word[:lacking].eq(Mux(opening, 0, earlier[:lacking]))

        continuing = Signal()
        active = wire(m, whole | continuing, "active")
        m.d.sync += [continuing.eq(active & ~self.slots.last), self.o.valid.eq(active)]
        m.d.comb += [
            self.slices.step.eq(self.i.valid),
            self.slots.step.eq(active),
            self.rows.step.eq(active),
            self.row.eq(self.rows.value),
            self.o.bits.eq(word),
        ]
        return m
