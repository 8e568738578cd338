"""N-grams of the letters in a line."""

from functools import reduce
from operator import xor
from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.encoders.text import TextNgram

from ..block import Block, bits_for, ceil_div, delayed, registered
from ..control.slicing import Slicing
from ..cost import Cost
from ..lookup.vector_rom import VectorRom


class LetterGrams(Block):
    """For ``items`` consecutive ``letters`` a clock, one slice of the N-gram that ends in each.

    A letter's vector is read once, with the dimensions that its rotations need, and bound into the
    N-grams that it will be part of. ``more`` says that the next clock's letters continue these.
    With ``tie``, which must not follow ``more``, row 0 is the tie vector and the slice ends; it is
    the ``final`` one or not. Latency: 3 clocks, and then the XORs.
    """

    latency = 1 + VectorRom.latency

    def __init__(self, text: TextNgram, slicing: Slicing, items: int) -> None:
        self.n, self.lanes, self.tie_offset = text.n, slicing.lanes, text.alphabet
        letters = list(text.vectors)
        self.roms = [
            VectorRom(letters if row else [*letters, text.tie_vector], slicing, reach=text.n - 1)
            for row in range(items)
        ]
        super().__init__(
            {
                "letters": In(data.ArrayLayout(bits_for(text.alphabet), items)),
                "more": In(1),
                "tie": In(1),
                "final": In(1),
                "rows": Out(data.ArrayLayout(self.lanes, items)),
            }
        )

    @property
    def parts(self) -> dict[str, Block]:
        return {f"rom{row}": rom for row, rom in enumerate(self.roms)}

    @property
    def own_cost(self) -> Cost:
        # The last two inputs of a row's XOR are free in the majority's first LUT.
        items = len(self.roms)
        rows = sum(ceil_div(max(0, min(row + 2, self.n) - 3), 3) for row in range(items))
        begun = sum(max(1, ceil_div(min(items, ages - 1), 3)) for ages in range(1, self.n))
        offsets = items * bits_for(self.tie_offset + 1)
        return Cost(luts=self.lanes * (rows + begun), registers=offsets + 5)

    def elaborate(self, platform: Any) -> Module:
        m, n, items = self.module(), self.n, len(self.roms)
        end, final = delayed(m, self.tie), delayed(m, self.final)
        begun = [Signal(self.lanes, reset_less=True, name=f"begun{age}") for age in range(n - 1)]
        terms: list[list[Any]] = [[gram] for gram in begun] + [[] for _ in range(items)]
        for row, rom in enumerate(self.roms):
            offset = self.letters[row] if row else Mux(self.tie, self.tie_offset, self.letters[0])
            m.d.comb += [
                rom.offset.eq(registered(m, offset, "offset")),
                rom.end.eq(end),
                rom.final.eq(final),
            ]
            for age in range(n):
                terms[row + age].append(rom.bits[n - 1 - age :][: self.lanes])
        grams = [reduce(xor, each) for each in terms]
        more = delayed(m, self.more, self.latency)
        m.d.comb += [self.rows[row].eq(grams[row]) for row in range(items)]
        m.d.sync += [gram.eq(Mux(more, grams[items + age], 0)) for age, gram in enumerate(begun)]
        return m
