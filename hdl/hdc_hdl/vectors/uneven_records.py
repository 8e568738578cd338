"""The lanes for records of different sizes, as feature selection leaves them."""

from collections.abc import Sequence
from typing import Any

from amaranth import Array, Const, Module, Mux, Signal
from amaranth.lib.wiring import In, Out, connect, flipped

from hdc_reference.encoders import record as reference
from hdc_reference.vectors.algebra import votes

from ..block import Block, bits_for, delayed, registered
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..cost import Cost
from ..signatures import slices
from .bundling.majority import Majority
from .continuous_item_memory import ContinuousItemMemory
from .item_memory import ItemMemory


def uneven_beats(sizes: Sequence[int]) -> int:
    """Beats in each record: an odd number, with room for the largest and its tie vector."""
    return max(sizes) | 1


class UnevenRecordLanes(Block):
    """As :class:`RecordLanes`, for one item a clock, where group ``g`` has ``sizes[g]`` features.

    Every group casts as many votes as the largest: its own, one to settle a draw if it needs one,
    and then 0 and 1 in turn. ``wanted`` marks the ticks that take a value.
    """

    def __init__(
        self, record: reference.Record, slicing: Slicing, sizes: Sequence[int], sequencer: Sequencer
    ) -> None:
        self.sizes, self.tie, self.lanes = sizes, record.tie, slicing.lanes
        self.levels = ContinuousItemMemory(record.alphabet, 1)
        self.item_memory = ItemMemory(record.items, slicing, 1)
        self.majority = Majority(self.lanes, 1, *votes(uneven_beats(sizes), record.tie))
        self.rows_at = 2 + self.levels.latency
        self.latency = self.rows_at + self.majority.latency
        super().__init__(
            {
                "tick": In(sequencer.tick.shape()),
                "wanted": Out(1),
                "values": In(bits_for(record.alphabet)),
                "o": Out(slices(self.lanes)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        table = bits_for(max(self.sizes) + 1) * (2 + len(self.sizes) / 8)
        return Cost(luts=self.lanes + table + 6, registers=5 * self.rows_at + 6)

    def elaborate(self, platform: Any) -> Module:
        m, memory, tick = self.module(), self.item_memory, self.tick
        # The size is looked up a group ahead, so that the table is on no long path.
        width = bits_for(max(self.sizes) + 1)
        following = Array(Const(size, width) for size in [*self.sizes[1:], self.sizes[0]])
        size = Signal(width, init=self.sizes[0])
        with m.If(tick.last):
            m.d.sync += size.eq(following[tick.group])
        m.d.comb += self.wanted.eq(tick.valid & (tick.beat < size))
        own = delayed(m, self.wanted)
        settles = delayed(m, (tick.beat == size) & ~size[0])
        fetch = delayed(m, tick)
        bound = delayed(m, own | settles & (self.tie == "vector"))
        filler = delayed(m, Mux(settles, self.tie == "one", fetch.beat[0]))

        vector = memory.vectors[0] ^ self.levels.bits.replicate(self.lanes)
        row = registered(m, Mux(bound, vector, filler.replicate(self.lanes)), "row")
        m.d.comb += [
            self.levels.values.eq(self.values),
            self.levels.block.eq(fetch.slice.block),
            self.levels.blank.eq(~own),
            memory.step.eq(1),
            memory.restart.eq(fetch.first),
            memory.end.eq(fetch.end),
            memory.position.eq(fetch.slice),
            self.majority.rows.eq(row),
            self.majority.valid.eq(delayed(m, fetch.valid, self.rows_at - 1)),
            self.majority.last.eq(delayed(m, fetch.last, self.rows_at - 1)),
        ]
        connect(m, self.majority.o, flipped(self.o))
        return m
