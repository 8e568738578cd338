"""The loop nest of every encoder: slices outside, then groups, then beats of items."""

from typing import Any

from amaranth import Module, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, wire
from ..cost import Cost
from .counter import Counter
from .slicing import SliceCounter, Slicing


class Sequencer(Block):
    """Runs ``groups`` x ``beats`` ticks for each slice, one a clock from the one after ``start``.

    A slice lasts ``period`` clocks: its ticks, and then a rest if they are fewer than
    ``min_period``. ``ready`` is high when idle and on the last clock of a sample, so samples follow
    with no gap; ``start`` must wait for it.

    In a tick, ``first`` and ``last`` mark a group's beats and ``end`` the last beat of the slice.
    These three are low whenever ``valid`` is.
    """

    def __init__(self, slicing: Slicing, beats: int, groups: int = 1, min_period: int = 1) -> None:
        self.ticks = beats * groups
        self.period = max(self.ticks, min_period)
        self.busy = slicing.count * self.period
        """Clocks from one start to the next."""
        self.last_tick = self.busy - self.period + self.ticks
        """Clocks from the start to the sample's last tick."""
        self.beats, self.groups = Counter(beats), Counter(groups)
        self.rests = Counter(max(1, self.period - self.ticks))
        self.slices = SliceCounter(slicing)
        tick = {
            "valid": 1,
            "first": 1,
            "last": 1,
            "end": 1,
            "first_group": 1,
            "last_group": 1,
            "beat": bits_for(beats),
            "group": bits_for(groups),
            "slice": slicing.position(),
        }
        super().__init__({"start": In(1), "ready": Out(1), "tick": Out(data.StructLayout(tick))})

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=8)

    def elaborate(self, platform: Any) -> Module:
        m, tick = self.module(), self.tick
        working, resting = Signal(), Signal()
        last = wire(m, working & self.beats.last, "last")
        end = wire(m, last & self.groups.last, "end")
        m.d.comb += [
            self.beats.step.eq(working),
            self.groups.step.eq(last),
            self.slices.step.eq(end),
            self.rests.step.eq(resting),
            tick.valid.eq(working),
            tick.first.eq(working & self.beats.first),
            tick.last.eq(last),
            tick.end.eq(end),
            tick.first_group.eq(self.groups.first),
            tick.last_group.eq(self.groups.last),
            tick.beat.eq(self.beats.value),
            tick.group.eq(self.groups.value),
            tick.slice.eq(self.slices.position),
        ]
        if self.period == self.ticks:
            m.d.comb += self.ready.eq(~working | end & self.slices.position.final)
            m.d.sync += working.eq(self.start | ~self.ready)
        else:
            # By the time of a rest the slice counter has moved on: `first` means all are done.
            rested, done = resting & self.rests.last, self.slices.position.first
            m.d.comb += self.ready.eq(~working & ~resting | rested & done)
            m.d.sync += [
                working.eq(self.start | working & ~end | rested & ~done),
                resting.eq(end | resting & ~self.rests.last),
            ]
        return m
