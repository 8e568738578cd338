"""The encoder for lines of text: ``majority(N-gram, over the line)``."""

from dataclasses import replace
from functools import reduce
from operator import xor
from typing import Annotated

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In

from hdc_reference.encoders.text import TextNgram
from hdc_reference.errors import InputError

from ..block import Block
from ..buffers.line_buffer import LineBuffer
from ..config import Config
from ..control.slicing import Slicing
from ..cost import Cost
from ..integers import bits_for, ceil_div
from ..logic import delayed, registered
from ..rom.vector_rom import VectorRom, most_copies
from ..timing import Lines
from ..vectors.xor_majority import Bundle
from .engine import Engine
from .source import VectorSource

LONGEST = 65_536
"""Symbols in the longest line that a core can be made for."""


class TextEncoder(Engine):
    """Takes one letter a clock up to ``last``, and bundles ``config.items`` N-grams a clock.

    Parameters and ports are those of :class:`Encoder`. ``period`` and ``timing`` are those of the
    shortest line, and ``timing.lines`` gives the rest.
    """

    buffer: LineBuffer
    source: "LetterGrams"
    truncates = True

    def __init__(self, reference: TextNgram, config: Config, min_period: int = 1) -> None:
        if reference.limit > LONGEST:
            raise InputError(
                f"the model takes lines of {reference.limit:,} letters, and a core holds "
                f"{LONGEST:,} at most; train with a lower --max-length"
            )
        # A slice reads the line, idles if that was too quick for the search, and closes with a
        # beat for the tie vector and a clock of rest.
        reading = max(1, min_period - 2)
        self.buffer = LineBuffer(bits_for(reference.alphabet), config.items, reference.limit)
        self.source = LetterGrams(reference, self.buffer, config.lanes, reading + 1)
        super().__init__(reference, config, min_period)
        lines = Lines(reference.limit, config.items, self.slicing.count, reading)
        self.timing = replace(self.timing, lines=lines)

    @classmethod
    def most_items(cls, reference: TextNgram) -> int:
        """Most lines are short, and each item has its own ROM of the letters."""
        return min(reference.limit, 8, most_copies(reference.alphabet, reference.width))

    @property
    def own_cost(self) -> Cost:
        return Cost(registers=self.bundled_at)

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        m.d.comb += [
            self.source.at_end.eq(self.buffer.at_end),
            self.source.final_item.eq(self.buffer.final_item),
            self.sequencer.stretch.eq(self.source.advance),
            self.truncated.eq(delayed(m, self.buffer.truncated, self.bundled_at)),
        ]
        return m


class LetterGrams(VectorSource):
    """For each letter of a word, the N-gram that ends in it as the key. There is no value.

    A letter's vector is read once, with the dimensions that its rotations need, and bound into all
    the N-grams that it will be part of. On a slice's last beat, row 0 is the tie vector.

    Parameters:
        text: The reference encoder.
        buffer: Holds the line.
        lanes: Dimensions in a slice.
        beats: The fewest in a slice. The sequencer must be stretched while ``advance`` is high.

    Ports, beside those of :class:`VectorSource`:
        at_end, final_item (in): From the :class:`LineBuffer`.

    The latency is 4 clocks.
    """

    at_end: Annotated[Signal, In(1)]
    final_item: Signal

    latency = 2 + VectorRom.latency

    def __init__(self, text: TextNgram, buffer: LineBuffer, lanes: int, beats: int) -> None:
        self.n = text.n
        self.tie_offset = text.alphabet
        slicing = Slicing.whole(text.width, lanes)
        letters = list(text.vectors)
        bundle = Bundle(buffer.items, text.limit)
        self.roms = [
            VectorRom(letters if row else [*letters, text.tie_vector], slicing, reach=text.n - 1)
            for row in range(buffer.items)
        ]
        super().__init__(buffer, slicing, bundle, 1, beats, final_item=In(bits_for(buffer.items)))

    @property
    def parts(self) -> dict[str, Block]:
        return {f"rom{row}": rom for row, rom in enumerate(self.roms)}

    @property
    def own_cost(self) -> Cost:
        # The last two inputs of a row's XOR are free in the majority's first LUT.
        items = len(self.roms)
        rows = sum(ceil_div(max(0, min(row + 2, self.n) - 3), 3) for row in range(items))
        begun = sum(max(1, ceil_div(min(items, ages - 1), 3)) for ages in range(1, self.n))
        waiting = items * bits_for(self.tie_offset + 1) + (items + 2) * self.latency + 5
        return Cost(self.slicing.lanes * (rows + begun) + 2 * items + self.n, registers=waiting)

    def elaborate(self, platform: object) -> Module:
        m, ticks = self.pipeline()
        n = self.n
        items = len(self.roms)
        lanes = self.slicing.lanes
        reading = self.tick.first | delayed(m, self.advance)
        m.d.comb += self.advance.eq(reading & ~self.at_end)
        m.d.comb += self.present.eq(delayed(m, self._whole_grams(m, reading), self.latency - 1))
        begun = [Signal(lanes, reset_less=True, name=f"begun{age}") for age in range(n - 1)]
        terms: list[list[Value]] = [[gram] for gram in begun]
        terms += [[] for _ in range(items)]
        for row, (rom, letter) in enumerate(zip(self.roms, self.word, strict=True)):
            offset = letter if row else Mux(ticks[1].last, self.tie_offset, letter)
            m.d.comb += rom.offset.eq(registered(m, offset, "offset"))
            m.d.comb += [rom.end.eq(ticks[2].end), rom.final.eq(ticks[2].slice.final)]
            for age in range(n):
                terms[row + age].append(rom.bits[n - 1 - age :][:lanes])
        grams = [reduce(xor, each) for each in terms]
        more = delayed(m, self.advance, self.latency)
        m.d.comb += self.keys.eq(Cat(grams[:items]))
        m.d.sync += [gram.eq(Mux(more, grams[items + age], 0)) for age, gram in enumerate(begun)]
        return m

    def _whole_grams(self, m: Module, reading: Value) -> Value:
        """A clock after a word is read, its rows that end a whole N-gram or the line."""
        early = Signal(self.n - 1, init=(1 << self.n - 1) - 1)
        final = self.final_item
        items = len(self.roms)
        m.d.sync += early.eq(Mux(self.advance, early >> items, early.init))
        whole = ~Cat(early, Const(0, items))[:items]
        ending = Cat((final == row) | whole[row] & (final > row) for row in range(items))
        return registered(m, Mux(reading, Mux(self.at_end, ending, whole), 0), "present")
