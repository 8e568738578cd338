"""The front ends' small memories, and what synthesis makes of them."""

from typing import Any

from amaranth import Module, Signal
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, ram
from ..cost import Cost, Ram

LOGIC_TABLE_BITS = 1024
"""Up to this size, synthesis makes logic of a read-only table."""

LEAST_DEPTH = 64
"""A shallower scratch memory would become flip-flops, which cost a logic cell a bit."""


def table_cost(depth: int, width: int) -> Cost:
    if depth * width <= LOGIC_TABLE_BITS:
        return Cost(luts=width * max(0.6, depth / 10))
    return Cost(rams=(Ram(depth, width),))


def scratch(width: int, depth: int) -> Memory:
    return ram(width, max(depth, LEAST_DEPTH))


def scratch_cost(width: int, depth: int) -> Cost:
    return Cost(rams=(Ram(max(depth, LEAST_DEPTH), width, width),))


class DelayLine(Block):
    """A shift register of ``length`` words, even 0, moved by ``shift``. It starts unknown."""

    def __init__(self, width: int, length: int) -> None:
        self.length, self.address_bits = length, bits_for(length)
        super().__init__({"i": In(width), "shift": In(1), "o": Out(width)})

    @property
    def own_cost(self) -> Cost:
        if self.length < 2:
            return Cost(registers=self.length * len(self.i))
        bits = self.address_bits
        return Cost(luts=2, adders=2 * bits) + scratch_cost(len(self.i), 1 << bits)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        if self.length < 2:
            with m.If(self.shift if self.length else 1):
                m.d["sync" if self.length else "comb"] += self.o.eq(self.i)
            return m
        m.submodules.store = store = scratch(len(self.i), 1 << self.address_bits)
        write, read = store.write_port(), store.read_port()
        newest, oldest = Signal(self.address_bits, init=self.length - 1), Signal(self.address_bits)
        with m.If(self.shift):
            m.d.sync += [newest.eq(newest + 1), oldest.eq(oldest + 1)]
        m.d.comb += [
            write.en.eq(self.shift),
            write.addr.eq(newest),
            write.data.eq(self.i),
            read.en.eq(self.shift),
            read.addr.eq(oldest),
            self.o.eq(read.data),
        ]
        return m
