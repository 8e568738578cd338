"""Item vectors that are looked up at random."""

from typing import Any

from amaranth import Module, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.vectors import item_memory as reference

from ..block import Block, bits_for, ram
from ..control.counter import Counter
from ..control.slicing import Slicing
from ..cost import Cost, Ram
from .item_memory import ItemMemory


class CodeTable(Block):
    """One slice of all items of ``memory`` but the last, in one RAM for each of ``ports`` look-ups.

    ``start`` fills the table in the ``size`` clocks that follow. From then until the next start,
    ``spare`` is the last item, and ``vectors`` are the items that ``codes`` named a clock before.
    ``end`` leaves the slice at ``position``.
    """

    latency = 1

    def __init__(self, memory: reference.ItemMemory, slicing: Slicing, ports: int) -> None:
        self.size, self.lanes, self.ports = memory.count - 1, slicing.lanes, ports
        self.item_memory = ItemMemory(memory, slicing, 1)
        self.filled = Counter(self.size)
        super().__init__(
            {
                "start": In(1),
                "end": In(1),
                "position": In(slicing.position()),
                "codes": In(data.ArrayLayout(bits_for(self.size), ports)),
                "vectors": Out(data.ArrayLayout(self.lanes, ports)),
                "spare": Out(self.lanes),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=2, rams=(Ram(self.size, self.lanes, self.lanes),) * self.ports)

    def elaborate(self, platform: Any) -> Module:
        m, memory, filling = self.module(), self.item_memory, Signal()
        m.d.sync += filling.eq(self.start | filling & ~self.filled.last)
        m.d.comb += [
            self.filled.step.eq(filling),
            memory.step.eq(self.start | filling),
            memory.restart.eq(self.start),
            memory.end.eq(self.end),
            memory.position.eq(self.position),
            self.spare.eq(memory.vectors[0]),
        ]
        for port in range(self.ports):
            m.submodules[f"table{port}"] = table = ram(self.lanes, self.size)
            write, read = table.write_port(), table.read_port()
            m.d.comb += [
                write.en.eq(filling),
                write.addr.eq(self.filled.value),
                write.data.eq(memory.vectors[0]),
                read.addr.eq(self.codes[port]),
                self.vectors[port].eq(read.data),
            ]
        return m
