"""The search of ``vote``: every feature chooses its own nearest slot."""

from typing import Any

from amaranth import Module, Signal
from amaranth.lib.wiring import In, Out, connect

from ..block import Block, delayed
from ..control.counter import Counter
from ..control.delay import Delay
from ..cost import Cost
from .associative_memory import AssociativeMemory
from .hamming import shares
from .layout import Layout
from .tally import Tally


class Ballot(Block):
    """Adds up the shares on ``i`` over each block of ``layout``, which is one feature. Then ``o``
    gives each slot a share of 1 if another slot was nearer, and of 0 if not.

    ``o`` follows the shares of a feature's last word by ``latency`` clocks.
    """

    def __init__(self, layout: Layout, share_bits: int) -> None:
        slicing, slots = layout.slicing, layout.slots
        self.tally = Tally(slots, share_bits, slicing.block)
        self.words, self.features = (
            Counter(slicing.per_block * layout.chunks),
            Counter(slicing.blocks),
        )
        self.arrived, self.judged = Counter(slots), Counter(slots)
        self.waiting = Delay(self.tally.width, slots + 1)
        self.latency = self.tally.latency + slots + 2
        super().__init__({"i": In(shares(share_bits)), "o": Out(shares(share_bits))})

    @property
    def own_cost(self) -> Cost:
        width = self.tally.width
        return Cost(luts=2 * width + 8, adders=2 * width, registers=2 * width + 2 * Tally.latency)

    def elaborate(self, platform: Any) -> Module:
        m, tally, arrived = self.module(), self.tally, self.arrived
        m.d.comb += [
            tally.i.valid.eq(self.i.valid),
            tally.i.distance.eq(self.i.distance),
            tally.i.first.eq(self.words.first),
            tally.i.last.eq(self.words.last),
            arrived.step.eq(self.i.valid),
            self.words.step.eq(self.i.valid & arrived.last),
            self.waiting.i.eq(tally.distance),
            self.waiting.step.eq(1),
        ]
        first = delayed(m, arrived.first, tally.latency)
        known = delayed(m, self.words.step & self.words.last, tally.latency + 1)
        so_far, least = (Signal(tally.width, name=n, reset_less=True) for n in ("so_far", "least"))
        with m.If(first | (tally.distance < so_far)):
            m.d.sync += so_far.eq(tally.distance)
        with m.If(known):
            m.d.sync += least.eq(so_far)

        judging = Signal()
        m.d.comb += [
            self.judged.step.eq(judging),
            self.features.step.eq(judging & self.judged.last),
        ]
        m.d.sync += [
            judging.eq(known | judging & ~self.judged.last),
            self.o.valid.eq(judging),
            self.o.first.eq(self.features.first),
            self.o.last.eq(self.features.last),
            self.o.distance.eq(self.waiting.o != least),
        ]
        return m


class VotingMemory(AssociativeMemory):
    """A slot's distance is the number of features that did not vote for it."""

    def __init__(self, layout: Layout, *contents: Any) -> None:
        super().__init__(layout, *contents)
        self.ballot = Ballot(layout, len(self.hamming.o.distance))
        self.latency += self.ballot.latency

    def add_up(self, m: Module) -> None:
        connect(m, self.hamming.o, self.ballot.i)
        connect(m, self.ballot.o, self.tally.i)
