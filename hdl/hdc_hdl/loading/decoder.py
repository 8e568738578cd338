"""The memory bus's address decoder, with the flag that says that the core holds a model."""

from typing import Annotated

from amaranth import Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..cost import Cost
from ..logic import registered, wire
from ..signatures import BUS, WORD_BITS, Bus
from .memory_map import FLAG, MemoryMap


class Decoder(Block):
    """Sends each bus request to the items, to the *loaded* flag or to the associative memory.

    Parameters:
        memory_map: The regions, and whether the flag starts at 0.

    Ports:
        bus (in): The requests. An address must come a clock before its ``valid``.
        items (out): Those for the items, with addresses that count from their first.
        memory (out): Those for any other address but the flag's.
        loaded (out): The flag, as :class:`MemoryMap` describes it. A reset leaves it as it is.

    Timing:
        The flag answers on the next clock. Other requests pass with no delay.
    """

    bus: Annotated[Bus, In(BUS)]
    items: Annotated[Bus, Out(BUS)]
    memory: Annotated[Bus, Out(BUS)]
    loaded: Annotated[Signal, Out(1)]

    def __init__(self, memory_map: MemoryMap) -> None:
        self.memory_map = memory_map
        super().__init__()

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=10 + WORD_BITS)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bus = self.bus
        items = self.items
        memory = self.memory
        bits = self.memory_map.region_bits
        stores_items = self.memory_map.items is not None
        clears = registered(m, bus.addr[bits:] == self.memory_map.clearing_region, "clears")
        to_items = clears & stores_items
        to_flag = registered(m, bus.addr[bits:] == FLAG, "to_flag")
        for target, chosen, address in (
            (items, to_items, bus.addr[:bits]),
            (memory, ~to_items & ~to_flag, bus.addr),
        ):
            m.d.comb += [
                target.valid.eq(bus.valid & chosen),
                target.write.eq(bus.write),
                target.addr.eq(address),
                target.wdata.eq(bus.wdata),
            ]
        flag = Signal(init=not self.memory_map.starts_empty, reset_less=True)
        answered = Signal()
        m.d.sync += answered.eq(bus.valid & to_flag & ~answered)
        with m.If(wire(m, bus.valid & bus.write & (clears | to_flag), "changes")):
            m.d.sync += flag.eq(to_flag & bus.wdata[0])
        m.d.comb += [
            bus.ready.eq(answered | items.ready | memory.ready),
            bus.rdata.eq(Mux(to_flag, flag, Mux(to_items, items.rdata, memory.rdata))),
            self.loaded.eq(flag),
        ]
        return m
