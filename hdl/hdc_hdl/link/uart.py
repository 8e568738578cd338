"""A UART that deals in bits: its users already have somewhere to keep the byte."""

from fractions import Fraction
from typing import Any

from amaranth import Module, Signal
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from ..block import Block, wire
from ..cost import Cost

FEWEST_CLOCKS = 4
"""Clocks a bit. At this rate the receiver still bears a baud error of 2.5%."""

_STOP, _START, _DATA = 0, 7, 8
"""Positions in a byte. The data bits are 8 to 15, so the count wraps to the stop bit."""


def bit_rate(baud: float, clock_hz: float) -> Fraction:
    """Bits a clock, as a binary fraction: a phase accumulator's step over its modulus."""
    if clock_hz < FEWEST_CLOCKS * baud:
        raise ValueError(f"{baud:g} baud needs {FEWEST_CLOCKS * baud:g} Hz, not {clock_hz:g}")
    modulus = 1 << (int(clock_hz / baud).bit_length() + 6)
    return Fraction(round(modulus * baud / clock_hz), modulus)


def _bit_clock(m: Module, rate: Fraction) -> tuple[Any, Any]:
    """The phase within a bit, and a pulse as it wraps."""
    phase = Signal(range(rate.denominator))
    following = wire(m, phase + rate.numerator, "following")
    m.d.sync += phase.eq(following)
    return phase, following[len(phase)]


class Receiver(Block):
    """8N1 at ``rate`` bits a clock. ``valid`` marks data bit ``index``, and ``done`` the stop bit.

    Latency: 2 clocks from ``line``, which may be asynchronous.
    """

    def __init__(self, rate: Fraction) -> None:
        self.rate = rate
        super().__init__(
            {"line": In(1), "bit": Out(1), "index": Out(3), "valid": Out(1), "done": Out(1)}
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=14, adders=self.rate.denominator.bit_length())

    def elaborate(self, platform: Any) -> Module:
        m, low, busy, position = Module(), Signal(), Signal(), Signal(4)
        m.submodules.synchroniser = FFSynchronizer(~self.line, low)
        phase, tick = _bit_clock(m, self.rate)
        m.d.comb += [
            self.bit.eq(~low),
            self.index.eq(position),
            self.valid.eq(busy & tick & (position >= _DATA)),
            self.done.eq(busy & tick & (position == _STOP)),
        ]
        with m.If(~busy):
            to_middle = int((1 / self.rate - 1) / 2)
            m.d.sync += [
                busy.eq(low),
                phase.eq(-to_middle * self.rate.numerator),
                position.eq(_START),
            ]
        with m.Elif(tick):
            m.d.sync += [position.eq(position + 1), busy.eq(position != _STOP)]
        return m


class Transmitter(Block):
    """8N1 at ``rate`` bits a clock, byte after byte while ``valid``.

    ``bit`` is data bit ``index``, and is read on ``taken``; ``done`` goes with the eighth.
    Under ``mute`` all happens as usual, but the line stays idle. Latency: 1 clock.
    """

    def __init__(self, rate: Fraction) -> None:
        self.rate = rate
        super().__init__(
            {
                "valid": In(1),
                "mute": In(1),
                "bit": In(1),
                "index": Out(3),
                "taken": Out(1),
                "done": Out(1),
                "line": Out(1),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=12, adders=self.rate.denominator.bit_length())

    def elaborate(self, platform: Any) -> Module:
        m, low, position = Module(), Signal(), Signal(4)
        _, tick = _bit_clock(m, self.rate)
        m.d.comb += [
            self.line.eq(~low),
            self.index.eq(position),
            self.taken.eq(tick & (position >= _DATA)),
            self.done.eq(self.taken & self.index.all()),
        ]
        with m.If(self.taken):
            m.d.sync += [low.eq(~self.bit & ~self.mute), position.eq(position + 1)]
        with m.Elif(tick & (position == _STOP)):
            m.d.sync += [low.eq(0), position.eq(_START)]
        with m.Elif(tick & self.valid):
            m.d.sync += [low.eq(~self.mute), position.eq(_DATA)]
        return m
