"""Adding up each slot's distance over the words of a query."""

from typing import Any

from amaranth import Module, Mux
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, delayed, ram, registered, wire
from ..control.counter import Counter
from ..cost import Cost, Ram
from .hamming import shares


class Tally(Block):
    """Totals of up to ``most`` for two or more ``slots``. Latency: 2 clocks.

    With the shares of the last word, each total appears on ``distance``, marked by ``valid``.
    """

    latency = 2

    def __init__(self, slots: int, share_bits: int, most: int) -> None:
        self.width = most.bit_length()
        self.slots = Counter(slots)
        super().__init__(
            {"i": In(shares(share_bits)), "valid": Out(1), "distance": Out(self.width)}
        )

    @property
    def own_cost(self) -> Cost:
        waiting = self.width + len(self.i.distance) + bits_for(self.slots.count) + 3
        totals = Ram(self.slots.count, self.width, self.width)
        return Cost(luts=self.width, adders=self.width, registers=waiting, rams=(totals,))

    def elaborate(self, platform: Any) -> Module:
        m, i = self.module(), self.i
        m.submodules.totals = totals = ram(self.width, self.slots.count)
        write, read = totals.write_port(), totals.read_port()
        before = Mux(delayed(m, i.first), 0, read.data)
        total = wire(m, (before + registered(m, i.distance, "share"))[: self.width], "total")
        m.d.comb += [
            self.slots.step.eq(i.valid),
            read.addr.eq(self.slots.value),
            write.data.eq(total),
            self.distance.eq(registered(m, total, "sum")),
            self.valid.eq(delayed(m, i.valid & i.last, self.latency)),
        ]
        m.d.sync += [write.addr.eq(read.addr), write.en.eq(i.valid)]
        return m
