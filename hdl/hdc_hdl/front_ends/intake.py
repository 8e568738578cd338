"""Where samples come in: which channel and which part of a window each one is."""

from collections.abc import Sequence
from typing import Any

from amaranth import Const, Module, Signal, signed
from amaranth.lib import stream
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.base import Sampling

from ..block import Block, as_int, wire
from ..control.counter import Counter
from ..cost import Cost


class Intake(Block):
    """Takes a sample every ``gap`` clocks at most, and marks it on the clock that it is ``taken``.

    It is ``kept`` if its channel is among ``channels``. Its instant ``opens`` a window, ``closes``
    one, or both, and ``whole`` marks a window's very last sample. The next closing instant then has
    to wait until the clock after ``done``, so whatever follows works on one window at a time.
    """

    def __init__(self, sampling: Sampling, channels: Sequence[int], gap: int = 1) -> None:
        self.sampling, self.channels, self.gap = sampling, channels, gap
        steps, self.remainder = divmod(sampling.window - 1, sampling.step)
        self.channel = Counter(sampling.channels)
        self.instant = Counter(sampling.step)
        self.lead = Counter(steps + 1)
        self.pause = Counter(gap)
        flags = dict.fromkeys(("taken", "kept", "opens", "closes", "whole"), Out(1))
        super().__init__(
            {
                "i": In(stream.Signature(signed(sampling.bits))),
                "done": In(1),
                **flags,
            }
        )

    def timing(self, work: int) -> tuple[int, int, float]:
        """A front end's ``fill``, ``load`` and ``min_gap``, if ``done`` is ``work`` clocks after
        ``whole``.
        """
        channels, step, gap = self.sampling.channels, self.sampling.step, self.gap
        fill = (self.sampling.window * channels - 1) * gap + work
        load = max(step * channels * gap, (channels - 1) * gap + work + 1)
        return fill, load, max(gap, (work + 2) / ((step - 1) * channels + 1))

    @property
    def own_cost(self) -> Cost:
        some = len(self.channels) < self.sampling.channels
        return Cost(luts=8 + some * self.sampling.channels / 8)

    def elaborate(self, platform: Any) -> Module:
        m, channel, instant, lead = self.module(), self.channel, self.instant, self.lead
        wanted = as_int(each in self.channels for each in range(1 << len(channel.value)))
        busy, instant_done = Signal(), wire(m, self.taken & channel.last, "instant_done")
        m.d.comb += [
            self.i.ready.eq(self.pause.first & ~(busy & self.closes)),
            self.taken.eq(self.i.valid & self.i.ready),
            self.pause.step.eq(self.taken | ~self.pause.first),
            channel.step.eq(self.taken),
            instant.step.eq(instant_done),
            lead.step.eq(instant_done & instant.last & ~lead.last),
            self.opens.eq(instant.first),
            self.closes.eq(lead.last & self._at_remainder(m, instant_done)),
            self.whole.eq(instant_done & self.closes),
        ]
        if len(self.channels) == self.sampling.channels:
            m.d.comb += self.kept.eq(1)
        else:
            m.d.comb += self.kept.eq(
                Const(wanted, 1 << len(channel.value)).bit_select(channel.value, 1)
            )
        with m.If(self.whole | self.done):
            m.d.sync += busy.eq(self.whole)
        return m

    def _at_remainder(self, m: Module, instant_done: Any) -> Any:
        """Whether this is the instant within a step at which windows close."""
        if self.remainder == self.sampling.step - 1:
            return self.instant.last
        if self.remainder == 0:
            return self.instant.first
        there = Signal()
        with m.If(instant_done):
            m.d.sync += there.eq(self.instant.value == self.remainder - 1)
        return there
