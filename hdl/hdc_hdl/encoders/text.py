"""The encoder for lines of text."""

from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal
from amaranth.lib.wiring import connect, flipped

from hdc_reference.encoders.text import TextNgram
from hdc_reference.errors import InputError

from ..block import bits_for, delayed, registered, wire
from ..config import Config
from ..control.counter import Counter
from ..control.slicing import Slicing
from ..cost import Cost
from ..lookup.vector_rom import most_copies
from ..ngram.letters import LetterGrams
from ..ngram.line_buffer import LineBuffer
from ..timing import Lines, Timing
from ..vectors.bundling.variable_majority import VariableMajority
from .base import Encoder

LONGEST = 65_536
"""Symbols in the longest line that a core can be made for."""

CLOSING = 2
"""Clocks at the end of each slice: the tie vector's, and the majority's free one."""


class TextEncoder(Encoder):
    """One symbol a clock in, up to ``last``; a slice out for every pass over the line.

    ``period`` and ``timing`` are those of the shortest line, and ``timing.lines`` gives the rest.
    """

    truncates = True

    def __init__(self, reference: TextNgram, config: Config, min_period: int = 1) -> None:
        if reference.limit > LONGEST:
            raise InputError(
                f"the model takes lines of {reference.limit:,} letters, and a core holds "
                f"{LONGEST:,} at most; train with a lower --max-length"
            )
        self.n, self.items = reference.n, config.items
        self.slicing = Slicing.whole(reference.width, config.lanes)
        self.period = max(min_period, 1 + CLOSING)
        self.buffer = LineBuffer(bits_for(reference.alphabet), config.items, reference.limit)
        self.slices, self.beats = Counter(self.slicing.count), Counter(self.period - CLOSING)
        self.grams = LetterGrams(reference, self.slicing, config.items)
        self.majority = VariableMajority(config.lanes, config.items, reference.limit)
        self.rows_at = 1 + self.grams.latency
        busy = self.slices.count * self.period
        lines = Lines(reference.limit, config.items, self.slices.count, self.beats.count)
        latency = busy - 1 + self.rows_at + self.majority.latency
        self.timing = Timing(0, 2, busy, latency, lines=lines)
        super().__init__(reference, config)

    @classmethod
    def most_items(cls, reference: TextNgram) -> int:
        """Most lines are short, and each item has its own ROM of the letters."""
        return min(reference.limit, 8, most_copies(reference.alphabet, reference.width))

    @property
    def own_cost(self) -> Cost:
        waiting = (self.items + 3) * self.rows_at + self.majority.latency
        return Cost(luts=12 + 2 * self.items + self.n, registers=waiting)

    def elaborate(self, platform: Any) -> Module:
        m, buffer, grams, majority = self.module(), self.buffer, self.grams, self.majority
        connect(m, flipped(self.i), buffer.i)
        connect(m, majority.o, flipped(self.o))
        reading, closing = self._sequence(m)
        more = wire(m, reading & ~buffer.at_end, "more")
        m.d.comb += [
            buffer.last.eq(self.last),
            buffer.take.eq(self.started),
            buffer.advance.eq(reading),
            grams.letters.eq(buffer.word),
            grams.more.eq(delayed(m, more)),
            grams.tie.eq(delayed(m, closing)),
            grams.final.eq(delayed(m, self.slices.last)),
            majority.rows.eq(grams.rows),
            majority.present.eq(delayed(m, self._whole_grams(m, more), self.rows_at - 1)),
            majority.valid.eq(delayed(m, reading | closing, self.rows_at)),
            majority.last.eq(delayed(m, closing, self.rows_at)),
            self.truncated.eq(delayed(m, buffer.truncated, self.rows_at + majority.latency)),
        ]
        return m

    def _sequence(self, m: Module) -> tuple[Any, Any]:
        """A slice reads the line, waits if that was too quick for the search, and closes."""
        reading = Signal()
        waiting = Signal()
        closing = Signal()
        free = Signal()
        ready, beats = Signal(init=1), self.beats
        read = wire(m, reading & self.buffer.at_end | waiting, "read")
        m.d.comb += [
            self.started.eq(self.buffer.available & ready & self.allow),
            beats.step.eq((reading | waiting) & ~beats.last),
            beats.clear.eq(closing),
            self.slices.step.eq(closing),
        ]
        m.d.sync += [
            reading.eq(self.started | free & ~ready | reading & ~self.buffer.at_end),
            waiting.eq(read & ~beats.last),
            closing.eq(read & beats.last),
            free.eq(closing),
            ready.eq(ready & ~self.started | closing & self.slices.last),
        ]
        return reading, closing

    def _whole_grams(self, m: Module, more: Any) -> Any:
        """A clock after a word is read, its rows that end a whole N-gram or the line."""
        early, final = Signal(self.n - 1, init=(1 << self.n - 1) - 1), self.buffer.final_item
        m.d.sync += early.eq(Mux(more, early >> self.items, early.init))
        whole = ~Cat(early, Const(0, self.items))
        rows = (
            Mux(more, whole[row], (final == row) | whole[row] & (final > row))
            for row in range(self.items)
        )
        return registered(m, Cat(rows), "present")
