"""The lanes of an encoder that tables define: look the terms up, bind, and bundle."""

from functools import reduce
from operator import xor
from typing import Any

import numpy as np
from amaranth import Cat, Const, Module, Mux
from amaranth.lib import data
from amaranth.lib.wiring import In, Out, connect, flipped

from hdc_reference.encoders.lookup.base import Lookup, Term
from hdc_reference.vectors.algebra import votes
from hdc_reference.vectors.continuous_item_memory import ScatteredItemMemory

from ..block import Block, bits_for, ceil_div, delayed, registered
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..cost import Cost
from ..signatures import slices
from ..vectors.binder import Binder
from ..vectors.bundling.majority import Majority
from ..vectors.bundling.variable_majority import VariableMajority
from ..vectors.continuous_item_memory import ContinuousItemMemory
from .scattered_levels import ScatteredLevels
from .term import TermReader


def lookup_votes(lookup: Lookup, items: int) -> int:
    """Places in one bundle. The tie vector takes the last, if there are more than items.

    Where items may be missing, it has a beat of its own.
    """
    if lookup.sparse:
        return ceil_div(lookup.count, items) * items + 1
    return votes(lookup.count, lookup.tie)[0]


class LookupLanes(Block):
    """One slice of ``lookup``'s bundle for each slice of ``sequencer``'s ticks.

    ``values`` are the tick's ``items`` values, one clock after ``tick``. ``o`` is valid ``latency``
    clocks after the last tick. A sparse ``lookup`` needs one clock of rest after each slice.
    """

    def __init__(self, lookup: Lookup, slicing: Slicing, items: int, sequencer: Sequencer) -> None:
        self.lookup, self.slicing, self.items = lookup, slicing, items
        lanes, cast = slicing.lanes, lookup_votes(lookup, items)
        self.tie_row = (cast - 1) % items if cast > lookup.count else None
        self.readers = [self._readers(row) for row in range(items)]
        self.reading = max(reader.latency for row in self.readers for reader in row)
        self.levels: ScatteredLevels | ContinuousItemMemory | None = None
        if isinstance(lookup.thermometer, ScatteredItemMemory):
            self.levels = ScatteredLevels(lookup.thermometer, slicing, items)
        elif lookup.thermometer is not None:
            self.levels = ContinuousItemMemory(lookup.alphabet, items)
        self.majority: Majority | VariableMajority
        if lookup.sparse:
            self.majority = VariableMajority(lanes, items, lookup.count)
        else:
            self.binder = Binder(lanes, items, cast)
            self.majority = Majority(lanes, items, cast, votes(lookup.count, lookup.tie)[1])
        self.rows_at = 1 + self.reading + (0 if lookup.sparse else Binder.latency)
        self.latency = self.rows_at + self.majority.latency
        super().__init__(
            {
                "tick": In(sequencer.tick.shape()),
                "values": In(data.ArrayLayout(bits_for(lookup.alphabet), items)),
                "o": Out(slices(lanes)),
            }
        )

    @property
    def parts(self) -> dict[str, Block]:
        readers = {
            f"row{row}_term{term}": reader
            for row, terms in enumerate(self.readers)
            for term, reader in enumerate(terms)
        }
        return {**super().parts, **readers}

    @property
    def own_cost(self) -> Cost:
        flags = (self.levels is not None) + self.lookup.sparse
        waiting = 3 * self.rows_at + flags * self.items * self.reading + bits_for(self.lookup.count)
        if isinstance(self.levels, ScatteredLevels):
            request = self.items * (self.levels.width - 1) + bits_for(self.slicing.count)
            waiting += request * (self.reading - self.levels.latency)
        return Cost(luts=2 * self.items * self.lookup.sparse, registers=waiting)

    def elaborate(self, platform: Any) -> Module:
        m, majority = self.module(), self.majority
        ticks = [self.tick]
        for _ in range(self.rows_at):
            ticks.append(delayed(m, ticks[-1]))
        flips = self._flips(m, ticks)
        for row in range(self.items):
            terms = [self._read(m, reader, row, ticks[1]) for reader in self.readers[row]]
            bound, flip = reduce(xor, terms, 0), flips[row]
            if self.lookup.sparse:
                m.d.comb += majority.rows[row].eq(bound ^ flip)
            else:
                m.d.comb += [self.binder.a[row].eq(bound), self.binder.b[row].eq(flip)]
        if self.lookup.sparse:
            m.d.comb += majority.present.eq(self._present(m))
        else:
            m.d.comb += [self.binder.last.eq(ticks[-2].last), majority.rows.eq(self.binder.rows)]
        m.d.comb += [majority.valid.eq(ticks[-1].valid), majority.last.eq(ticks[-1].last)]
        connect(m, majority.o, flipped(self.o))
        return m

    def _readers(self, row: int) -> list[TermReader]:
        """In the tie vector's row, the first term gives that vector and any other zeros."""
        lookup, ties = self.lookup, row == self.tie_row
        terms, positions = lookup.terms, np.arange(row, lookup.count, self.items)
        if not len(positions):
            positions = np.zeros(1, int)
            terms = (Term(lookup.tie_vector[None], positions, positions),) if ties else ()
        spares = [lookup.tie_vector, *[np.zeros(lookup.dim, np.uint8)] * len(terms)]
        return [
            TermReader(term, positions, lookup.alphabet, self.slicing, spare if ties else None)
            for term, spare in zip(terms, spares, strict=False)
        ]

    def _read(self, m: Module, reader: TermReader, row: int, tick: Any) -> Any:
        """A quicker reader is asked later: requests are narrower than answers."""
        request = {"beat": tick.beat, "value": self.values[row], "tie": tick.last}
        request |= {"end": tick.end, "final": tick.slice.final}
        for name, value in request.items():
            m.d.comb += reader.i[name].eq(delayed(m, value, self.reading - reader.latency))
        return reader.bits

    def _flips(self, m: Module, ticks: list[Any]) -> Any:
        """For each row, this slice of its level vector. What waits for the terms is narrow."""
        levels, lanes = self.levels, self.slicing.lanes
        if levels is None:
            return [Const(0, lanes)] * self.items
        tie = 0 if self.tie_row is None else 1 << self.tie_row
        wait = self.reading - levels.latency
        if isinstance(levels, ScatteredLevels):
            m.d.comb += [
                levels.index.eq(ticks[wait].slice.index),
                levels.values.eq(delayed(m, self.values, wait)),
                levels.blank.eq(Mux(ticks[1 + wait].last, tie, 0)),
            ]
            return levels.rows
        block = registered(m, ticks[0].slice.block + int(self.lookup.sparse), "block")
        m.d.comb += [
            levels.values.eq(self.values),
            levels.block.eq(block),
            levels.blank.eq(Mux(ticks[1].last, tie, 0)),
        ]
        return [bit.replicate(lanes) for bit in delayed(m, levels.bits, wait)]

    def _present(self, m: Module) -> Any:
        """The rows that hold an item. The last word is read as the tie vector's tick comes in."""
        in_last_word = (2 << (self.lookup.count - 1) % self.items) - 1
        exists = Mux(self.tick.last, in_last_word, (1 << self.items) - 1)
        present = Cat(value.any() for value in self.values) & exists
        return delayed(m, registered(m, present, "present"), self.reading - 1)
