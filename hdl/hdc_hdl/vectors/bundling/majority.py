"""Bundling: the bitwise majority of rows that arrive over several clocks."""

from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ...block import Block, after_reset, ceil_div, delayed, wire
from ...cost import Cost
from ...signatures import slices
from .compressor_tree import CompressorTree


class Majority(Block):
    """In each lane, whether at least ``threshold`` of ``votes`` votes are 1.

    Votes come ``rows`` at a time with ``valid``; ``last`` marks the final beat, whose unused rows
    must be zero. The next bundle may follow at once. ``o`` is valid ``latency`` clocks after it.

    A lane's counter starts so that it overflows at the threshold: there is no comparator.
    It loads that start on the clock after a reset, which must carry no votes.
    """

    def __init__(self, lanes: int, rows: int, votes: int, threshold: int) -> None:
        self.lanes, self.beats = lanes, ceil_div(votes, rows)
        self.tree = CompressorTree(lanes, rows, leave_spare=True)
        self.width = max(max(threshold - 1, votes - threshold).bit_length(), len(self.tree.planes))
        self.start = (1 << self.width) - threshold
        self.latency = self.tree.latency + (1 if self.beats == 1 else 2)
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
        control = Cost(luts=4, registers=2 * self.latency)
        if self.beats == 1:
            return control + Cost(luts=self.lanes * max(1, ceil_div(self.tree.bits - 1, 3)))
        adders = self.width + self.tree.has_spare
        return control + Cost(self.lanes, self.lanes * adders, self.lanes)

    def elaborate(self, platform: Any) -> Module:
        m, tree = self.module(), self.tree
        m.d.comb += tree.rows.eq(self.rows)
        last = delayed(m, self.valid & self.last, tree.latency)
        if self.beats == 1:
            start = Const(self.start, self.width)
            winners = Cat(self._total(lane, start)[self.width] for lane in range(self.lanes))
        else:
            winners = self._count(m, delayed(m, self.valid, tree.latency), last)
            last = delayed(m, last)
        bits = Signal(self.lanes, reset_less=True)
        with m.If(last):
            m.d.sync += bits.eq(winners)
        m.d.sync += self.o.valid.eq(last)
        m.d.comb += self.o.bits.eq(bits)
        return m

    def _count(self, m: Module, valid: Any, last: Any) -> Any:
        """Which lanes have overflowed, on the clock after the last beat."""
        starting = after_reset(m)
        enable, reload = wire(m, valid | starting, "enable"), wire(m, last | starting, "reload")
        carries = []
        for lane in range(self.lanes):
            counter = Signal(self.width, reset_less=True, name=f"count{lane}")
            total = wire(m, self._total(lane, counter), f"total{lane}")
            carries.append(total[self.width])
            with m.If(enable):
                m.d.sync += counter.eq(Mux(reload, self.start, total))
        overflowed, reloaded = Signal(self.lanes, reset_less=True), Signal(reset_less=True)
        with m.If(enable):
            m.d.sync += [
                overflowed.eq(Mux(reloaded, 0, overflowed) | Cat(carries)),
                reloaded.eq(reload),
            ]
        return overflowed

    def _total(self, lane: int, counter: Any) -> Any:
        """``counter`` plus a lane's ones. The spare bit is a carry from below the lowest place."""
        count = Cat(plane[lane] for plane in self.tree.planes)
        if not self.tree.has_spare:
            return counter + count
        return (Cat(1, counter) + Cat(self.tree.spare[lane], count))[1:]
