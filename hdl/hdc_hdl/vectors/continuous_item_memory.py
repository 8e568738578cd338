"""Level vectors, as one comparison an item."""

from collections.abc import Sequence
from typing import Any

from amaranth import Cat, Const, Module
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, registered, wire
from ..cost import Cost


def exceeds(m: Module, ours: Sequence[Any], theirs: Sequence[Any]) -> Any:
    """A bit for each pair of numbers: whether ours is the greater. Both come as bit planes.

    This is plain logic, because at the width of a level a carry chain would be larger.
    """
    above = Const(0, len(ours[0]))
    for one, other in zip(ours, theirs, strict=True):
        above = wire(m, one & ~other | above & (one | ~other), "above")
    return above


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
        planes = [Cat(value[bit] for value in self.values) for bit in range(self.width)]
        above = exceeds(m, planes, [bit.replicate(self.items) for bit in self.block])
        m.d.comb += self.bits.eq(registered(m, above & ~self.blank, "flipped"))
        return m
