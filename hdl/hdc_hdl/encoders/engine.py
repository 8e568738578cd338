"""The one datapath of the encoders that bind and bundle."""

from typing import Any

from amaranth import Module
from amaranth.lib.wiring import connect, flipped

from ..buffers.base import Buffer
from ..config import Config
from ..control.sequencer import Sequencer
from ..logic import delayed
from ..timing import Timing
from ..vectors.bundling.outer_bundle import OuterBundle
from ..vectors.ngram_history import NgramHistory
from ..vectors.xor_majority import XorMajority
from .base import Encoder
from .source import VectorSource


class Engine(Encoder):
    """``buffer -> source -> lanes (XOR and majority) -> second stage``, paced by one sequencer.

    A subclass chooses the parts, sets them as attributes, and then calls this constructor:

    - ``buffer`` holds the sample, which is read once for every slice of the query.
    - ``source`` turns each word of it into vectors.
    - ``second``, if there is one, bundles the lanes' results again or binds them to earlier ones.

    Parameters, ports and timing are those of :class:`Encoder`.
    """

    buffer: Buffer
    source: VectorSource
    second: OuterBundle | NgramHistory | None = None

    def __init__(self, reference: Any, config: Config, min_period: int = 1) -> None:
        source = self.source
        self.slicing = self.source.slicing
        self.lanes = XorMajority(config.lanes, source.bundle, config.plain_flops)
        least = max(min_period, source.beats * source.groups + self.lanes.rest, self.least_period())
        self.sequencer = Sequencer(self.slicing, source.beats, source.groups, least)
        self.period = self.sequencer.period
        self.bundled_at = source.latency + self.lanes.latency
        """Clocks from a group's last tick to its bundle."""
        latency = self.sequencer.last_tick + self.bundled_at
        latency += self.second.latency if self.second else 0
        self.timing = Timing(self.buffer.fill, self.buffer.load, self.sequencer.busy, latency)
        super().__init__(reference, config)

    def least_period(self) -> int:
        """The clocks that the chosen parts need for a slice, however few its ticks."""
        return 1

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        source = self.source
        lanes = self.lanes
        tick = self.sequencer.tick
        self.run_from(m, self.buffer, self.sequencer)
        # A beat that holds only the tie vector has no word of its own.
        only_tie = tick.last if source.beats > self.buffer.beats else 0
        m.d.comb += [
            self.buffer.advance.eq(source.advance & ~only_tie),
            source.tick.eq(tick),
            source.word.eq(self.buffer.word),
            lanes.keys.eq(source.keys),
            lanes.values.eq(source.values),
            lanes.present.eq(source.present),
            lanes.starts.eq(source.starts),
            lanes.valid.eq(delayed(m, source.counted, source.latency)),
            lanes.last.eq(delayed(m, tick.last, source.latency)),
        ]
        if self.second is not None:
            connect(m, lanes.o, self.second.i)
        if isinstance(self.second, OuterBundle):
            m.d.comb += self.second.last.eq(delayed(m, tick.end, self.bundled_at))
        connect(m, (self.second or lanes).o, flipped(self.o))
        return m
