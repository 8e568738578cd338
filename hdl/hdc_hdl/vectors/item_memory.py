"""Item vectors, made as they are needed."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.vectors import item_memory as reference

from ..block import Block
from ..control.slicing import Slicing
from ..cost import Cost
from .sequence import SequenceWindow


class ItemMemory(Block):
    """One slice of ``items`` consecutive items of ``memory`` in each clock.

    ``step`` shows the next ``items`` items, or with ``restart`` the first. ``end`` leaves the slice
    at ``position``, for the next restart. Latency: 1 clock.
    """

    latency = SequenceWindow.latency

    def __init__(self, memory: reference.ItemMemory, slicing: Slicing, items: int) -> None:
        self.items, self.lanes, self.paired = items, slicing.lanes, memory.paired
        # Paired items share windows, so they are windows into the sequence with each bit doubled.
        repeat = 2 if memory.paired else 1
        width = repeat * (self.lanes - 1) + items
        self.window = SequenceWindow(memory.sequence, slicing, width, items, repeat)
        super().__init__(
            {
                "step": In(1),
                "restart": In(1),
                "end": In(1),
                "position": In(slicing.position()),
                "vectors": Out(data.ArrayLayout(self.lanes, items)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=6 if self.paired else 0)

    def elaborate(self, platform: Any) -> Module:
        m, window = self.module(), self.window
        m.d.comb += [
            window.step.eq(self.step),
            window.restart.eq(self.restart),
            window.end.eq(self.end),
            window.position.eq(self.position),
        ]
        if not self.paired:
            for row in range(self.items):
                m.d.comb += self.vectors[row].eq(window.bits[row:][: self.lanes])
            return m

        # Item i is inverted in dimension d where i + 2d is 3 modulo 4.
        phase = Signal(2, reset_less=True)
        with m.If(self.step):
            m.d.sync += phase.eq(Mux(self.restart, self.position.odd << 1, phase + self.items))
        for row in range(self.items):
            even, odd = (phase == (3 - row - 2 * lane) % 4 for lane in range(2))
            inverted = Cat(even, odd).replicate(self.lanes)[: self.lanes]
            m.d.comb += self.vectors[row].eq(window.bits[row::2][: self.lanes] ^ inverted)
        return m
