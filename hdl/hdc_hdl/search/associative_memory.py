"""The associative memory: prototypes, and the search for the nearest."""

from collections.abc import Sequence
from typing import Any

from amaranth import Module
from amaranth.lib.wiring import In, Out, connect, flipped

from hdc_reference.samples import Array

from ..block import Block
from ..signatures import BUS, results, slices
from .hamming import Hamming
from .layout import Layout
from .nearest import Nearest
from .prototype_store import PrototypeStore
from .tally import Tally
from .word_cutter import WordCutter


class AssociativeMemory(Block):
    """Compares a query, slice by slice, with ``prototypes``: one word of one slot each clock.

    Slices must be ``layout.chunks * layout.slots`` clocks apart, and queries ``slots + 1``. The
    first distance is on ``o`` ``latency`` clocks after the final slice. ``bus`` reads and writes
    the prototypes between searches.
    """

    def __init__(self, layout: Layout, prototypes: Array, slot_class: Sequence[int]) -> None:
        self.layout = layout
        self.cutter = WordCutter(layout)
        self.store = PrototypeStore(layout, prototypes)
        self.hamming = Hamming(layout.word_lanes)
        self.tally = Tally(layout.slots, len(self.hamming.o.distance), layout.slicing.width)
        self.nearest = Nearest(slot_class, self.tally.width)
        stages = (self.cutter, self.hamming, self.tally, self.nearest)
        self.latency = (layout.chunks - 1) * layout.slots + sum(stage.latency for stage in stages)
        super().__init__(
            {
                "i": In(slices(layout.slicing.lanes)),
                "o": Out(results(len(self.nearest.o.data))),
                "bus": In(BUS),
                **self.more_ports,
            }
        )

    @property
    def more_ports(self) -> dict[str, Any]:
        return {}

    def elaborate(self, platform: Any) -> Module:
        m = self.module()
        connect(m, flipped(self.i), self.cutter.i)
        self.serve(m)
        connect(m, self.cutter.o, self.hamming.i)
        self.add_up(m)
        connect(m, self.nearest.o, flipped(self.o))
        m.d.comb += [
            self.store.row.eq(self.cutter.row),
            self.hamming.prototype.eq(self.store.word),
            self.nearest.valid.eq(self.tally.valid),
            self.nearest.distance.eq(self.tally.distance),
        ]
        return m

    def serve(self, m: Module) -> None:
        """Answer ``bus``."""
        connect(m, flipped(self.bus), self.store.bus)

    def add_up(self, m: Module) -> None:
        """Feed the tally. Another kind of search puts its own stage in between."""
        connect(m, self.hamming.o, self.tally.i)
