"""From the line to the bytes of requests."""

from fractions import Fraction
from typing import Any

from amaranth import Cat, Module, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..cost import Cost
from .protocol import CANCEL_FLAGS, ESCAPE, ESCAPED_BIT, FLAG
from .uart import Receiver


class Deframer(Block):
    """Undoes the escapes. Each byte on the line pulses ``flag``, ``valid`` (with ``byte``) or
    neither, on its stop bit. ``cancel`` goes with every ``CANCEL_FLAGS``-th flag in a row.

    As the next byte shifts in, a valid one shifts out through ``byte[0]``, marked by ``leaving``.
    A checksum fed from there has taken the whole request, and no more, by its closing flag.
    """

    def __init__(self, rate: Fraction) -> None:
        self.receiver = Receiver(rate)
        super().__init__(
            {
                "line": In(1),
                "byte": Out(8),
                "valid": Out(1),
                "flag": Out(1),
                "cancel": Out(1),
                "leaving": Out(1),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=18, registers=7)

    def elaborate(self, platform: Any) -> Module:
        m, receiver = self.module(), self.receiver
        escaped, kept, flags = Signal(), Signal(), Signal(range(CANCEL_FLAGS))
        is_flag, is_escape = ~escaped & (self.byte == FLAG), ~escaped & (self.byte == ESCAPE)
        m.d.comb += [
            receiver.line.eq(self.line),
            self.flag.eq(receiver.done & is_flag),
            self.valid.eq(receiver.done & ~is_flag & ~is_escape),
            self.cancel.eq(self.flag & (flags == CANCEL_FLAGS - 1)),
            self.leaving.eq(receiver.valid & kept),
        ]
        with m.If(receiver.valid):
            flip = escaped & (receiver.index == ESCAPED_BIT)
            m.d.sync += self.byte.eq(Cat(self.byte[1:], receiver.bit ^ flip))
        with m.If(receiver.done):
            m.d.sync += [escaped.eq(is_escape), kept.eq(self.valid), flags.eq(0)]
            with m.If(is_flag):
                m.d.sync += flags.eq(flags + 1)
        return m
