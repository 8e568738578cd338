"""The alarm, which smooths a detector's verdicts over its latest windows."""

import math
from collections.abc import Sequence
from typing import Annotated

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed
from amaranth.lib.wiring import In, Out

from hdc_reference.model import Model

from .block import Block
from .control.counter import Counter
from .control.delay import Delay
from .cost import Cost
from .integers import as_int, bits_for
from .loading.register import BusRegister
from .logic import delayed, registered, wire
from .signatures import ALARM_BIT, THRESHOLD_ADDRESS, WORD_BITS, Results, results


class Alarm(Block):
    """Raises the alarm when at least k of the last n verdicts name the positive class.

    If the model sets a threshold on the distance gap, a :class:`GapTest` must pass as well. A
    tuned alarm keeps that threshold in the register ``threshold``, which a host can write.

    Parameters:
        model: Gives k, n and the threshold (``model.alarm``), and the positive class.
        width: Bits of a result word.

    Ports:
        i (in): Results from the associative memory.
        o (out): The same results, with ``ALARM_BIT`` set in the verdict if the alarm is raised.

    Timing:
        ``latency`` is 0, or that of the gap test.
    """

    i: Results
    o: Results

    def __init__(self, model: Model, width: int) -> None:
        assert model.alarm is not None
        self.rule = model.alarm
        self.positive = model.positive
        self.label_bits = bits_for(len(model.classes))
        self.gap: GapTest | None = None
        self.threshold: BusRegister | None = None
        if self.rule.gap is not None:
            least: int | None = math.ceil(self.rule.gap * self.rule.windows)
            if self.rule.tuned:
                self.threshold = BusRegister(THRESHOLD_ADDRESS, int(self.rule.gap))
                least = None
            slots = (model.memory.slot_class == model.positive).tolist()
            self.gap = GapTest(slots, int(model.memory.farthest), self.rule.windows, least)
        self.latency = self.gap.latency if self.gap else 0
        super().__init__({"i": In(results(width)), "o": Out(results(width))})

    @property
    def own_cost(self) -> Cost:
        windows = self.rule.windows
        waiting = self.latency * (len(self.i.data) + 1)
        return Cost(luts=6 + 2 * bits_for(windows), registers=windows + waiting)

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        i = self.i
        needed = self.rule.needed
        verdict = wire(m, i.valid & i.last, "verdict")
        positive = wire(m, i.data[: self.label_bits] == self.positive, "positive")
        earlier = Signal(self.rule.windows - 1)
        count = Signal(range(self.rule.windows))
        if len(earlier):
            with m.If(verdict):
                m.d.sync += earlier.eq(Cat(positive, earlier))
                with m.If(positive != earlier[-1]):
                    m.d.sync += count.eq(count + Mux(positive, 1, -1))
        enough = delayed(m, count >= needed, name="enough")
        nearly = delayed(m, count >= needed - 1, name="nearly")
        raised = delayed(m, verdict & (enough | nearly & positive), self.latency, "raised")

        data: Value = i.data
        if self.gap is not None:
            m.d.comb += [
                self.gap.valid.eq(i.valid & ~i.last),
                self.gap.distance.eq(i.data),
                self.gap.close.eq(verdict),
            ]
            if self.threshold is not None:
                m.d.comb += self.gap.mean.eq(self.threshold.value)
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
    """Tests whether the latest queries were, in total, clearly nearer to the positive class.

    A query's *gap* is its distance to the nearest slot of another class, less its distance to the
    nearest positive slot. Queries before the first count as a gap of 0.

    Parameters:
        positive: For each slot, whether it belongs to the positive class.
        farthest: The largest possible distance.
        windows: How many of the latest gaps are added up.
        least: The smallest sum that passes. If ``None``, it is ``mean`` times ``windows``, and
            nothing passes before there have been ``windows`` queries.

    Ports:
        valid, distance (in): Each slot's distance in turn.
        close (in): Pulses after a query's last distance.
        mean (in): The smallest mean gap that passes, where there is no ``least``.
        passed (out): The sum is at least ``least``.

    Timing:
        ``passed`` is up to date ``latency`` clocks after ``close``: 2, or 3 without ``least``.
        Pulses of ``close`` must be at least 3 clocks apart.
    """

    valid: Annotated[Signal, In(1)]
    close: Annotated[Signal, In(1)]
    distance: Signal
    mean: Annotated[Signal, In(signed(WORD_BITS))]
    passed: Annotated[Signal, Out(1)]

    def __init__(
        self, positive: Sequence[bool], farthest: int, windows: int, least: int | None
    ) -> None:
        self.positive = positive
        self.farthest = farthest
        self.least = least
        self.latency = 3 if least is None else 2
        self.shifts = [bit for bit in range(windows.bit_length()) if windows >> bit & 1]
        self.slot = Counter(len(positive))
        self.total_bits = (farthest * windows + abs(least or 0)).bit_length() + 1
        self.history = Delay(farthest.bit_length() + 1, windows)
        self.seen = Counter(windows + 1)
        super().__init__({"distance": In(farthest.bit_length())})

    @property
    def own_cost(self) -> Cost:
        bits = len(self.distance)
        comparing = len(self.shifts) * (WORD_BITS + 2) if self.least is None else 0
        luts = 5 * bits + 5 + min(comparing, WORD_BITS)
        return Cost(luts=luts, adders=3 * bits + 2 * self.total_bits + comparing)

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        history = self.history
        seen = self.seen
        other = Signal(len(self.distance), init=self.farthest)
        positive = Signal(len(self.distance), init=self.farthest)
        is_positive = Const(as_int(self.positive), self.slot.count).bit_select(self.slot.value, 1)
        for nearest, wanted in ((other, ~is_positive), (positive, is_positive)):
            with m.If(self.close):
                m.d.sync += nearest.eq(self.farthest)
            with m.Elif(self.valid & wanted & (self.distance < nearest)):
                m.d.sync += nearest.eq(self.distance)
        gap = registered(m, other - positive, "gap").as_signed()
        closed = delayed(m, self.close)

        # With a fixed threshold the total starts that far below zero, so its sign is the answer.
        total = Signal(signed(self.total_bits), init=-(self.least or 0))
        rest = Signal(signed(self.total_bits), reset_less=True)
        m.d.sync += rest.eq(total - Mux(seen.last, history.o.as_signed(), 0))
        with m.If(closed):
            m.d.sync += total.eq(rest + gap)
        m.d.comb += [
            self.slot.step.eq(self.valid),
            history.step.eq(closed),
            history.i.eq(gap),
            seen.step.eq(closed & ~seen.last),
        ]
        if self.least is not None:
            m.d.comb += self.passed.eq(~total[-1])
            return m
        least: Value = self.mean << self.shifts[0]
        for shift in self.shifts[1:]:
            least = registered(m, least + (self.mean << shift), "least").as_signed()
        m.d.sync += self.passed.eq(seen.last & (total >= least))
        return m
