"""One term of one row: a vector looked up and rotated."""

from typing import Any

import numpy as np
from amaranth import Module, Mux
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.encoders.lookup.base import BY_VALUE, Term
from hdc_reference.samples import Array
from hdc_reference.vectors.algebra import permute

from ..block import Block, bits_for, delayed, registered
from ..control.slicing import Slicing
from ..cost import Cost
from .shifter import Shifter
from .table import Table
from .vector_rom import VectorRom


class TermReader(Block):
    """The current slice of ``term`` for the item at ``positions[beat]``, which holds ``value``.

    With ``tie`` it gives the vector ``spare`` instead. ``end`` and ``final`` leave the slice, as in
    :class:`VectorRom`. The ROM holds only the vectors that these positions use, already rotated by
    what all their shifts have in common. ``bits`` follow ``i`` by ``latency`` clocks.
    """

    def __init__(
        self, term: Term, positions: Array, alphabet: int, slicing: Slicing, spare: Array | None
    ) -> None:
        self.term, self.has_spare = term, spare is not None
        index, shift = term.choose(positions, np.arange(alphabet))
        used, index = np.unique(index, return_inverse=True)
        least = int(shift.min())
        slices, places = np.divmod(shift - least, slicing.lanes)
        vectors = [term.vectors[number] for number in used]
        if spare is not None:
            vectors.append(permute(spare, -least))
        reach, lead = int(places.max()), int(slices.max())
        self.spare_offset = (lead + 1) * len(vectors) - 1

        self.index, self.places = Table(index), Table(places)
        self.slices = Table((lead - slices) * len(vectors))
        self.rom = VectorRom(vectors, slicing, least, reach, lead)
        self.shifter = Shifter(slicing.lanes, reach, self.places.used)
        self.latency = Table.latency + 1 + self.rom.latency + self.shifter.latency
        request = {"beat": bits_for(len(positions)), "value": bits_for(alphabet)}
        request |= {"tie": 1, "end": 1, "final": 1}
        super().__init__({"i": In(data.StructLayout(request)), "bits": Out(slicing.lanes)})

    @property
    def own_cost(self) -> Cost:
        offset = self.spare_offset.bit_length()
        return Cost(luts=offset, registers=2 + 3 * len(self.shifter.levels))

    def elaborate(self, platform: Any) -> Module:
        m, i, rom, term = self.module(), self.i, self.rom, self.term
        shift_key = i.value if term.shift is BY_VALUE else i.beat
        tie = delayed(m, i.tie) if self.has_spare else 0
        offset = Mux(tie, self.spare_offset, self.index.value + self.slices.value)
        places = Mux(tie, 0, self.places.value)
        for _ in range(1 + rom.latency):
            places = registered(m, places, "places")
        m.d.comb += [
            self.index.key.eq(i.value if term.index is BY_VALUE else i.beat),
            self.slices.key.eq(shift_key),
            self.places.key.eq(shift_key),
            rom.offset.eq(registered(m, offset, "offset")),
            rom.end.eq(delayed(m, i.end, 2)),
            rom.final.eq(delayed(m, i.final, 2)),
            self.shifter.i.eq(rom.bits),
            self.shifter.places.eq(places),
            self.bits.eq(self.shifter.o),
        ]
        return m
