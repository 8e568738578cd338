"""The alarm: k of the last n verdicts, and a threshold on the mean distance gap."""

import math
from collections.abc import Sequence
from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal, signed
from amaranth.lib.wiring import In, Out

from hdc_reference.model import Model

from .block import Block, as_int, bits_for, delayed, registered, wire
from .control.counter import Counter
from .control.delay import Delay
from .cost import Cost
from .signatures import ALARM_BIT, results


class Alarm(Block):
    """Passes results of ``width`` bits from ``i`` to ``o``, and sets the verdict's alarm bit.

    The latency is 0, or 2 with a threshold on the gap.
    """

    def __init__(self, model: Model, width: int) -> None:
        assert model.alarm is not None
        self.rule, self.positive = model.alarm, model.positive
        self.label_bits = bits_for(len(model.classes))
        self.gap = None
        if self.rule.gap is not None:
            least = math.ceil(self.rule.gap * self.rule.windows)
            slots = (model.memory.slot_class == model.positive).tolist()
            self.gap = GapTest(slots, int(model.memory.farthest), self.rule.windows, least)
        self.latency = self.gap.latency if self.gap else 0
        super().__init__({"i": In(results(width)), "o": Out(results(width))})

    @property
    def own_cost(self) -> Cost:
        windows = self.rule.windows
        waiting = self.latency * (len(self.i.data) + 1)
        return Cost(luts=6 + 2 * bits_for(windows), registers=windows + waiting)

    def elaborate(self, platform: Any) -> Module:
        m, i, needed = self.module(), self.i, self.rule.needed
        verdict = wire(m, i.valid & i.last, "verdict")
        positive = wire(m, i.data[: self.label_bits] == self.positive, "positive")
        earlier, count = Signal(self.rule.windows - 1), Signal(range(self.rule.windows))
        if len(earlier):
            with m.If(verdict):
                m.d.sync += earlier.eq(Cat(positive, earlier))
                with m.If(positive != earlier[-1]):
                    m.d.sync += count.eq(count + Mux(positive, 1, -1))
        enough, nearly = (delayed(m, count >= least) for least in (needed, needed - 1))
        raised = delayed(m, verdict & (enough | nearly & positive), self.latency)

        data = i.data
        if self.gap is not None:
            m.d.comb += [
                self.gap.valid.eq(i.valid & ~i.last),
                self.gap.distance.eq(i.data),
                self.gap.close.eq(verdict),
            ]
            raised &= self.gap.passed
            for _ in range(self.latency):
                data = registered(m, data, "data")
        m.d.comb += [
            self.o.valid.eq(delayed(m, i.valid, self.latency)),
            self.o.last.eq(delayed(m, i.last, self.latency)),
            self.o.data.eq(data | raised << ALARM_BIT),
        ]
        return m


class GapTest(Block):
    """Whether the gaps of the last ``windows`` queries add up to ``least``.

    A gap is the distance to the nearest other slot less that to the nearest ``positive`` one.
    A query's distances come with ``valid``, and then ``close``, no sooner than three clocks after
    the one before. ``passed`` follows ``latency`` clocks later.
    """

    latency = 2

    def __init__(self, positive: Sequence[bool], farthest: int, windows: int, least: int) -> None:
        self.positive, self.farthest, self.least = positive, farthest, least
        self.slot = Counter(len(positive))
        self.total_bits = (farthest * windows + abs(least)).bit_length() + 1
        self.history = Delay(farthest.bit_length() + 1, windows)
        self.seen = Counter(windows + 1)
        flags = dict.fromkeys(("valid", "close"), In(1))
        super().__init__({**flags, "distance": In(farthest.bit_length()), "passed": Out(1)})

    @property
    def own_cost(self) -> Cost:
        bits = len(self.distance)
        return Cost(luts=5 * bits + 5, adders=3 * bits + 2 * self.total_bits)

    def elaborate(self, platform: Any) -> Module:
        m, history, seen = self.module(), self.history, self.seen
        other, positive = (Signal(len(self.distance), init=self.farthest) for _ in range(2))
        is_positive = Const(as_int(self.positive), self.slot.count).bit_select(self.slot.value, 1)
        for nearest, wanted in ((other, ~is_positive), (positive, is_positive)):
            with m.If(self.close):
                m.d.sync += nearest.eq(self.farthest)
            with m.Elif(self.valid & wanted & (self.distance < nearest)):
                m.d.sync += nearest.eq(self.distance)
        gap, closed = registered(m, other - positive, "gap").as_signed(), delayed(m, self.close)

        # The total starts below zero, so that its sign is the answer.
        total = Signal(signed(self.total_bits), init=-self.least)
        rest = Signal(signed(self.total_bits), reset_less=True)
        m.d.sync += rest.eq(total - Mux(seen.last, history.o.as_signed(), 0))
        with m.If(closed):
            m.d.sync += total.eq(rest + gap)
        m.d.comb += [
            self.slot.step.eq(self.valid),
            history.step.eq(closed),
            history.i.eq(gap),
            seen.step.eq(closed & ~seen.last),
            self.passed.eq(~total[-1]),
        ]
        return m
