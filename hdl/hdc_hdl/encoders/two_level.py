"""Records in a second bundle: one for each channel, or for each window of a clip."""

from typing import Any

from amaranth import Module
from amaranth.lib.wiring import connect, flipped

from hdc_reference.encoders.clip import Clip
from hdc_reference.encoders.record import Record
from hdc_reference.encoders.two_level import TwoLevel
from hdc_reference.errors import InputError

from ..block import bits_for, delayed
from ..config import Config
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..control.window_buffer import WindowBuffer
from ..cost import Cost
from ..timing import Timing
from ..vectors.bundling.outer_bundle import OuterBundle
from ..vectors.record import RecordLanes, record_beats
from ..vectors.sequence import SequenceWindow
from ..vectors.uneven_records import UnevenRecordLanes, uneven_beats
from .base import Encoder


class TwoLevelEncoder(Encoder):
    """One level a clock in; a slice out for every pass over the buffered records.

    A channel's record is bound to the channel's key; a clip's records are bound to nothing.
    Records of different sizes take one item a clock, whatever ``config.items`` is.
    """

    def __init__(self, reference: TwoLevel | Clip, config: Config, min_period: int = 1) -> None:
        record, sizes = _records(reference)
        groups, total, bits = len(sizes), sum(sizes), bits_for(record.alphabet)
        self.slicing = slicing = Slicing.at_steps(record.levels, config.lanes)
        self.lanes: RecordLanes | UnevenRecordLanes
        if min(sizes) == max(sizes):
            self.buffer = WindowBuffer(bits, config.items, sizes[0], groups, groups)
            beats = record_beats(record, config.items)
            self.sequencer = Sequencer(slicing, beats, groups, min_period)
            self.lanes = RecordLanes(record, slicing, config.items, self.sequencer)
        else:
            self.buffer = WindowBuffer(bits, 1, total)
            self.sequencer = Sequencer(slicing, uneven_beats(sizes), groups, min_period)
            self.lanes = UnevenRecordLanes(record, slicing, sizes, self.sequencer)
        self.outer = OuterBundle(config.lanes, groups, record.tie)

        # The window starts on the tie vector, and the first key lies one place further.
        self.keyed = isinstance(reference, TwoLevel)
        memory = reference.channels if isinstance(reference, TwoLevel) else reference.ties
        self.keys = None
        if self.keyed or self.outer.has_tie:
            self.keys = SequenceWindow(memory.sequence, slicing, config.lanes + self.keyed, 1)
        self.period = self.sequencer.period
        latency = self.sequencer.last_tick + self.lanes.latency + self.outer.latency
        self.timing = Timing(total - 1, total, self.sequencer.busy, latency)
        super().__init__(reference, config)

    @classmethod
    def most_items(cls, reference: Any) -> int:
        sizes = _records(reference)[1]
        return sizes[0] + 1 if min(sizes) == max(sizes) else 1

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=2 + self.slicing.lanes * self.keyed, registers=4 * self.lanes.latency)

    def elaborate(self, platform: Any) -> Module:
        m, lanes, outer = self.module(), self.lanes, self.outer
        self.run_from(m, self.buffer, self.sequencer)
        if isinstance(lanes, UnevenRecordLanes):
            m.d.comb += self.buffer.advance.eq(lanes.wanted)
        fetch = delayed(m, self.sequencer.tick, lanes.latency - SequenceWindow.latency)
        member = lanes.o.bits
        if (keys := self.keys) is not None:
            m.d.comb += [
                keys.step.eq(fetch.last),
                keys.restart.eq(fetch.first_group),
                keys.end.eq(fetch.end),
                keys.position.eq(fetch.slice),
                outer.tie_vector.eq(keys.bits),
            ]
            member = member ^ keys.bits[1:] if self.keyed else member
        m.d.comb += [
            lanes.tick.eq(self.sequencer.tick),
            lanes.values.eq(self.buffer.word),
            outer.i.valid.eq(lanes.o.valid),
            outer.i.bits.eq(member),
            outer.last.eq(delayed(m, fetch.end, SequenceWindow.latency)),
        ]
        connect(m, outer.o, flipped(self.o))
        return m


def _records(reference: TwoLevel | Clip) -> tuple[Record, tuple[int, ...]]:
    """The inner record, and the features of each group."""
    if isinstance(reference, TwoLevel):
        return reference.record, reference.sizes
    if not isinstance(reference.inner, Record):
        raise InputError(
            "a core bundles a clip's windows only for --encoder record; "
            "train with that, or without --subwindow"
        )
    return reference.inner, reference.inner.shape * reference.windows
