"""A running sum of magnitudes for each channel."""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.base import Sampling

from ..block import Block, delayed, registered
from ..control.delay import Delay
from ..cost import Cost


class RunningSum(Block):
    """Adds each sample's magnitude, or with ``differences`` its change's, to its channel's sum.

    Channels come in order, up to one a clock. ``restart`` empties the sum first, and then there is
    no change to add. ``after`` shows the sum ``latency`` clocks after its sample, and ``before``,
    a clock earlier, what it was without it. Both are wide enough for any one window.
    """

    latency = 3

    def __init__(self, sampling: Sampling, differences: bool) -> None:
        largest = 2 * sampling.limit - 1 if differences else sampling.limit
        width = (largest * sampling.window).bit_length()
        self.samples = Delay(sampling.bits, sampling.channels + 1) if differences else None
        self.others = Delay(width, sampling.channels - 1) if sampling.channels > 1 else None
        super().__init__(
            {
                "valid": In(1),
                "sample": In(sampling.bits),
                "restart": In(1),
                "before": Out(width),
                "after": Out(width),
            }
        )

    @property
    def own_cost(self) -> Cost:
        bits, width = len(self.sample), len(self.after)
        rest = Cost(luts=bits, adders=bits) if self.samples else Cost(luts=width, registers=bits)
        return rest + Cost(luts=bits, adders=width, registers=5)

    def elaborate(self, platform: Any) -> Module:
        m = self.module()
        if self.samples is None:
            term = registered(m, self.sample, "sample")
        else:
            m.d.comb += [self.samples.step.eq(self.valid), self.samples.i.eq(self.sample)]
            inverse = registered(m, ~self.sample, "inverse")
            term = (self.samples.o.as_signed() + inverse.as_signed() + 1)[: len(inverse) + 1]
        term = registered(m, term, "term")
        # The magnitude of a negative term is its ones' complement, and a carry into the sum.
        negative = term[-1]
        ones = term[:-1] ^ negative.replicate(len(term) - 1)

        valid, restart = delayed(m, self.valid, 2), delayed(m, self.restart, 2)
        total = Signal(len(self.after), reset_less=True)
        if self.others is not None:
            m.d.comb += [self.others.step.eq(valid), self.others.i.eq(total)]
        old = total if self.others is None else self.others.o
        m.d.comb += [self.before.eq(Mux(restart, 0, old)), self.after.eq(total)]
        with m.If(valid):
            if self.samples is None:
                m.d.sync += total.eq(self.before + ones + negative)
            else:
                m.d.sync += total.eq(Mux(restart, 0, old + ones + negative))
        return m
