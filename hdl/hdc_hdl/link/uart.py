"""A bit-serial UART (8N1). It has no byte register, since its users already have one."""

from fractions import Fraction
from typing import Annotated

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..cost import Cost
from ..logic import wire
from .counting import successor

FEWEST_CLOCKS = 4
"""Clocks a bit. At this rate the receiver still bears a baud error of 2.5%."""

_STOP = 0
_START = 7
_DATA = 8
"""Positions in a byte. The data bits are 8 to 15, so the count wraps to the stop bit."""


def bit_rate(baud: float, clock_hz: float) -> Fraction:
    """Bits a clock, as a binary fraction: a phase accumulator's step over its modulus."""
    if clock_hz < FEWEST_CLOCKS * baud:
        raise ValueError(f"{baud:g} baud needs {FEWEST_CLOCKS * baud:g} Hz, not {clock_hz:g}")
    modulus = 1 << (int(clock_hz / baud).bit_length() + 6)
    return Fraction(round(modulus * baud / clock_hz), modulus)


def period_shape(rate: Fraction) -> range:
    """The clocks that a bit may be measured to last."""
    return range(int(1.25 / rate))


class _Uart(Block):
    """What the :class:`Receiver` and the :class:`Transmitter` share: the timing of a bit.

    Parameters:
        rate: Bits a clock, from :func:`bit_rate`.
        measured: The rate is only nominal, and ``period`` gives the true one.

    Ports:
        period (in): With ``measured``, the clocks that a bit lasts.
    """

    period: Signal

    def __init__(self, rate: Fraction, measured: bool = False) -> None:
        self.rate = rate
        self.measured = measured
        super().__init__({"period": In(period_shape(rate))} if measured else {})

    def _bit_clock(self, m: Module) -> tuple[Signal, Value]:
        """The phase within a bit, and a pulse as it wraps."""
        if self.measured:
            left = Signal(len(self.period), init=1)
            m.d.sync += left.eq(Mux(left == 1, self.period, left - 1))
            return left, left == 1
        phase = Signal(range(self.rate.denominator))
        if self.rate.numerator == 1:
            m.d.sync += phase.eq(successor(phase))
            return phase, phase.all()
        following = wire(m, phase + self.rate.numerator, "following")
        m.d.sync += phase.eq(following)
        return phase, following[len(phase)]


class Receiver(_Uart):
    """Samples each bit of a UART line in its middle.

    Parameters:
        rate: Bits a clock, from :func:`bit_rate`.
        measured: The rate is only nominal, and ``period`` gives the true one.

    Ports:
        period (in): With ``measured``, the clocks that a bit lasts.
        line (in): The receive pin. It may be asynchronous.
        valid, bit, index (out): A data bit and its place in the byte, lowest first.
        done (out): Pulses in the stop bit.
        idle (out): No byte has begun.

    Timing:
        The synchroniser delays ``line`` by 2 clocks.
    """

    line: Annotated[Signal, In(1)]
    bit: Annotated[Signal, Out(1)]
    index: Annotated[Signal, Out(3)]
    valid: Annotated[Signal, Out(1)]
    done: Annotated[Signal, Out(1)]
    idle: Annotated[Signal, Out(1)]

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=14, adders=self.rate.denominator.bit_length())

    def elaborate(self, platform: object) -> Module:
        m = Module()
        low = Signal()
        busy = Signal()
        position = Signal(4)
        m.submodules.synchroniser = FFSynchronizer(~self.line, low)
        phase, tick = self._bit_clock(m)
        m.d.comb += [
            self.bit.eq(~low),
            self.index.eq(position),
            self.valid.eq(busy & tick & (position & _DATA).any()),
            self.done.eq(busy & tick & (position == _STOP)),
            self.idle.eq(~busy & ~low),
        ]
        with m.If(~busy):
            to_middle = int((1 / self.rate - 1) / 2)
            m.d.sync += [
                busy.eq(low),
                phase.eq(self.period >> 1 if self.measured else -to_middle * self.rate.numerator),
                position.eq(_START),
            ]
        with m.Elif(tick):
            m.d.sync += [position.eq(successor(position)), busy.eq(position != _STOP)]
        return m


class Transmitter(_Uart):
    """Sends bytes on a UART line, and asks for each bit as it needs it.

    Parameters:
        rate: Bits a clock, from :func:`bit_rate`.
        measured: The rate is only nominal, and ``period`` gives the true one.

    Ports:
        period (in): With ``measured``, the clocks that a bit lasts.
        valid (in): There is a byte to send. Bytes follow each other for as long as it is high.
        mute (in): Keeps the line idle, while all else goes on as usual.
        index (out), bit (in): The place in the byte that is due, and the bit there.
        taken (out): Pulses as ``bit`` is read.
        done (out): Comes with the eighth ``taken``.
        line (out): The transmit pin.
        idle (out): The last byte's stop bit has begun.

    Timing:
        A bit is on ``line`` 1 clock after ``taken``.
    """

    valid: Annotated[Signal, In(1)]
    mute: Annotated[Signal, In(1)]
    bit: Annotated[Signal, In(1)]
    index: Annotated[Signal, Out(3)]
    taken: Annotated[Signal, Out(1)]
    done: Annotated[Signal, Out(1)]
    line: Annotated[Signal, Out(1)]
    idle: Annotated[Signal, Out(1)]

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=12, adders=self.rate.denominator.bit_length())

    def elaborate(self, platform: object) -> Module:
        m = Module()
        low = Signal()
        position = Signal(4)
        _, tick = self._bit_clock(m)
        m.d.comb += [
            self.line.eq(~low),
            self.index.eq(position),
            self.taken.eq(tick & (position & _DATA).any()),
            self.done.eq(self.taken & self.index.all()),
            self.idle.eq(position == _START),
        ]
        with m.If(self.taken):
            m.d.sync += [low.eq(~self.bit & ~self.mute), position.eq(successor(position))]
        with m.Elif(tick & (position == _STOP)):
            m.d.sync += [low.eq(0), position.eq(_START)]
        with m.Elif(tick & self.valid):
            m.d.sync += [low.eq(~self.mute), position.eq(_DATA)]
        return m
