"""Squaring and adding up, one bit a clock."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, signed
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.hartley import Hartley

from ...block import Block, delayed, pick, registered, wire
from ...control.counter import Counter
from ...cost import Cost
from ..logarithm import Logarithm
from ..scratch import scratch, scratch_cost


class BandPower(Block):
    """``start`` adds the square of ``value`` to the band's power, and with ``totals`` to the total.

    ``done`` comes ``latency`` clocks later, with the logarithm of the band's power so far. The
    inputs hold from the clock after ``start`` until then. Each sum starts from zero unless its bit
    of ``keep`` is set. With ``total``, ``log`` is that of the total as it stood.

    The sums are over 40 bits wide, and change once in hundreds of clocks, so they lie in a memory,
    one bit a word, and pass through one full adder each.
    """

    def __init__(self, transform: Hartley, totals: bool) -> None:
        self.position = Counter(transform.power_bits + 2)
        self.logarithm = Logarithm(transform.power_bits)
        self.latency = self.position.count + 1 + self.logarithm.latency
        super().__init__(
            {
                "start": In(1),
                "value": In(signed(transform.row_bits)),
                "keep": In(1 + totals),
                "total": In(1),
                "done": Out(1),
                "log": Out(len(self.logarithm.log)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        width, sums = len(self.value), len(self.keep)
        logic = Cost(luts=1.8 * width + 3 * sums + 8, adders=width, registers=6)
        return logic + scratch_cost(sums, 2 << len(self.position.value))

    def elaborate(self, platform: Any) -> Module:
        m, position, running = self.module(), self.position, Signal()
        m.d.sync += running.eq(self.start | running & ~position.last)
        multiplying = delayed(m, running)
        square, adding = self._square(m, multiplying), running & delayed(m, multiplying)
        adding = wire(m, adding, "adding")

        m.submodules.sums = sums = scratch(len(self.keep), 2 << len(position.value))
        write, read = sums.write_port(), sums.read_port()
        old, carry = wire(m, read.data & self.keep, "old"), Signal(len(self.keep), reset_less=True)
        term = square.replicate(len(old))
        m.d.sync += carry.eq(Mux(adding, old & term | carry & (old | term), 0))
        shown = Mux(self.total, old[-1], write.data[0])
        m.d.comb += [
            position.step.eq(running),
            read.addr.eq(position.value + 1),
            write.addr.eq(position.value),
            write.en.eq(adding),
            write.data.eq(old ^ term ^ carry),
            self.logarithm.valid.eq(delayed(m, adding)),
            self.logarithm.bit.eq(registered(m, shown, "shown")),
            self.done.eq(delayed(m, running & position.last, 1 + self.logarithm.latency)),
            self.log.eq(self.logarithm.log),
        ]
        return m

    def _square(self, m: Module, multiplying: Any) -> Any:
        """The square's bit at ``position``, two clocks late: signed shift and add."""
        value, partial = self.value, Signal.like(self.value, name="partial", reset_less=True)
        extended = Cat(value, value[-1].replicate(max(0, self.position.count - len(value))))
        chosen = registered(m, pick(extended, self.position.value, 1), "chosen")
        # Gating the operand, not the sum, keeps the carry chain in one piece.
        more = wire(m, partial + Mux(chosen, value, 0), "more")
        m.d.sync += partial.eq(Mux(multiplying, more[1:], 0))
        return registered(m, more[0], "square")
