"""The lanes of record encoding: bind each level to its item, and bundle."""

from dataclasses import replace
from typing import Any

from amaranth import Const, Module, Mux
from amaranth.lib import data
from amaranth.lib.wiring import In, Out, connect, flipped

from hdc_reference.encoders import record as reference
from hdc_reference.vectors.algebra import votes

from ..block import Block, bits_for, ceil_div, delayed
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..cost import Cost
from ..signatures import slices
from .binder import Binder
from .bundling.majority import Majority
from .continuous_item_memory import ContinuousItemMemory
from .item_memory import ItemMemory
from .pair_binder import PairBinder


def record_beats(record: reference.Record, items: int) -> int:
    """Beats in one bundle. The tie vector, where there is one, takes an item's place."""
    return ceil_div(votes(record.shape[0], record.tie)[0], items)


class RecordLanes(Block):
    """One slice of a record for each group of ``sequencer``'s ticks.

    ``values`` are the tick's ``items`` levels, one clock after ``tick``. ``o`` is valid ``latency``
    clocks after a group's last tick. With paired items and an even ``items`` the lanes take half
    the logic.
    """

    def __init__(
        self, record: reference.Record, slicing: Slicing, items: int, sequencer: Sequencer
    ) -> None:
        (features,), lanes = record.shape, slicing.lanes
        cast, threshold = votes(features, record.tie)
        self.items, self.lanes = items, lanes
        self.last_features = features - (record_beats(record, items) - 1) * items
        self.levels = ContinuousItemMemory(record.alphabet, items)
        self.binder: Binder | PairBinder
        if record.items.paired and items % 2 == 0:
            self.binder = pairs = PairBinder(lanes, items // 2, cast, threshold)
            self.item_memory = ItemMemory(replace(record.items, paired=False), slicing, items // 2)
            self.majority = Majority(lanes, items // 2, pairs.row_votes, pairs.row_threshold)
        else:
            self.binder = Binder(lanes, items, cast)
            self.item_memory = ItemMemory(record.items, slicing, items)
            self.majority = Majority(lanes, items, cast, threshold)
        self.rows_at = 1 + self.levels.latency + self.binder.latency
        self.latency = self.rows_at + self.majority.latency
        super().__init__(
            {
                "tick": In(sequencer.tick.shape()),
                "values": In(data.ArrayLayout(bits_for(record.alphabet), items)),
                "o": Out(slices(lanes)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(registers=5 * self.rows_at + len(self.levels.block))

    def elaborate(self, platform: Any) -> Module:
        m, binder, memory = self.module(), self.binder, self.item_memory
        ticks = [self.tick]
        for _ in range(self.rows_at):
            ticks.append(delayed(m, ticks[-1]))

        # Past the last feature come the tie vector, as an item at level 0, and then nothing.
        past = Const(-1 << self.last_features, self.items)
        m.d.comb += [
            self.levels.values.eq(self.values),
            self.levels.block.eq(ticks[1].slice.block),
            self.levels.blank.eq(Mux(ticks[1].last, past, 0)),
        ]
        fetch = ticks[self.rows_at - 1 - memory.latency]
        m.d.comb += [
            memory.step.eq(1),
            memory.restart.eq(fetch.first),
            memory.end.eq(fetch.end),
            memory.position.eq(fetch.slice),
            binder.last.eq(ticks[2].last),
        ]
        if isinstance(binder, PairBinder):
            m.d.comb += [
                binder.levels.eq(self.levels.bits),
                binder.first.eq(ticks[2].first),
                binder.odd.eq(ticks[2].slice.odd),
                binder.windows.eq(memory.vectors),
            ]
        else:
            m.d.comb += binder.a.eq(memory.vectors)
            for row in range(self.items):
                m.d.comb += binder.b[row].eq(self.levels.bits[row].replicate(self.lanes))
        m.d.comb += [
            self.majority.rows.eq(binder.rows),
            self.majority.valid.eq(ticks[-1].valid),
            self.majority.last.eq(ticks[-1].last),
        ]
        connect(m, self.majority.o, flipped(self.o))
        return m
