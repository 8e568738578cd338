"""Bundling: the bitwise majority of rows that arrive over several clocks."""

from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ..block import Block, ceil_div, delayed, wire
from ..cost import Cost
from ..signatures import slices
from .compressor_tree import CompressorTree


class Majority(Block):
    """In each lane, whether at least ``threshold`` of ``votes`` votes are 1.

    Votes come ``rows`` at a time with ``valid``; ``last`` marks the final beat, whose unused rows
    must be zero. The next bundle may follow at once. ``o`` is valid ``latency`` clocks after it.

    A lane's counter starts so that its top bit turns on at the threshold: there is no comparator.
    """

    def __init__(self, lanes: int, rows: int, votes: int, threshold: int) -> None:
        self.lanes, self.beats = lanes, ceil_div(votes, rows)
        self.width = max(threshold - 1, votes - threshold, 1).bit_length() + 1
        self.start = (1 << self.width - 1) - threshold
        self.tree = CompressorTree(lanes, rows, leave_spare=True)
        self.latency = self.tree.latency + 1
        super().__init__(
            {
                "valid": In(1),
                "last": In(1),
                "rows": In(data.ArrayLayout(lanes, rows)),
                "o": Out(slices(lanes)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        control = Cost(luts=3, registers=2 * self.latency)
        if self.beats == 1:
            return control + Cost(luts=self.lanes * ceil_div(self.tree.bits - 1, 3) or self.lanes)
        return control + Cost(luts=self.lanes, adders=self.lanes * (self.width + 1))

    def elaborate(self, platform: Any) -> Module:
        m, tree = self.module(), self.tree
        m.d.comb += tree.rows.eq(self.rows)
        valid = delayed(m, self.valid, tree.latency)
        last = delayed(m, self.valid & self.last, tree.latency)
        m.d.sync += self.o.valid.eq(last)

        winners = []
        for lane in range(self.lanes):
            counter = Const(self.start, self.width)
            if self.beats > 1:
                counter = Signal(self.width, init=self.start, name=f"count{lane}")
            count = Cat(plane[lane] for plane in tree.planes)
            # The spare bit enters as a carry, from a place below the lowest.
            total = (Cat(1, counter) + Cat(tree.spare[lane], count))[1:][: self.width]
            total = wire(m, total, f"total{lane}")
            winners.append(total[-1])
            if self.beats > 1:
                with m.If(valid):
                    m.d.sync += counter.eq(Mux(last, self.start, total))
        bits = Signal(self.lanes, reset_less=True)
        with m.If(last):
            m.d.sync += bits.eq(Cat(winners))
        m.d.comb += self.o.bits.eq(bits)
        return m
