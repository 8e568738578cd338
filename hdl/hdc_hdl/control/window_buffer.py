"""The input buffer: written once, read once for every slice."""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib import data, stream
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, ceil_div, ram, wire
from ..cost import Cost, Ram
from .counter import Counter

SLACK = 2
"""Words beyond a window and a step, which hide the clocks that a release takes."""


class WindowBuffer(Block):
    """A ring of ``width``-bit values, read ``items`` at a time.

    Values come in groups of ``group``, and each group starts a new word. A window is ``window``
    groups; the next starts ``step`` groups later (no more than a window). The ring also has room
    for that step, so it fills while the window is read, at one value a clock.

    ``available`` rises on the clock after a window's last value, and ``take`` claims the window.
    ``word`` shows, one clock later, the word at the read position. ``advance`` moves that position
    on; ``rewind`` wins over it and returns to the window's start, or with ``release`` the next's.
    """

    def __init__(self, width: int, items: int, group: int, window: int = 1, step: int = 1) -> None:
        self.width, self.items, self.window, self.step = width, items, window, step
        self.words = ceil_div(group, items)
        """Words in a group."""
        self.address_bits = bits_for((window + step) * self.words + SLACK)
        self.values = Counter(group)
        self.lane = Counter(items)
        self.lead = Counter(max(1, window - step))
        self.groups = Counter(step)
        super().__init__(
            {
                "i": In(stream.Signature(width)),
                "available": Out(1),
                "take": In(1),
                "advance": In(1),
                "rewind": In(1),
                "release": In(1),
                "word": Out(data.ArrayLayout(width, items)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        bits = self.address_bits
        store = Ram(1 << bits, self.width * self.items, grain=self.width)
        return Cost(luts=12 + 2 * bits + 1.2 * self.items, adders=4 * bits, rams=(store,))

    def elaborate(self, platform: Any) -> Module:
        m, bits = self.module(), self.address_bits
        m.submodules.store = store = ram(self.width * self.items, 1 << bits)
        write, read = store.write_port(granularity=self.width), store.read_port()

        accepted = wire(m, self.i.valid & self.i.ready, "accepted")
        group_done = wire(m, accepted & self.values.last, "group_done")
        word_done = wire(m, group_done | accepted & self.lane.last, "word_done")
        m.d.comb += [
            self.values.step.eq(accepted),
            self.lane.step.eq(accepted),
            self.lane.clear.eq(group_done),
            write.data.eq(self.i.payload.replicate(self.items)),
            # The word being filled is not yet in any window, so it may take rubbish while it waits.
            write.en.eq(self.i.ready << self.lane.value),
        ]
        with m.If(word_done):
            m.d.sync += write.addr.eq(write.addr + 1)

        stride = self.step * self.words
        freed = wire(m, self.rewind & self.release, "freed")
        held = Signal(bits + 1)
        m.d.sync += held.eq(held + Mux(freed, -stride, 0) + word_done)
        m.d.comb += self.i.ready.eq(~held[-1])

        primed = Signal(init=self.window == self.step)
        waiting = Signal(range((1 << bits) // stride + 1))
        with m.If(group_done & self.lead.last):
            m.d.sync += primed.eq(1)
        m.d.comb += [self.lead.step.eq(group_done), self.groups.step.eq(group_done & primed)]
        whole = wire(m, self.groups.step & self.groups.last, "whole")
        with m.If(whole & ~self.take):
            m.d.sync += [waiting.eq(waiting + 1), self.available.eq(1)]
        with m.Elif(self.take & ~whole):
            m.d.sync += [waiting.eq(waiting - 1), self.available.eq(waiting != 1)]

        base = Signal(bits)
        with m.If(freed):
            m.d.sync += [base.eq(base + stride), read.addr.eq(base + stride)]
        with m.Elif(self.rewind):
            m.d.sync += read.addr.eq(base)
        with m.Elif(self.advance):
            m.d.sync += read.addr.eq(read.addr + 1)
        m.d.comb += self.word.eq(read.data)
        return m
