"""The LBP front end."""

from typing import Any

from amaranth import Module, Signal

from hdc_reference.front_ends.signals.lbp import Lbp
from hdc_reference.model import Model

from ..block import wire
from ..config import Config
from ..control.delay import Delay
from ..control.sign_buffer import LONGEST_WAIT
from ..cost import Cost
from .base import FrontEnd


class LbpFrontEnd(FrontEnd):
    """For every sample, whether it is above its channel's previous one. Latency: 2 clocks.

    A window's first sign reaches back to before the window, and the encoder passes over it.
    """

    latency = 2

    def __init__(self, model: Model, config: Config) -> None:
        assert isinstance(model.front_end, Lbp)
        sampling = model.front_end.sampling
        self.previous = Delay(sampling.bits, sampling.channels)
        self.fill = sampling.window * sampling.channels - 1 + self.latency
        self.load = sampling.step * sampling.channels
        self.min_gap = 1 + LONGEST_WAIT * config.spram
        super().__init__(model, config)

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=self.previous.width + 5, adders=self.previous.width)

    def elaborate(self, platform: Any) -> Module:
        m, previous = self.module(), self.previous
        moving = wire(m, ~self.o.valid | self.o.ready, "moving")
        sample, held = Signal.like(self.i.payload, name="sample", reset_less=True), Signal()
        with m.If(moving):
            m.d.sync += [
                sample.eq(self.i.payload),
                held.eq(self.i.valid),
                self.o.payload.eq(sample > previous.o.as_signed()),
                self.o.valid.eq(held),
            ]
        m.d.comb += [
            self.i.ready.eq(moving),
            previous.i.eq(sample),
            previous.step.eq(moving & held),
        ]
        return m
