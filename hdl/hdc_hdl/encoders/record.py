"""The record encoder."""

from typing import Any

from amaranth import Module
from amaranth.lib.wiring import connect, flipped

from hdc_reference.encoders.record import Record

from ..block import bits_for
from ..config import Config
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..control.window_buffer import WindowBuffer
from ..timing import Timing
from ..vectors.record import RecordLanes, record_beats
from .base import Encoder


class RecordEncoder(Encoder):
    """One level a clock in; a slice out for every pass over the buffered features."""

    def __init__(self, reference: Record, config: Config, min_period: int = 1) -> None:
        (features,), items = reference.shape, config.items
        self.slicing = Slicing.at_steps(reference.levels, config.lanes)
        self.buffer = WindowBuffer(bits_for(reference.alphabet), items, features)
        self.sequencer = Sequencer(self.slicing, record_beats(reference, items), 1, min_period)
        self.lanes = RecordLanes(reference, self.slicing, items, self.sequencer)
        self.period = self.sequencer.period
        latency = self.sequencer.last_tick + self.lanes.latency
        self.timing = Timing(features - 1, features, self.sequencer.busy, latency)
        super().__init__(reference, config)

    def elaborate(self, platform: Any) -> Module:
        m = self.module()
        self.run_from(m, self.buffer, self.sequencer)
        m.d.comb += [
            self.lanes.tick.eq(self.sequencer.tick),
            self.lanes.values.eq(self.buffer.word),
        ]
        connect(m, self.lanes.o, flipped(self.o))
        return m
