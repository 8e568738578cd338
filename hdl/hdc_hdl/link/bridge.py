"""One transfer at a time, from the link's clock to the core's."""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..core import PORTS
from ..cost import Cost
from ..signatures import ADDRESS_BITS, RESULT_BITS, WORD_BITS

TRANSFER = wiring.Signature(
    {
        "request": Out(1),
        "push": Out(1),
        "pop": Out(1),
        "access": Out(1),
        "reset": Out(1),
        "write": Out(1),
        "last": Out(1),
        "word": Out(WORD_BITS),
        "address": Out(ADDRESS_BITS),
        "done": In(1),
        "answer": In(RESULT_BITS),
    }
)
"""A four-phase handshake of ``request`` and ``done``. The rest holds still meanwhile, so it needs
no synchroniser. At most one of ``push``, ``pop``, ``access`` and ``reset`` is high.
"""


class Bridge(Block):
    """Performs each transfer on ``core``, in the domain ``core``, whose clock may be any.

    ``address`` doubles as ``tuser``. ``core_reset`` is also high while ``run`` is low.
    Latency: 4 core clocks and 2 of the link's, beyond what the core takes.
    """

    def __init__(self, result_bits: int) -> None:
        self.result_bits = result_bits
        super().__init__(
            {
                "i": In(TRANSFER),
                "run": In(1),
                "core": In(wiring.Signature(PORTS)),
                "core_reset": Out(1),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=9 + self.result_bits, registers=6)

    def elaborate(self, platform: Any) -> Module:
        m, i, core = Module(), self.i, self.core
        asked, running, done, released = Signal(), Signal(), Signal(), Signal()
        m.submodules.ask = FFSynchronizer(i.request, asked, o_domain="core")
        m.submodules.run = FFSynchronizer(self.run, running, o_domain="core")
        m.submodules.answer = FFSynchronizer(done, i.done)

        waiting = asked & ~done
        handshakes = (
            (i.push, core.s_axis_tvalid, core.s_axis_tready),
            (i.pop, core.m_axis_tready, core.m_axis_tvalid),
            (i.access, core.mem_valid, core.mem_ready),
        )
        finished = ~released
        for wanted, ours, theirs in handshakes:
            m.d.core += ours.eq(waiting & wanted & ~(ours & theirs))
            finished |= ours & theirs
        m.d.core += [
            released.eq(running & ~(waiting & i.reset)),
            done.eq(asked & (done | finished)),
        ]
        with m.If(core.m_axis_tready | core.mem_valid):
            result = core.m_axis_tdata[: self.result_bits]
            m.d.core += i.answer.eq(Mux(core.mem_valid, core.mem_rdata, result))
        m.d.comb += [
            self.core_reset.eq(~released),
            core.s_axis_tdata.eq(i.word),
            core.s_axis_tuser.eq(i.address),
            core.s_axis_tlast.eq(i.last),
            core.mem_write.eq(i.write),
            core.mem_addr.eq(i.address),
            core.mem_wdata.eq(i.word),
        ]
        return m
