"""A window that slides along the reference's bit sequence."""

from collections.abc import Callable
from typing import Any

import numpy as np
from amaranth import Cat, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from hdc_reference.samples import Array
from hdc_reference.vectors.sequence import DEGREE, TAPS

from ..block import Block, after_reset, as_int, wire
from ..control.slicing import Slicing
from ..cost import Cost


class SequenceWindow(Block):
    """``width`` consecutive bits of a sequence, with no memory but two shift registers.

    ``prefix(n)`` gives the sequence's first ``n`` bits. With ``repeat`` 2 each bit stands twice.
    ``step`` moves ``bits`` on by ``stride``, or with ``restart`` puts it at the first dimension of
    the current slice. ``end`` leaves the slice at ``position``; a restart on the same clock still
    sees that slice. The first restart comes a clock after reset at the earliest. Latency: 1 clock.
    """

    latency = 1

    def __init__(
        self,
        prefix: Callable[[int], Array],
        slicing: Slicing,
        width: int,
        stride: int,
        repeat: int = 1,
    ) -> None:
        self.prefix, self.slicing, self.stride, self.repeat = prefix, slicing, stride, repeat
        self.length = max(width, DEGREE * repeat)
        super().__init__(
            {
                "step": In(1),
                "restart": In(1),
                "end": In(1),
                "position": In(slicing.position()),
                "bits": Out(width),
            }
        )

    @property
    def own_cost(self) -> Cost:
        cut = self.slicing.blocks > 1 and self.slicing.block_end != self.slicing.lanes
        fresh = self.slicing.lanes * self.repeat
        head = Cost(luts=fresh + self.length) if cut else Cost(fresh, 0, self.length - fresh)
        return head + Cost(luts=self.length + self.stride)

    def elaborate(self, platform: Any) -> Module:
        m, length, slicing = Module(), self.length, self.slicing
        seed = as_int(np.repeat(self.prefix(length), self.repeat)[:length])
        head, window = Signal(length, reset_less=True), Signal(length, reset_less=True)

        ahead = _extend(m, head, slicing.lanes * self.repeat)
        full, short = (
            ahead[dims * self.repeat :][:length] for dims in (slicing.lanes, slicing.block_end)
        )
        with m.If(self.end & self.position.final | after_reset(m)):
            m.d.sync += head.eq(seed)
        with m.Elif(self.end):
            ends_early = slicing.count > slicing.per_block
            m.d.sync += head.eq(Mux(self.position.short, short, full) if ends_early else full)

        slid = _extend(m, window, self.stride)[self.stride :]
        with m.If(self.step):
            m.d.sync += window.eq(Mux(self.restart, head, slid))
        m.d.comb += self.bits.eq(window)
        return m


def _extend(m: Module, bits: Any, count: int) -> Any:
    """``bits`` and the ``count`` that follow. Lags double as far as they can, for shallow logic."""
    length = len(bits) + count
    while (known := len(bits)) < length:
        scale = 1 << ((known // DEGREE).bit_length() - 1)
        run = min(scale * (DEGREE - max(TAPS)), length - known)
        a, b, c, d = (bits[known - scale * (DEGREE - tap) :][:run] for tap in TAPS)
        bits = wire(m, Cat(bits, a ^ b ^ c ^ d), "extended")
    return bits
