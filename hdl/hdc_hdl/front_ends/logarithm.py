"""The fixed-point logarithm of a number that arrives one bit a clock."""

from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.logarithmic import FRACTION_BITS, FRACTIONS

from ..block import Block, as_int, bits_for, delayed, registered
from ..cost import Cost


class Logarithm(Block):
    """``log2_fixed`` of up to ``width`` bits, lowest first, on consecutive clocks of ``valid``.

    Each 1 notes its position and the bits before it, so the leading one has the last word and no
    shifter is needed. ``log`` holds from ``latency`` clocks after the last bit to the next number.
    """

    latency = 2

    def __init__(self, width: int) -> None:
        self.exponent_bits = bits_for(width)
        super().__init__(
            {"valid": In(1), "bit": In(1), "log": Out(FRACTION_BITS + self.exponent_bits)}
        )

    @property
    def own_cost(self) -> Cost:
        bits = self.exponent_bits
        return Cost(luts=22, adders=bits, registers=2 * FRACTION_BITS + bits)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        position, exponent = (Signal(self.exponent_bits, reset_less=True) for _ in range(2))
        recent, following = (Signal(FRACTION_BITS, reset_less=True) for _ in range(2))
        m.d.sync += [
            position.eq(Mux(self.valid, position + 1, 0)),
            recent.eq(Mux(self.valid, Cat(recent[1:], self.bit), 0)),
        ]
        with m.If(self.valid & (self.bit | ~delayed(m, self.valid))):
            m.d.sync += [exponent.eq(position), following.eq(recent)]
        planes = (
            Const(as_int(FRACTIONS >> bit & 1), len(FRACTIONS)) for bit in range(FRACTION_BITS)
        )
        fraction = Cat(plane.bit_select(following, 1) for plane in planes)
        m.d.comb += self.log.eq(Cat(registered(m, fraction, "fraction"), exponent))
        return m
