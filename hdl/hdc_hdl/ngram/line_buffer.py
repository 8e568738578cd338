"""The input buffer for samples of free length."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, stream
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, ceil_div, ram, wire
from ..control.counter import Counter
from ..cost import Cost, Ram


class LineBuffer(Block):
    """Two lines of up to ``limit`` values of ``width`` bits: one fills while the other is read.

    ``last`` goes with a line's last value; those past the limit are taken and dropped.
    ``available`` rises on the next clock, and ``i`` then waits until the clock after ``take``,
    which gives up the line that was read before. From then on ``truncated`` says whether values
    were dropped, and ``final_item`` is the place of the last value in its word.

    ``word`` shows, one clock later, the ``items`` values at the read position. ``advance`` moves
    that position on, or back to the start if it is ``at_end``.
    """

    def __init__(self, width: int, items: int, limit: int) -> None:
        self.width, self.items = width, items
        self.address_bits = bits_for(ceil_div(limit, items))
        self.values, self.lane = Counter(limit), Counter(items)
        super().__init__(
            {
                "i": In(stream.Signature(width)),
                "last": In(1),
                "available": Out(1),
                "take": In(1),
                "truncated": Out(1),
                "final_item": Out(bits_for(items)),
                "advance": In(1),
                "at_end": Out(1),
                "word": Out(data.ArrayLayout(width, items)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        bits = self.address_bits
        store = Ram(2 << bits, self.width * self.items, grain=self.width)
        return Cost(12 + 2 * bits + 1.2 * self.items, 2 * bits, bits, rams=(store,))

    def elaborate(self, platform: Any) -> Module:
        m, bits = self.module(), self.address_bits
        m.submodules.store = store = ram(self.width * self.items, 2 << bits)
        write, read = store.write_port(granularity=self.width), store.read_port()
        bank, filling, reading, end = Signal(), Signal(bits), Signal(bits), Signal(bits)

        # The write position stays on the last value that is kept, and so tells the line's length.
        full, over, single = Signal(), Signal(), Signal(init=1)
        accepted = wire(m, self.i.valid & self.i.ready, "accepted")
        step = wire(m, accepted & ~self.last & ~self.values.last, "step")
        with m.If(accepted):
            m.d.sync += [self.available.eq(self.last), full.eq(self.values.last), over.eq(full)]
        with m.If(step & self.lane.last):
            m.d.sync += [filling.eq(filling + 1), single.eq(0)]
        with m.If(self.take):
            m.d.sync += [
                Cat(self.available, full, over, filling).eq(0),
                single.eq(1),
                bank.eq(~bank),
                end.eq(filling),
                self.truncated.eq(over),
                self.final_item.eq(self.lane.value),
            ]
        m.d.comb += [
            self.i.ready.eq(~self.available),
            self.values.step.eq(step),
            self.values.clear.eq(self.take),
            self.lane.step.eq(step),
            self.lane.clear.eq(self.take),
            write.addr.eq(Cat(filling, bank)),
            write.data.eq(self.i.payload.replicate(self.items)),
            # A value also fills the rest of its word, which leaves no unknown bit to be read.
            write.en.eq(Mux(accepted & ~full, (1 << self.items) - 1 << self.lane.value, 0)),
            read.addr.eq(Cat(reading, ~bank)),
            self.word.eq(read.data),
        ]

        following, one_word = Signal(bits, init=1), Signal()
        with m.If(self.take):
            m.d.sync += [one_word.eq(single), self.at_end.eq(single)]
        with m.Elif(self.advance & self.at_end):
            m.d.sync += [reading.eq(0), following.eq(1), self.at_end.eq(one_word)]
        with m.Elif(self.advance):
            m.d.sync += [reading.eq(following), following.eq(following + 1)]
            m.d.sync += self.at_end.eq(following == end)
        return m
