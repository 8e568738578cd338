"""Choosing the nearest slot."""

from collections.abc import Sequence
from typing import Any

from amaranth import Array, Const, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, delayed, registered
from ..control.counter import Counter
from ..cost import Cost
from ..signatures import WORD_BITS, results


class Nearest(Block):
    """Passes on each slot's distance, then adds the verdict: the class of the nearest slot.

    Among equals the lowest slot wins. The verdict takes the clock after the last distance, so the
    next query's distances must leave that clock free. ``label`` is the class of the slot whose
    ``distance`` is due. Latency: 1 clock.
    """

    latency = 1

    def __init__(self, slot_class: Sequence[int], width: int) -> None:
        self.slot_class = [int(label) for label in slot_class]
        self.label_bits = bits_for(max(self.slot_class) + 1)
        self.slots = Counter(len(slot_class))
        super().__init__(
            {
                "valid": In(1),
                "distance": In(width),
                "label": Out(self.label_bits),
                "o": Out(results(max(width, WORD_BITS))),
            }
        )

    @property
    def own_cost(self) -> Cost:
        width = len(self.distance)
        return Cost(luts=2 * width + self.label_bits + 5, adders=width, registers=width)

    def elaborate(self, platform: Any) -> Module:
        m, slots = self.module(), self.slots
        label = slots.value
        if self.slot_class != list(range(slots.count)):
            label = Array(Const(each, self.label_bits) for each in self.slot_class)[slots.value]
        best = Signal.like(self.distance, name="best", reset_less=True)
        winner = Signal(self.label_bits, reset_less=True)
        with m.If(self.valid & (slots.first | (self.distance < best))):
            m.d.sync += [best.eq(self.distance), winner.eq(self.label)]
        decided = delayed(m, self.valid & slots.last)
        m.d.comb += [slots.step.eq(self.valid), self.label.eq(label)]
        m.d.sync += [self.o.valid.eq(self.valid | decided), self.o.last.eq(decided)]
        m.d.comb += self.o.data.eq(registered(m, Mux(decided, winner, self.distance), "result"))
        return m
