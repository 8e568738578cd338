"""Performing a command once."""

from typing import Annotated

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ..block import Block
from ..cost import Cost
from ..logic import delayed, wire
from ..signatures import WORD_BITS
from .bridge import TRANSFER, Transfer
from .counting import loaded_or_counted, successor
from .protocol import LAST, Op
from .sizes import Sizes


class Executor(Block):
    """Performs one repetition of a command: reads its operand, makes its transfer, gives its
    answer.

    Parameters:
        sizes: The widths of addresses, results and noise words.

    Ports:
        valid, op (in): The command, an :class:`Op`. Lowering ``valid`` abandons it.
        final (in): This is the command's last repetition.
        done (out): Pulses when the repetition is over.
        byte (in), take (out): The request's next byte, and a pulse as it is used.
        answer, give (out): A word for the reply.
        noise (in), stir (out): The pseudo-random word that ``Op.NOISE`` sends, and a pulse that
            asks for another.
        o (out): The transfer to the core.

    Timing:
        One clock for each byte of operand, and 2 more, beside the transfer's own time.
    """

    valid: Annotated[Signal, In(1)]
    op: Annotated[Signal, In(4)]
    final: Annotated[Signal, In(1)]
    done: Annotated[Signal, Out(1)]
    byte: Annotated[Signal, In(8)]
    take: Annotated[Signal, Out(1)]
    answer: Annotated[Signal, Out(WORD_BITS)]
    give: Annotated[Signal, Out(1)]
    noise: Annotated[Signal, In(WORD_BITS)]
    stir: Annotated[Signal, Out(1)]
    o: Annotated[Transfer, Out(TRANSFER)]

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        super().__init__()

    @property
    def own_cost(self) -> Cost:
        luts = 26 + WORD_BITS + 10 * (self.sizes.result_bytes - 2)
        return Cost(luts=luts, adders=8, registers=max(0, self.sizes.address_bits - 8))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        o = self.o
        op = self.op
        # Numbers that name no command act as a neighbour, which saves decoding them.
        noisy = wire(m, op.matches("11--"), "noisy")
        addressing = op.matches("001-")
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
        index = Signal(2)
        m.d.comb += [
            self.take.eq(self.valid & (index != operand)),
            self.done.eq(self.valid & ~self.take & (addressing | o.request & o.done)),
        ]
        asking = wire(m, self.valid & ~self.take & ~addressing & ~o.done, "asking")
        m.d.sync += o.request.eq(asking)
        m.d.comb += self.stir.eq(asking & ~o.request & noisy)
        with m.If(~self.valid | self.done):
            m.d.sync += index.eq(0)
        with m.Elif(self.take):
            m.d.sync += index.eq(successor(index))

        self._give_answer(m)
        self._keep_word(m, index, noisy)
        self._keep_address(m, index, self.take & addressing)
        return m

    def _give_answer(self, m: Module) -> None:
        """A wide result's high word follows a clock later, long before the next transfer."""
        words = self.o.answer
        m.d.comb += [
            self.answer.eq(words),
            self.give.eq(self.done & self.op.matches(Op.READ, Op.RESULTS)),
        ]
        if self.sizes.result_bytes > 2:
            with m.If(delayed(m, wire(m, self.done & (self.op == Op.RESULTS), "result"))):
                m.d.comb += [self.answer.eq(words[WORD_BITS:]), self.give.eq(1)]

    def _keep_word(self, m: Module, index: Value, noisy: Value) -> None:
        """Collect the operand in ``o.word``. A first byte clears the second, so one is enough."""
        word = self.o.word
        noise = self.noise & (1 << self.sizes.noise_bits) - 1
        first = self.take & ~index[0]
        with m.If(first | self.stir):
            m.d.sync += word[:8].eq(Mux(noisy, noise, self.byte))
        with m.If(self.take | self.stir):
            m.d.sync += word[8:].eq(Mux(noisy, noise >> 8, Mux(index[0], self.byte, 0)))

    def _keep_address(self, m: Module, index: Value, loading: Value) -> None:
        address = Signal(max(8, self.sizes.address_bits))
        m.d.comb += self.o.address.eq(address)
        low = address[:8]
        with m.If(self.done & self.o.access | loading & (index == 0)):
            m.d.sync += low.eq(loaded_or_counted(m, low, ~self.op[2], self.byte, up=True))
        for position, start in enumerate(range(8, len(address), 8), 1):
            with m.If(loading & (index == position)):
                m.d.sync += address[start : start + 8].eq(self.byte)
