"""Labels on their way from the input to the start of their samples."""

from typing import Any

from amaranth import Cat, Module, Signal
from amaranth.lib import data
from amaranth.lib.fifo import SyncFIFO
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, wire
from ..cost import Cost
from ..signatures import LABEL_BITS, TRAIN_BIT, WORD_BITS
from .layout import BUNDLE_BIT, CLOSE_BIT


def lesson(classes: int) -> data.StructLayout:
    """What ``tuser`` said of a sample. A ``bad`` label is beyond the classes.

    A sample is ``marked`` to be bundled or, in a clustering, to close the pass.
    """
    return data.StructLayout({"train": 1, "marked": 1, "bad": 1, "label": bits_for(classes)})


class LabelQueue(Block):
    """Keeps the ``user`` of each sample's last word, for up to ``depth`` samples.

    The first sample has ``words[0]`` words and the others ``words[1]``; with no ``words``, ``last``
    ends each. A word may be ``accepted`` while there is ``room``. ``o`` shows the oldest lesson
    from the clock after it came, until ``take``. With no ``classes`` there are no labels, but
    passes.
    """

    latency = 1

    def __init__(self, classes: int, words: tuple[int, int] | None, depth: int) -> None:
        self.classes, self.words, self.depth = classes, words, depth
        inputs = {name: In(1) for name in ("accepted", "last", "take")}
        super().__init__(
            {**inputs, "user": In(WORD_BITS), "room": Out(1), "o": Out(lesson(classes))}
        )

    @property
    def own_cost(self) -> Cost:
        bits = self.depth * (3 + bits_for(self.classes))
        counting = bits_for(max(self.words)) if self.words else 0
        luts = 10 + 0.7 * bits + self.depth + 4 * bits_for(self.depth) + counting / 3
        return Cost(luts, adders=counting, registers=bits)

    def elaborate(self, platform: Any) -> Module:
        m, user = Module(), self.user
        m.submodules.fifo = fifo = SyncFIFO(width=len(self.o.as_value()), depth=self.depth)
        label, bits = user[:LABEL_BITS], len(self.o.label)
        said = Cat(user[TRAIN_BIT], user[CLOSE_BIT])
        if self.classes:
            bad = label[bits:].any() | (label[:bits] >= self.classes)
            said = Cat(user[TRAIN_BIT], user[BUNDLE_BIT], bad, label[:bits])
        m.d.comb += [
            fifo.w_data.eq(said),
            fifo.w_en.eq(self.accepted & self._ends_sample(m)),
            fifo.r_en.eq(self.take),
            self.room.eq(fifo.w_rdy),
            self.o.eq(fifo.r_data),
        ]
        return m

    def _ends_sample(self, m: Module) -> Any:
        if self.words is None:
            return self.last
        # Counting down to -1 makes the sign bit the flag.
        first, others = (count - 2 for count in self.words)
        left = Signal(range(-1, max(self.words)), init=first)
        ends = wire(m, left[-1], "ends")
        with m.If(self.accepted & ends):
            m.d.sync += left.eq(others)
        with m.Elif(self.accepted):
            m.d.sync += left.eq(left - 1)
        return ends
