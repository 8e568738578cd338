"""Performing a command once."""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block, wire
from ..cost import Cost
from ..signatures import WORD_BITS
from .bridge import TRANSFER
from .protocol import LAST, Op
from .sizes import Sizes


class Executor(Block):
    """While ``valid``: takes the operand of ``op`` from ``byte``, makes its transfer on ``o``,
    gives the answer on ``answer``, and pulses ``done``. Lowering ``valid`` abandons it.

    ``take`` and ``give`` each mark a byte, and ``stir`` asks for new ``noise``. ``final`` says that
    this is the command's last time. Latency: a clock a byte and 3 more, beside the transfer.
    """

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        super().__init__(
            {
                "valid": In(1),
                "op": In(4),
                "final": In(1),
                "done": Out(1),
                "byte": In(8),
                "take": Out(1),
                "answer": Out(8),
                "give": Out(1),
                "noise": In(WORD_BITS),
                "stir": Out(1),
                "o": Out(TRANSFER),
            }
        )

    @property
    def own_cost(self) -> Cost:
        luts = 40 + WORD_BITS + 4 * self.sizes.result_bytes
        return Cost(luts=luts, adders=8, registers=self.sizes.address_bits)

    def elaborate(self, platform: Any) -> Module:
        m, o, op = Module(), self.o, self.op
        # Numbers that name no command act as a neighbour, which saves decoding them.
        noisy, addressing = wire(m, op.matches("11--"), "noisy"), op.matches("001-")
        m.d.comb += [
            o.push.eq(op.matches("1---")),
            o.pop.eq(op.matches("011-")),
            o.access.eq(op.matches("010-")),
            o.reset.eq(op.matches("000-")),
            o.write.eq(op[0] == Op.WRITE & 1),
            o.last.eq((op & LAST).any() & self.final),
        ]
        two_bytes = op.matches("101-", Op.WRITE)
        operand = Mux(addressing, 3, Mux(two_bytes, 2, op.matches("100-")))
        answer = Mux(op == Op.RESULTS, self.sizes.result_bytes, Mux(op == Op.READ, 2, 0))

        index, answering = Signal(range(max(4, self.sizes.result_bytes + 1))), Signal()
        m.d.comb += self.answer.eq(o.answer[: 8 * self.sizes.result_bytes].word_select(index, 8))
        if self.sizes.result_bytes == 2:
            m.d.comb += self.answer.eq(o.answer.word_select(index[0], 8))
        with m.If(~self.valid):
            m.d.sync += [index.eq(0), o.request.eq(0), answering.eq(0)]
        with m.Elif(o.request):
            m.d.sync += [index.eq(0), o.request.eq(~o.done), answering.eq(o.done)]
        with m.Elif(index != Mux(answering, answer, operand)):
            m.d.sync += index.eq(index + 1)
            m.d.comb += [self.take.eq(~answering), self.give.eq(answering)]
        with m.Elif(answering | addressing):
            m.d.sync += [index.eq(0), answering.eq(0)]
            m.d.comb += self.done.eq(1)
        with m.Elif(~o.done):
            m.d.sync += o.request.eq(1)
            m.d.comb += self.stir.eq(noisy)

        self._keep_word(m, index, noisy)
        self._keep_address(m, index, self.take & addressing)
        return m

    def _keep_word(self, m: Module, index: Any, noisy: Any) -> None:
        """A first byte clears the second, so that one byte makes a whole word."""
        word, noise = self.o.word, self.noise & (1 << self.sizes.noise_bits) - 1
        first = self.take & ~index[0]
        with m.If(first | self.stir):
            m.d.sync += word[:8].eq(Mux(noisy, noise, self.byte))
        with m.If(self.take | self.stir):
            m.d.sync += word[8:].eq(Mux(noisy, noise >> 8, Mux(index[0], self.byte, 0)))

    def _keep_address(self, m: Module, index: Any, loading: Any) -> None:
        address = Signal(max(8, self.sizes.address_bits))
        m.d.comb += self.o.address.eq(address)
        with m.If(self.done & self.o.access):
            m.d.sync += address[:8].eq(address[:8] + 1)
        for position, start in enumerate(range(0, len(address), 8)):
            with m.If(loading & (index == position)):
                m.d.sync += address[start : start + 8].eq(self.byte)
