"""CompHD's projection of a query, one dimension a clock."""

from amaranth import Cat, Module, Mux, Signal, signed
from amaranth.lib.wiring import In, Out

from hdc_reference.vectors.compression import Compression

from ..block import Block
from ..control.counter import Counter
from ..control.slicing import SliceCounter, Slicing, slice_size
from ..cost import Cost
from ..few_bits import narrowed
from ..integers import bits_for, ceil_div
from ..logic import delayed, wire
from ..signatures import Slices, slices


class Compressor(Block):
    """Adds up each group of neighbouring dimensions under Hadamard signs, for a shorter query.

    It takes one dimension at a time, so a group may straddle slices of any size.

    Parameters:
        compression: The reference's projection.
        slicing: How the query is cut as it comes in.
        lanes: Dimensions in a slice of the short query.

    Ports:
        i (in): The query's slices, at least ``rest`` clocks apart.
        o (out): The short query's slices, as ``short`` cuts them.

    Timing:
        The final slice of ``o`` follows that of ``i`` by ``latency`` clocks. Zeros fill it up, so
        that all slices of ``o`` are at least ``period`` clocks apart.
    """

    i: Slices
    o: Slices

    def __init__(self, compression: Compression, slicing: Slicing, lanes: int) -> None:
        self.compression = compression
        self.slicing = slicing
        segments = compression.segments
        self.short = Slicing.whole(ceil_div(slicing.width, segments), lanes)
        self.period = lanes * segments
        self.zeros = self.short.count * self.period - slicing.width
        self.rest = max(slicing.lanes, slicing.final + self.zeros)
        self.latency = slicing.final + self.zeros + 2
        self.sum_bits = compression.input_bits + bits_for(segments) + 2
        self.slices = SliceCounter(slicing)
        self.member = Counter(segments)
        self.lane = Counter(lanes)
        long = slices(slicing.lanes * compression.input_bits)
        super().__init__({"i": In(long), "o": Out(slices(lanes * compression.bits))})

    @property
    def own_cost(self) -> Cost:
        adders = self.sum_bits + bits_for(self.slicing.lanes + 1) + len(self.member.value)
        luts = len(self.i.bits) + 2 * self.sum_bits + 12
        return Cost(luts=luts, adders=adders, registers=2 * len(self.o.bits))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        compression = self.compression
        slicing = self.slicing
        member = self.member
        at = self.slices.position
        waiting = Signal.like(self.i.bits, reset_less=True)
        left = Signal(range(slicing.lanes + 1))
        final = Signal()
        filling = Signal()
        group = Signal.like(member.value)

        taking = wire(m, left.any(), "taking")
        runs_out = final & (left == 1)
        slice_ends = wire(m, member.step & member.last & self.lane.last, "slice_ends")
        m.d.comb += [
            self.slices.step.eq(self.i.valid),
            member.step.eq(taking | filling),
            self.lane.step.eq(member.step & member.last),
        ]
        with m.If(self.i.valid):
            size = slice_size(slicing, at)
            m.d.sync += [waiting.eq(self.i.bits), left.eq(size), final.eq(at.final)]
        with m.Elif(taking):
            m.d.sync += [waiting.eq(waiting >> compression.input_bits), left.eq(left - 1)]
        m.d.sync += filling.eq((filling | runs_out) & ~slice_ends)
        with m.If((filling | runs_out) & slice_ends):
            m.d.sync += group.eq(0)
        with m.Elif(self.lane.step):
            m.d.sync += group.eq(group + 1)

        field = waiting[: compression.input_bits]
        value = Mux(taking, (Cat(1, field) if len(field) == 1 else field).as_signed(), 0)
        negated = (member.value & group).xor()
        total = Signal(signed(self.sum_bits), reset_less=True)
        with m.If(member.step):
            before = Mux(member.first, 1 << compression.shift >> 1, total)
            m.d.sync += total.eq(before + Mux(negated, -value, value))

        gathered = Signal(len(self.o.bits) - compression.bits, reset_less=True)
        short = Cat(gathered, narrowed(m, total, compression.shift, compression.bits))
        bits = Signal.like(self.o.bits, reset_less=True)
        if len(gathered):
            with m.If(delayed(m, self.lane.step)):
                m.d.sync += gathered.eq(short[compression.bits :])
        with m.If(whole := delayed(m, slice_ends)):
            m.d.sync += bits.eq(short)
        m.d.sync += self.o.valid.eq(whole)
        m.d.comb += self.o.bits.eq(bits)
        return m
