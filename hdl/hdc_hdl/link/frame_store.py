"""The link's one memory."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from ..block import Block, ram
from ..cost import Cost, Ram
from .protocol import REPLY_BYTES, REQUEST_BYTES

DEPTH = REQUEST_BYTES + 2 * REPLY_BYTES


class FrameStore(Block):
    """Three areas, each written and read in order: a request, its reply, and the identity.

    ``write`` appends ``i`` to the request, or with ``to_reply`` to the reply; ``full`` says that
    the request has no more room. ``read`` brings the next byte to ``o``: of the request, or with
    ``from_reply`` of the reply, or with ``identity`` as well, of that. Latency: 1 clock.
    """

    def __init__(self, request: bytes, reply: bytes, identity: bytes) -> None:
        self.contents = request.ljust(REQUEST_BYTES, b"\0") + reply.ljust(REPLY_BYTES, b"\0")
        self.contents += identity
        super().__init__(
            {
                "i": In(8),
                "write": In(1),
                "to_reply": In(1),
                "rewind_write": In(1),
                "full": Out(1),
                "o": Out(8),
                "read": In(1),
                "from_reply": In(1),
                "identity": In(1),
                "rewind_read": In(1),
            }
        )

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=8, adders=19, rams=(Ram(DEPTH, 8, 8),))

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.store = store = ram(8, DEPTH, self.contents)
        write, read = store.write_port(), store.read_port()
        written, position = Signal(range(2 * REQUEST_BYTES)), Signal(range(REQUEST_BYTES))
        for pointer, rewind, step in (
            (written, self.rewind_write, self.write),
            (position, self.rewind_read, self.read),
        ):
            with m.If(rewind):
                m.d.sync += pointer.eq(0)
            with m.Elif(step):
                m.d.sync += pointer.eq(pointer + 1)
        read_page = Mux(self.from_reply, self.identity, position[8])
        m.d.comb += [
            self.full.eq(written[-1]),
            write.en.eq(self.write),
            write.data.eq(self.i),
            write.addr.eq(Cat(written[:8], written[8] & ~self.to_reply, self.to_reply)),
            read.en.eq(self.read),
            read.addr.eq(Cat(position[:8], read_page, self.from_reply)),
            self.o.eq(read.data),
        ]
        return m
