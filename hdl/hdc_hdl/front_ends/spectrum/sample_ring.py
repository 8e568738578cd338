"""The store of raw samples, which is swept once for each row of the transform."""

from typing import Any

from amaranth import Module, Mux, Signal, signed
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.base import Sampling

from ...block import Block, bits_for, ram
from ...control.counter import Counter
from ...cost import Cost, Ram

SPRAM_FROM_BITS = 1 << 15
"""A ring of up to eight iCE40 block RAMs stays there, where it is a third faster."""

SHARED_GAP = 4
"""A single port is left to the writer on one clock in this many."""


class SampleRing(Block):
    """Holds a window and a step of ``channels`` interleaved channels.

    A ``write`` may come every ``gap`` clocks. ``sweep`` reads one channel's window over the next
    ``clocks`` clocks: ``reading`` marks each read, ``swept`` the last, and ``o`` follows a clock
    later. ``move`` goes on to the next channel, which with ``wrap`` is the next window's first.
    """

    def __init__(self, sampling: Sampling, channels: int, spram: bool) -> None:
        self.channels, self.stride = channels, sampling.step * channels
        self.address_bits = bits_for((sampling.window + sampling.step - 1) * channels)
        self.single_port = spram and sampling.bits << self.address_bits > SPRAM_FROM_BITS
        self.gap = SHARED_GAP if self.single_port else 1
        pauses = (sampling.window - 1) // (self.gap - 1) if self.single_port else 0
        self.clocks = sampling.window + pauses
        self.reads = Counter(sampling.window)
        self.turn = Counter(self.gap)
        super().__init__(
            {
                **dict.fromkeys(("write", "sweep", "move", "wrap"), In(1)),
                **dict.fromkeys(("reading", "swept"), Out(1)),
                "i": In(signed(sampling.bits)),
                "o": Out(signed(sampling.bits)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        bits, width = self.address_bits, len(self.i)
        store = Ram(1 << bits, width, width, self.single_port)
        sharing = Cost(luts=bits, registers=width) if self.single_port else Cost()
        return sharing + Cost(luts=5 + bits / 2, adders=3 * bits, rams=(store,))

    def elaborate(self, platform: Any) -> Module:
        m, bits = self.module(), self.address_bits
        m.submodules.store = store = ram(len(self.i), 1 << bits, huge=self.single_port)
        write, read = store.write_port(), store.read_port()
        sweeping, origin, address = Signal(), Signal(bits), Signal(bits, reset_less=True)
        m.d.sync += sweeping.eq(self.sweep | sweeping & ~self.swept)
        with m.If(self.move):
            m.d.sync += origin.eq(origin + Mux(self.wrap, self.stride - self.channels + 1, 1))
        with m.If(self.sweep | self.reading):
            m.d.sync += address.eq(Mux(sweeping, address + self.channels, origin))
        m.d.comb += [
            self.reading.eq(sweeping & ~(self.turn.last & self.single_port)),
            self.reads.step.eq(self.reading),
            self.swept.eq(self.reading & self.reads.last),
            self.turn.step.eq(sweeping),
            self.turn.clear.eq(~sweeping),
            self.o.eq(read.data),
        ]

        newest = Signal(bits, init=(1 << bits) - 1 if self.single_port else 0)
        with m.If(self.write):
            m.d.sync += newest.eq(newest + 1)
        if not self.single_port:
            m.d.comb += [write.en.eq(self.write), write.addr.eq(newest), write.data.eq(self.i)]
            m.d.comb += read.addr.eq(address)
            return m
        # The newest sample waits in a register, and is written on every clock that has no read.
        held = Signal.like(self.i, name="held", reset_less=True)
        with m.If(self.write):
            m.d.sync += held.eq(self.i)
        m.d.comb += [
            read.addr.eq(Mux(self.reading, address, newest)),
            read.en.eq(self.reading),
            write.addr.eq(read.addr),
            write.en.eq(~self.reading),
            write.data.eq(held),
        ]
        return m
