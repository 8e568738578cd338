"""Binding: XOR."""

from typing import Any

from amaranth import Module, Mux
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ..block import Block, registered
from ..cost import Cost


class Binder(Block):
    """``rows`` rows of ``a XOR b``, for a :class:`Majority` of ``votes`` votes.

    On the ``last`` beat the rows past the last vote are zero. Latency: 1 clock.
    """

    latency = 1

    def __init__(self, lanes: int, rows: int, votes: int) -> None:
        self.lanes, self.count, self.used = lanes, rows, (votes - 1) % rows + 1
        layout = data.ArrayLayout(lanes, rows)
        super().__init__({"a": In(layout), "b": In(layout), "last": In(1), "rows": Out(layout)})

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=self.lanes * self.count)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        for row in range(self.count):
            bound = self.a[row] ^ self.b[row]
            if row >= self.used:
                bound = Mux(self.last, 0, bound)
            m.d.comb += self.rows[row].eq(registered(m, bound, "bound"))
        return m
