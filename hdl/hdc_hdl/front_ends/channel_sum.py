"""Front ends that add up magnitudes as the samples arrive, and so store no window."""

from typing import ClassVar

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.wiring import connect, flipped

from hdc_reference.model import Model

from ..config import Config
from ..control.counter import Counter
from ..cost import Cost
from ..integers import bits_for, ceil_div
from ..logic import delayed, pick, registered, wire
from .base import FrontEnd
from .intake import Intake
from .logarithm import Logarithm
from .quantiser import Quantiser
from .running_sum import RunningSum
from .scratch import scratch, scratch_cost


class ChannelSumFrontEnd(FrontEnd):
    """One feature for each channel: the quantised logarithm of a sum of magnitudes over a window.

    Each channel has an accumulator, whose value goes into a FIFO when a window closes. From there
    each sum goes bit-serially through the logarithm, and on to the quantiser. Where windows
    overlap, the accumulators never restart: their values go into a second FIFO when a window opens,
    and a window's sum is the difference, which overflow does not change.

    It takes up to one sample a clock. Parameters and ports are those of :class:`FrontEnd`.
    """

    differences: ClassVar[bool]
    """Whether the terms are the changes from sample to sample, not the samples."""

    def __init__(self, model: Model, config: Config) -> None:
        assert model.quantiser is not None
        sampling = model.signal
        selection = model.selection
        channels = selection.columns.tolist() if selection else range(sampling.channels)
        self.overlap = sampling.step < sampling.window
        self.intake = Intake(sampling, channels)
        self.sums = RunningSum(sampling, self.differences)
        width = len(self.sums.after)
        self.position = Counter(width)
        self.logarithm = Logarithm(width)
        self.quantiser = Quantiser(model.quantiser, self.logarithm.log.shape())
        self.note_bits = {"closing": bits_for(len(channels))}
        if self.overlap:
            windows = ceil_div(sampling.window, sampling.step) + 1
            self.note_bits["opening"] = bits_for(windows * len(channels))
        self.serial_latency = 1 + self.overlap
        each = width + self.serial_latency + self.logarithm.latency + self.quantiser.latency
        work = self.sums.latency + 1 + len(channels) * each
        self.fill, self.load, self.min_gap = self.intake.timing(work)
        super().__init__(model, config)

    @property
    def own_cost(self) -> Cost:
        width = self.position.count
        cost = Cost(luts=6, registers=6)
        for bits in self.note_bits.values():
            reader = Cost(luts=0.8 * width + 2, adders=2 * bits, registers=3)
            cost += reader + scratch_cost(width, 1 << bits)
        return cost

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        intake = self.intake
        sums = self.sums
        quantiser = self.quantiser
        connect(m, flipped(self.i), intake.i)
        connect(m, quantiser.o, flipped(self.o))
        restart = intake.opens
        if self.overlap:
            restart = Signal(init=1)
            with m.If(intake.taken & intake.channel.last):
                m.d.sync += restart.eq(0)
        m.d.comb += [
            sums.valid.eq(intake.taken),
            sums.sample.eq(self.i.payload),
            sums.restart.eq(restart),
        ]

        reading = Signal()
        left = wire(m, self.o.valid & self.o.ready, "left")
        start = delayed(m, intake.whole, sums.latency + 1) | left & ~quantiser.last
        read = wire(m, reading & self.position.last, "read")
        m.d.sync += reading.eq(start | reading & ~read)
        bit = self._note(m, "closing", intake.closes, (sums.after, sums.latency), read)
        if self.overlap:
            # A window's first term is its first sample, or else the change to its second.
            opening = (
                (sums.after, sums.latency) if self.differences else (sums.before, sums.latency - 1)
            )
            less = self._note(m, "opening", intake.opens, opening, read)
            borrow = Signal()
            m.d.sync += borrow.eq(Mux(delayed(m, reading), Mux(bit ^ less, less, borrow), 0))
            bit = registered(m, bit ^ less ^ borrow, "difference")
        m.d.comb += [
            self.position.step.eq(reading),
            self.logarithm.valid.eq(delayed(m, reading, self.serial_latency)),
            self.logarithm.bit.eq(bit),
            quantiser.i.valid.eq(delayed(m, read, self.serial_latency + self.logarithm.latency)),
            quantiser.i.payload.eq(self.logarithm.log),
            intake.done.eq(left & quantiser.last),
        ]
        return m

    def _note(
        self, m: Module, name: str, when: Value, source: tuple[Value, int], advance: Value
    ) -> Signal:
        """Add a FIFO that stores a value for each kept sample that ``when`` marks.

        ``source`` is the value, and the clocks by which it follows the sample. ``advance`` drops
        the oldest value. Returns that value's bit number ``position``, one clock late.
        """
        bits = self.note_bits[name]
        intake = self.intake
        value, lag = source
        m.submodules[name] = notes = scratch(len(value), 1 << bits)
        write = notes.write_port()
        read = notes.read_port()
        newest = Signal(bits)
        oldest = Signal(bits)
        m.d.comb += [
            write.en.eq(delayed(m, intake.taken & intake.kept & when, lag)),
            write.addr.eq(newest),
            write.data.eq(value),
            read.addr.eq(oldest),
        ]
        with m.If(write.en):
            m.d.sync += newest.eq(newest + 1)
        with m.If(advance):
            m.d.sync += oldest.eq(oldest + 1)
        return registered(m, pick(read.data, self.position.value, 1), f"{name}_bit")
