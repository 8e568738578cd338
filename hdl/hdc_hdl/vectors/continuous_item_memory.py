"""Level vectors, as one comparison an item."""

from typing import Any

from amaranth import Cat, Const, Module
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, registered, wire
from ..cost import Cost


class ContinuousItemMemory(Block):
    """The level vectors of ``items`` values, in a slice that lies within level step ``block``.

    There all of a vector's bits are equal, and ``bits`` has that one bit for each value.
    A value whose bit in ``blank`` is set counts as level 0. Latency: 1 clock.
    """

    latency = 1

    def __init__(self, levels: int, items: int) -> None:
        self.width, self.items = bits_for(levels), items
        super().__init__(
            {
                "values": In(data.ArrayLayout(self.width, items)),
                "blank": In(items),
                "block": In(self.width),
                "bits": Out(items),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=self.items * max(1, self.width - 1))

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        # Plain logic, a bit plane at a time: at these widths a carry chain would be larger.
        above = Const(0, self.items)
        for bit in range(self.width):
            plane = Cat(value[bit] for value in self.values)
            below = ~self.block[bit].replicate(self.items)
            above = wire(m, plane & below | above & (plane | below), "above")
        m.d.comb += self.bits.eq(registered(m, above & ~self.blank, "flipped"))
        return m
