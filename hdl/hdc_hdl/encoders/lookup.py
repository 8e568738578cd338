"""The encoder for every reference encoder that tables define."""

from typing import Any

import numpy as np
from amaranth import Module
from amaranth.lib.wiring import connect, flipped

from hdc_reference.encoders.lookup.base import BY_VALUE, Lookup
from hdc_reference.vectors.continuous_item_memory import ScatteredItemMemory

from ..block import bits_for, ceil_div
from ..config import Config
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..control.window_buffer import WindowBuffer
from ..lookup.lanes import LookupLanes, lookup_votes
from ..lookup.vector_rom import most_copies
from ..ngram.history import History
from ..timing import Timing
from .base import Encoder


class LookupEncoder(Encoder):
    """One value a clock in; a slice out for every pass over the buffered values."""

    def __init__(self, reference: Lookup, config: Config, min_period: int = 1) -> None:
        count, items, levels = reference.count, config.items, reference.thermometer
        if levels is None or isinstance(levels, ScatteredItemMemory):
            self.slicing = Slicing.whole(reference.width, config.lanes)
        else:
            self.slicing = Slicing.at_steps(levels, config.lanes)
        beats = ceil_div(lookup_votes(reference, items), items)
        self.buffer = WindowBuffer(bits_for(reference.alphabet), items, count)
        least = max(min_period, beats + reference.sparse, 2)
        self.sequencer = Sequencer(self.slicing, beats, 1, least)
        self.lanes = LookupLanes(reference, self.slicing, items, self.sequencer)
        self.history = History(self.slicing, reference.history) if reference.history else None
        self.period = self.sequencer.period
        latency = self.sequencer.last_tick + self.lanes.latency
        latency += self.history.latency if self.history else 0
        self.timing = Timing(count - 1, count, self.sequencer.busy, latency)
        super().__init__(reference, config)

    @classmethod
    def most_items(cls, reference: Lookup) -> int:
        """Items share out the vectors that one position uses, and each needs all the others."""
        copied = sum(
            len(term.vectors)
            if term.index is BY_VALUE
            else np.count_nonzero(np.bincount(term.index) > 1)
            for term in reference.terms
        )
        return min(super().most_items(reference), most_copies(int(copied), reference.width))

    def elaborate(self, platform: Any) -> Module:
        m, queries = self.module(), self.lanes.o
        self.run_from(m, self.buffer, self.sequencer)
        m.d.comb += [
            self.lanes.tick.eq(self.sequencer.tick),
            self.lanes.values.eq(self.buffer.word),
        ]
        if self.history is not None:
            connect(m, queries, self.history.i)
            queries = self.history.o
        connect(m, queries, flipped(self.o))
        return m
