"""A counter that wraps."""

from typing import Any

from amaranth import Module
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for
from ..cost import Cost


class Counter(Block):
    """Counts ``step`` pulses from 0 to ``count - 1``, round and round.

    ``first`` and ``last`` come from flip-flops, so counters nest without long paths.
    ``clear`` returns to 0, and wins over ``step``.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(
            {
                "step": In(1),
                "clear": In(1),
                "value": Out(bits_for(count)),
                "first": Out(1, init=1),
                "last": Out(1, init=count == 1),
            }
        )

    @property
    def own_cost(self) -> Cost:
        bits = bits_for(self.count)
        return Cost() if self.count == 1 else Cost(luts=3 + bits / 3, adders=bits)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        if self.count == 1:
            m.d.comb += [self.value.eq(0), self.first.eq(1), self.last.eq(1)]
            return m
        with m.If(self.clear | self.step & self.last):
            m.d.sync += [self.value.eq(0), self.first.eq(1), self.last.eq(0)]
        with m.Elif(self.step):
            m.d.sync += [
                self.value.eq(self.value + 1),
                self.first.eq(0),
                self.last.eq(self.value == self.count - 2),
            ]
        return m
