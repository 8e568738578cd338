"""The Hamming distance between two words."""

from typing import Any

from amaranth import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..block import Block, delayed, registered
from ..cost import Cost
from ..vectors.bundling.compressor_tree import CompressorTree
from .word_cutter import words


def shares(width: int) -> wiring.Signature:
    """One word's share of the distance, slot after slot; ``first`` and ``last`` as in ``words``."""
    flags = {name: Out(1) for name in ("valid", "first", "last")}
    return wiring.Signature({**flags, "distance": Out(width)})


class Hamming(Block):
    """Counts the lanes in use where ``i`` and ``prototype`` differ, for a word every clock."""

    def __init__(self, lanes: int) -> None:
        self.lanes = lanes
        self.tree = CompressorTree(1, lanes)
        self.latency = 1 + self.tree.latency
        super().__init__(
            {"i": In(words(lanes)), "prototype": In(lanes), "o": Out(shares(lanes.bit_length()))}
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=self.lanes, registers=3 * self.latency)

    def elaborate(self, platform: Any) -> Module:
        m, i, o = self.module(), self.i, self.o
        differing = registered(m, (i.bits ^ self.prototype) & i.mask, "differing")
        flags = delayed(m, Cat(i.valid, i.first, i.last), self.latency)
        m.d.comb += [
            self.tree.rows.eq(differing),
            o.distance.eq(self.tree.planes),
            Cat(o.valid, o.first, o.last).eq(flags),
        ]
        return m
