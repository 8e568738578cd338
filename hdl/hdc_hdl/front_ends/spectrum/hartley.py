"""One row of the Hartley transform, on one multiplier."""

from typing import Any

from amaranth import Module, Mux, Signal, signed
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.hartley import TABLE_BITS, Hartley

from ...block import Block, bits_for, delayed, ram, registered, wire
from ...cost import Cost, Ram

ENTRY = signed(TABLE_BITS + 2)


class HartleyRow(Block):
    """After ``clear``, each ``step`` adds the next clock's ``sample`` times its entry in ``row``.

    ``value`` is the rounded sum, ``latency`` clocks after the last step.
    """

    latency = 4

    def __init__(self, transform: Hartley) -> None:
        self.transform = transform
        super().__init__(
            {
                "clear": In(1),
                "step": In(1),
                "row": In(bits_for(transform.length)),
                "sample": In(signed(transform.bits)),
                "value": Out(signed(transform.row_bits)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        bits, length = len(self.row), self.transform.length
        phase = Cost(adders=bits) if length == 1 << bits else Cost(luts=bits, adders=2 * bits)
        total = Cost(luts=4, adders=len(self.value) + self.transform.shift, multipliers=1)
        return phase + total + Cost(rams=(Ram(length, ENTRY.width),))

    def elaborate(self, platform: Any) -> Module:
        m, length, shift = Module(), self.transform.length, self.transform.shift
        m.submodules.table = table = ram(ENTRY, length, self.transform.table.tolist())
        read, phase = table.read_port(), Signal(len(self.row), reset_less=True)
        m.d.comb += read.addr.eq(phase)
        ahead = wire(m, phase + self.row, "ahead")
        if length < 1 << len(phase):
            beyond = wire(m, (ahead - length)[: len(ahead)], "beyond")
            ahead = Mux(beyond[-1], ahead, beyond)
        with m.If(self.clear | self.step):
            m.d.sync += phase.eq(Mux(self.clear, 0, ahead))

        sample = registered(m, self.sample, "sample").as_signed()
        entry = registered(m, read.data, "entry").as_signed()
        product = registered(m, sample * entry, "product").as_signed()
        total = Signal(len(self.value) + shift, reset_less=True)
        with m.If(self.clear | delayed(m, self.step, self.latency - 1)):
            m.d.sync += total.eq(Mux(self.clear, 1 << shift - 1, total + product))
        m.d.comb += self.value.eq(total[shift:])
        return m
