"""The LBP encoder's input buffer: one bit a sample, in a ring of just the size needed."""

from typing import Any

from amaranth import Module, Mux, Signal

from ..control.counter import Counter
from ..cost import Cost, Ram
from ..integers import bits_for, ceil_div
from ..logic import delayed, registered, wire
from ..ram import ram
from .base import Buffer

SLACK = 8
"""Signs beyond a window and a step, which hide the clocks that a release takes."""

LONGEST_WAIT = 2
"""Clocks for which reads of single-port RAM can hold up a write."""

SPRAM_DEPTH = 16384
SPRAM_WIDTH = 16


class SignBuffer(Buffer):
    """A ring of one-bit values for overlapping windows, each sign stored once.

    A group is one instant of all channels. The ring is no larger than a window and a step, and can
    lie in single-port RAM. There a RAM word holds several beats, so that reads leave clocks free
    for writes, and an instant must be read in two beats or more.

    Parameters:
        channels: Signs in an instant.
        items: Signs in a word; no more than ``channels`` are used.
        window: Instants in a sample.
        step: Instants from one sample to the next.
        single_port: Whether to use single-port RAM.

    Ports are those of :class:`Buffer`.

    Timing:
        The latency is 3 clocks, and ``available`` answers ``take`` within 2. With ``single_port``,
        taking in a step lasts up to ``longest_load`` clocks.
    """

    latency = 3

    def __init__(
        self, channels: int, items: int, window: int, step: int, single_port: bool = False
    ) -> None:
        self.items = min(items, channels)
        self.window = window
        self.step = step
        self.single_port = single_port
        self.beats = ceil_div(channels, items)
        self.capacity = window + step + ceil_div(SLACK, channels)
        """Instants in the ring."""
        per_word = self._densest() if single_port else 1
        self.ram_width = per_word * self.items
        self.words = ceil_div(self.beats, per_word)
        self.longest_load = step * (channels + single_port * LONGEST_WAIT * self.words)
        self.channel = Counter(channels)
        self.bit = Counter(self.ram_width)
        self.written = Counter(self.capacity * self.words)
        self.beat = Counter(per_word)
        self.fill = window * channels - 1
        self.load = step * channels
        super().__init__(1, self.items)

    def _densest(self) -> int:
        """The beats in a word that take the fewest single-port RAMs."""

        def rams(per_word: int) -> int:
            depth = self.capacity * ceil_div(self.beats, per_word)
            return ceil_div(depth, SPRAM_DEPTH) * ceil_div(per_word * self.items, SPRAM_WIDTH)

        choices = (max(2, side * SPRAM_WIDTH // self.items) for side in range(1, 5))
        return min((min(per_word, self.beats) for per_word in choices), key=rams)

    @property
    def own_cost(self) -> Cost:
        depth = self.written.count
        counts = bits_for(self.capacity) + 1
        address = bits_for(depth)
        banks = ceil_div(depth, SPRAM_DEPTH)
        luts = 16 + (1.7 + self.single_port) * address + (3 + 0.7 * (banks - 1)) * self.ram_width
        store = Ram(depth, self.ram_width, self.ram_width, self.single_port)
        return Cost(luts, 2 * (address + counts), address, (store,))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        m.submodules.store = store = ram(self.ram_width, self.written.count, huge=self.single_port)
        write = store.write_port()
        read = store.read_port()
        address = self._read(m, read)
        blocked = read.en if self.single_port else 0

        accepted = wire(m, self.i.valid & self.i.ready, "accepted")
        instant_done = wire(m, accepted & self.channel.last, "instant_done")
        word = Signal(self.ram_width, reset_less=True)
        pending = Signal()
        place = wire(m, (self.i.ready << self.bit.value)[: self.ram_width], "place")
        m.d.sync += [
            word.eq(word & ~place | self.i.payload.replicate(self.ram_width) & place),
            pending.eq(instant_done | accepted & self.bit.last | pending & blocked),
        ]
        m.d.comb += [
            self.channel.step.eq(accepted),
            self.bit.step.eq(accepted),
            self.bit.clear.eq(instant_done),
            self.written.step.eq(write.en),
            write.en.eq(pending & ~blocked),
            write.data.eq(word),
            write.addr.eq(Mux(blocked, address, self.written.value)),
            read.addr.eq(write.addr if self.single_port else address),
        ]

        # Each count is offset so that its top bit is the answer.
        bits = bits_for(self.capacity)
        held = Signal(bits + 1, init=(1 << bits) - self.capacity)
        unclaimed = Signal(bits + 1, init=(1 << bits) - self.window)
        for count, less in ((held, self.rewind & self.release), (unclaimed, self.take)):
            change = Mux(delayed(m, less), instant_done - self.step, instant_done)
            m.d.sync += count.eq(count + wire(m, change, "change"))
        m.d.comb += [
            self.i.ready.eq(~held[-1] & ~(pending & blocked)),
            self.available.eq(unclaimed[-1]),
        ]
        return m

    def _read(self, m: Module, read: Any) -> Signal:
        """Step through the window, and return the address to read."""
        depth = self.written.count
        stride = self.step * self.words
        m.d.comb += [self.beat.step.eq(self.advance), self.beat.clear.eq(self.align)]
        m.d.comb += read.en.eq(delayed(m, self.advance & self.beat.first))

        address = Signal(bits_for(depth))
        following = Signal(bits_for(depth))
        wraps = registered(m, following >= depth - stride, "wraps")
        start = Signal.like(following, name="start")
        release = delayed(m, self.release)
        with m.If(delayed(m, self.take)):
            m.d.sync += start.eq(following)
            m.d.sync += following.eq(following + Mux(wraps, stride - depth, stride))
        with m.If(delayed(m, self.rewind)):
            m.d.sync += address.eq(Mux(release, following, start))
        with m.Elif(read.en):
            m.d.sync += address.eq(Mux(address == depth - 1, 0, address + 1))

        # Single-port RAM loses its output at a write, so the word is copied at once.
        beats = Signal(self.ram_width, reset_less=True)
        m.d.sync += beats.eq(Mux(delayed(m, read.en), read.data, beats >> self.items))
        m.d.comb += self.word.eq(beats[: self.items])
        return address
