"""The item memory: quasi-orthogonal vectors, made as they are needed."""

from typing import Annotated

import numpy as np
from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.vectors import item_memory as reference
from hdc_reference.vectors.sequence import DEGREE, TAPS

from ..block import Block
from ..control.slicing import Slicing
from ..cost import Cost
from ..integers import as_int
from ..logic import after_reset, wire
from ..views import View


class ItemMemory(Block):
    """One slice of several consecutive item vectors in each clock, with no RAM.

    Items are overlapping windows into one bit sequence, so two shift registers hold all that is
    needed: one stays at the slice's first dimension, and the other slides along the items.

    Parameters:
        memory: The reference's item memory.
        slicing: How the vectors are cut.
        items: Vectors shown at once.
        stride: Items that a step moves on by; ``items`` unless given.

    Ports:
        step (in): Shows the next items.
        restart (in): With ``step``, shows the first items instead.
        end (in): Leaves the slice at ``position``. A restart on the same clock still sees it.
        position (in): Where the current slice lies.
        vectors (out): The items' slices.

    Timing:
        ``vectors`` follow ``step`` by 1 clock. The first restart comes a clock after reset at the
        earliest.
    """

    step: Annotated[Signal, In(1)]
    restart: Annotated[Signal, In(1)]
    end: Annotated[Signal, In(1)]
    position: View
    vectors: View

    latency = 1

    def __init__(
        self, memory: reference.ItemMemory, slicing: Slicing, items: int, stride: int | None = None
    ) -> None:
        self.memory = memory
        self.slicing = slicing
        self.items = items
        self.stride = stride or items
        # Paired items share windows, so they are windows into the sequence with each bit doubled.
        self.repeat = 2 if memory.paired else 1
        self.length = max(self.repeat * (slicing.lanes - 1) + items, DEGREE * self.repeat)
        vectors = data.ArrayLayout(slicing.lanes, items)
        super().__init__({"position": In(slicing.position()), "vectors": Out(vectors)})

    @property
    def own_cost(self) -> Cost:
        cut = self.slicing.blocks > 1 and self.slicing.block_end != self.slicing.lanes
        fresh = self.slicing.lanes * self.repeat
        head = Cost(luts=fresh + self.length) if cut else Cost(fresh, 0, self.length - fresh)
        return head + Cost(luts=self.length + self.stride + 6 * self.memory.paired)

    def follow(self, m: Module, tick: View) -> None:
        """Drive the inputs from a sequencer's ``tick``: every group shows each item once."""
        m.d.comb += [self.step.eq(tick.valid), self.restart.eq(tick.first)]
        m.d.comb += [self.end.eq(tick.end), self.position.eq(tick.slice)]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        length = self.length
        slicing = self.slicing
        repeat = self.repeat
        head = Signal(length, reset_less=True)
        window = Signal(length, reset_less=True)
        lanes = slicing.lanes
        ahead = extend(m, head, slicing.lanes * repeat)
        full, short = (ahead[dims * repeat :][:length] for dims in (lanes, slicing.block_end))
        with m.If(self.end & self.position.final | after_reset(m)):
            m.d.sync += head.eq(as_int(np.repeat(self.memory.sequence(length), repeat)[:length]))
        with m.Elif(self.end):
            ends_early = slicing.count > slicing.per_block
            m.d.sync += head.eq(Mux(self.position.short, short, full) if ends_early else full)

        slid = extend(m, window, self.stride)[self.stride :]
        phase = Signal(2, reset_less=True)
        with m.If(self.step):
            m.d.sync += window.eq(Mux(self.restart, head, slid))
            m.d.sync += phase.eq(Mux(self.restart, self.position.odd << 1, phase + self.stride))
        for row in range(self.items):
            bits = window[row::repeat][:lanes]
            if self.memory.paired:  # item i is inverted in dimension d where i + 2d is 3 modulo 4
                even, odd = (phase == (3 - row - 2 * lane) % 4 for lane in range(2))
                bits ^= Cat(even, odd).replicate(lanes)[:lanes]
            m.d.comb += self.vectors[row].eq(bits)
        return m


def extend(m: Module, bits: Value, count: int) -> Value:
    """``bits`` and the ``count`` that follow. Lags double as far as they can, for shallow logic."""
    length = len(bits) + count
    while (known := len(bits)) < length:
        scale = 1 << ((known // DEGREE).bit_length() - 1)
        run = min(scale * (DEGREE - max(TAPS)), length - known)
        a, b, c, d = (bits[known - scale * (DEGREE - tap) :][:run] for tap in TAPS)
        bits = wire(m, Cat(bits, a ^ b ^ c ^ d), "extended")
    return bits
