"""CRC-32, a bit at a time."""

from typing import Any

from amaranth import Module, Mux
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..cost import Cost

POLYNOMIAL = 0xEDB88320
RESIDUE = 0x2144DF1C
"""The checksum of any message that ends with its own checksum."""


class Checksum(Block):
    """``value`` is ``zlib.crc32`` of the bits since ``clear``, each byte lowest bit first.

    ``step`` takes ``bit``, or with ``drain`` shifts the checksum out through ``value[0]``.
    ``clear`` wins over ``step``. Latency: 1 clock.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "clear": In(1),
                "step": In(1),
                "drain": In(1),
                "bit": In(1),
                "value": Out(32),
                "matches": Out(1),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=46)

    @staticmethod
    def after_zero(value: int) -> int:
        """The checksum that follows ``value`` when a zero bit is taken."""
        return (value >> 1 | 1 << 31) ^ (0 if value & 1 else POLYNOMIAL)

    def elaborate(self, platform: Any) -> Module:
        m, value = Module(), self.value
        feedback = (value[0] == self.bit) & ~self.drain
        with m.If(self.clear):
            m.d.sync += value.eq(0)
        with m.Elif(self.step):
            m.d.sync += value.eq((value >> 1 | 1 << 31) ^ Mux(feedback, POLYNOMIAL, 0))
        m.d.comb += self.matches.eq(value == RESIDUE)
        return m
