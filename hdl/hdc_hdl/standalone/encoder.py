"""An encoder alone, which gives its query vectors."""

from dataclasses import replace
from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib.wiring import In, Out, connect

from ..block import Block
from ..config import Config
from ..control.result_queue import ResultQueue
from ..control.slicing import SliceCounter, Slicing, slice_size, used_lanes
from ..cost import Cost
from ..encoders.clip import encoder_for
from ..integers import bits_for, ceil_div
from ..logic import saturated, wire
from ..signatures import WORD_BITS, Results, Slices, results, slices
from .base import StreamBlock


class Packer(Block):
    """Turns a query's slices into full words. An encoder's slices are short at each level step.

    Parameters:
        slicing: How the encoder cuts a query.

    Ports:
        i (in): The slices. They must be ``period`` clocks apart.
        o (out): The words. Zeros fill the last.

    Timing:
        The last word follows the final slice by ``latency`` clocks.
    """

    i: Slices
    o: Results

    def __init__(self, slicing: Slicing) -> None:
        self.slicing = slicing
        self.slices = SliceCounter(slicing)
        self.shifts = slicing.block < slicing.width and slicing.block_end < slicing.lanes
        self.flushes = self.shifts and slicing.width % slicing.lanes > 0
        """Whether dimensions are left after the final slice, which take a clock of their own."""
        self.period = 1 + self.flushes
        self.latency = self.period
        super().__init__({"i": In(slices(slicing.lanes)), "o": Out(results(slicing.lanes))})

    @property
    def own_cost(self) -> Cost:
        lanes = self.slicing.lanes
        return Cost(luts=4 + lanes * (1 + self.shifts * (2 + bits_for(lanes))))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        slicing = self.slicing
        lanes = self.slicing.lanes
        at = self.slices.position
        bits = wire(m, self.i.bits & used_lanes(slicing, at), "bits")
        m.d.comb += self.slices.step.eq(self.i.valid)
        if not self.shifts:
            m.d.sync += [self.o.valid.eq(self.i.valid), self.o.last.eq(at.final)]
            m.d.sync += self.o.data.eq(bits)
            return m

        held = Signal(lanes)
        fill = Signal(range(lanes))
        flush = Signal()
        joined = wire(m, held | bits << fill, "joined")
        total = wire(m, fill + slice_size(slicing, at), "total")
        whole = wire(m, total >= lanes, "whole")
        ends = self.i.valid & at.final
        m.d.sync += [
            flush.eq(ends & self.flushes),
            self.o.valid.eq(self.i.valid & whole | flush),
            self.o.last.eq(flush if self.flushes else ends),
            self.o.data.eq(Mux(flush, held, joined[:lanes])),
        ]
        with m.If(flush):
            m.d.sync += [held.eq(0), fill.eq(0)]
        with m.Elif(self.i.valid):
            m.d.sync += held.eq(Mux(whole, joined[lanes:], joined[:lanes]))
            m.d.sync += fill.eq(Mux(whole, total - lanes, total))
        return m


class StandaloneEncoder(StreamBlock):
    """Takes a sample's levels or symbols, and gives its query vector.

    A symbol past the top counts as the top. The lanes cannot stall, so a sample starts only when
    the output FIFO has room for its whole query.

    Parameters:
        reference: The reference encoder, which defines the answer.
        config: The lanes, the items in a clock, and the levels in an input word.
    """

    def __init__(self, reference: Any, config: Config) -> None:
        kind = encoder_for(reference, config)
        self.encoder = kind(reference, config)
        self.packer = Packer(self.encoder.slicing)
        if self.encoder.period < self.packer.period:
            self.encoder = kind(reference, config, self.packer.period)
        self.dimensions = reference.width
        self.alphabet = reference.alphabet
        timing = self.encoder.timing
        words = ceil_div(reference.width, config.lanes)
        latency = timing.latency + self.packer.latency + ResultQueue.latency
        self.timing = replace(timing, latency=latency)
        self.queue = ResultQueue(config.lanes, words, ceil_div(latency + 2, timing.busy))
        super().__init__(WORD_BITS, config.lanes)

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=12)

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        encoder = self.encoder
        connect(m, encoder.o, self.packer.i)
        connect(m, self.packer.o, self.queue.i)
        self.give(m, self.queue)
        m.d.comb += [
            encoder.i.payload.eq(saturated(self.s_axis_tdata, self.alphabet, len(encoder.i.p))),
            encoder.i.valid.eq(self.s_axis_tvalid),
            encoder.last.eq(self.s_axis_tlast),
            self.s_axis_tready.eq(encoder.i.ready),
            encoder.allow.eq(self.queue.room),
            self.queue.reserve.eq(encoder.started),
        ]
        return m
