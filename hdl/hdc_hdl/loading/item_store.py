"""The memory of stored item vectors and thresholds, with a port for the host."""

from typing import Annotated

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from hdc_reference.encoders.loadable import LoadableItems

from ..block import Block
from ..control.counter import Counter
from ..cost import Cost, Ram
from ..logic import wire
from ..ram import parted_ram
from ..signatures import ADDRESS_BITS, BUS, WORD_BITS, Bus
from ..wide_port import WidePort
from .item_layout import ItemLayout


class ItemStore(Block):
    """A wide RAM that is read row after row, round and round. A reset keeps its contents.

    Parameters:
        layout: How the items lie in the RAM, and which kind it is.
        contents: What it holds at power-up, unless it is SPRAM.
        spram_parts: If not 0, the most parts of a row that lie in SPRAM. Block RAM has the others.

    Ports:
        step (in): Reads the next row.
        row (out): The contents of that row.
        places (out): With sparse items, the current row of the wiring: a place for each bank.
        advance (in): Moves on to the wiring's next row. It runs ahead of ``step``.
        bus (in): Reads and writes 16-bit parts of rows; see :class:`WidePort`.

    Timing:
        ``row`` follows ``step``, and ``places`` follow ``advance``, by 1 clock. No request may come
        on ``bus`` while a sample is encoded.
    """

    step: Annotated[Signal, In(1)]
    row: Signal
    places: Signal
    advance: Annotated[Signal, In(1)]
    bus: Annotated[Bus, In(BUS)]

    latency = 1

    def __init__(self, layout: ItemLayout, contents: LoadableItems, spram_parts: int = 0) -> None:
        self.layout = layout
        self.contents = contents
        granularity = min(WORD_BITS, layout.width)
        first = min(layout.item_parts, spram_parts or layout.item_parts)
        self.rams = {"store": Ram(layout.rows, granularity * first, granularity, layout.spram)}
        if first < layout.item_parts:
            self.rams["overflow"] = Ram(
                layout.rows, granularity * (layout.item_parts - first), granularity
            )
        places = 0
        if (wiring := layout.wiring) is not None:
            places = wiring.banks * wiring.place_bits
            self.rams["wiring"] = Ram(layout.rows, places, wiring.place_bits)
            self.ahead = Counter(layout.rows)
        widest = max(each.granularity for each in self.rams.values())
        self.rows = Counter(layout.rows)
        self.port = WidePort(layout.parts, widest, ADDRESS_BITS - layout.row_bits)
        super().__init__({"row": Out(layout.width), "places": Out(places)})

    @property
    def own_cost(self) -> Cost:
        addressing = self.layout.row_bits * (3 if self.layout.wiring else 1)
        return Cost(luts=addressing, rams=tuple(self.rams.values()))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        layout = self.layout
        bus = self.bus
        port = self.port
        row = bus.addr[: layout.row_bits]
        read_at = dict.fromkeys(self.rams, wire(m, Mux(bus.valid, row, self.rows.value), "read_at"))
        if layout.wiring is not None:
            read_at["wiring"] = wire(m, Mux(bus.valid, row, self._next_row(m)), "wiring_at")
        image = layout.image(self.contents).reshape(layout.parts, layout.rows).T
        words = {}
        parts: list[Value] = []
        for name, size in self.rams.items():
            own = slice(len(parts), len(parts) + size.width // size.granularity)
            word = parted_ram(
                m,
                size,
                None if layout.spram else image[:, own],
                read_at=read_at[name],
                write_at=row,
                enables=port.enables[own],
                data=bus.wdata,
                name=name,
            )
            words[name] = word
            unused = Const(0, port.granularity - size.granularity)
            starts = range(0, size.width, size.granularity)
            parts += [Cat(word[at : at + size.granularity], unused) for at in starts]
        m.d.comb += [
            self.rows.step.eq(self.step),
            self.places.eq(words.pop("wiring", 0)),
            self.row.eq(Cat(words.values())),
            port.valid.eq(bus.valid),
            port.write.eq(bus.write),
            port.part.eq(bus.addr[layout.row_bits :]),
            port.row.eq(Cat(parts)),
            bus.ready.eq(port.ready),
            bus.rdata.eq(port.rdata),
        ]
        return m

    def _next_row(self, m: Module) -> Value:
        """The wiring's row of the next clock. Reading it now has it ready for the buffer then."""
        ahead = self.ahead
        m.d.comb += ahead.step.eq(self.advance)
        return Mux(self.advance, Mux(ahead.last, 0, ahead.value + 1), ahead.value)[
            : len(ahead.value)
        ]
