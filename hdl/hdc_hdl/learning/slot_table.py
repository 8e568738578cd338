"""Two flags for each slot."""

from typing import Any

from amaranth import Cat, Module, Mux
from amaranth.lib.wiring import In, Out

from hdc_reference.samples import Array

from ..block import Block, bits_for, delayed, ram
from ..cost import Cost, Ram
from ..signatures import BUS
from .layout import TABLE_BIT, LearningLayout


class SlotTable(Block):
    """``unset`` and ``empty`` are the flags of the ``slot`` named a clock earlier.

    The ``vacant`` slots start empty. ``write`` replaces the flags by ``flags``. A request on
    ``bus`` is answered after two clocks. A reset changes no flag.
    """

    latency = 1

    def __init__(self, layout: LearningLayout, vacant: Array) -> None:
        self.layout, self.vacant, self.width = layout, vacant, 1 + layout.grows
        super().__init__(
            {
                "slot": In(bits_for(layout.slots)),
                "unset": Out(1),
                "empty": Out(1),
                "write": In(1),
                "flags": In(2),
                "bus": In(BUS),
            }
        )

    @property
    def own_cost(self) -> Cost:
        slots = self.layout.slots
        return Cost(12 + bits_for(slots), registers=2, rams=(Ram(slots, self.width, self.width),))

    def elaborate(self, platform: Any) -> Module:
        m, layout, bus = Module(), self.layout, self.bus
        init = layout.table(self.vacant, layout.starts_unset)
        m.submodules.table = table = ram(self.width, layout.slots, init.tolist())
        write, read = table.write_port(), table.read_port()
        hosting = delayed(m, bus.valid)
        low, high = bus.addr[: len(self.slot)], bus.addr[len(self.slot) : TABLE_BIT]
        asked = bus.valid & ~hosting
        stores = delayed(m, asked & bus.write & (high == 0) & (low < layout.slots))
        m.d.comb += [
            read.addr.eq(Mux(hosting, low, self.slot)),
            write.addr.eq(read.addr),
            write.data.eq(Mux(hosting, bus.wdata, self.flags)),
            write.en.eq(self.write | stores),
            Cat(self.unset, self.empty).eq(read.data),
            bus.ready.eq(delayed(m, asked, 2)),
            bus.rdata.eq(read.data),
        ]
        return m
