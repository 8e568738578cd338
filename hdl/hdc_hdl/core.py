"""The whole core behind its AXI4-Stream ports."""

from dataclasses import replace
from typing import Annotated

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out, connect

from .alarm import Alarm
from .block import Block, declared_ports
from .control.counter import Counter
from .control.result_queue import ResultQueue
from .cost import Cost
from .encoders import Encoder
from .filters.sample_input import SampleInput
from .front_ends import FrontEnd
from .integers import ceil_div
from .loading.decoder import Decoder
from .loading.memory_map import MemoryMap
from .logic import delayed, saturated
from .search.associative_memory import AssociativeMemory
from .signatures import (
    ADDRESS_BITS,
    ALARM_BIT,
    RESULT_BITS,
    TRUNCATED_BIT,
    UNLOADED,
    WORD_BITS,
    Interface,
)


class CorePorts(Interface):
    """The ports of every core, beside ``clk`` and ``rst``. docs/core.md describes them."""

    s_axis_tdata: Annotated[Signal, In(WORD_BITS)]
    s_axis_tuser: Annotated[Signal, In(WORD_BITS)]
    s_axis_tlast: Annotated[Signal, In(1)]
    s_axis_tvalid: Annotated[Signal, In(1)]
    s_axis_tready: Annotated[Signal, Out(1)]
    m_axis_tdata: Annotated[Signal, Out(RESULT_BITS)]
    m_axis_tlast: Annotated[Signal, Out(1)]
    m_axis_tvalid: Annotated[Signal, Out(1)]
    m_axis_tready: Annotated[Signal, In(1)]
    mem_valid: Annotated[Signal, In(1)]
    mem_write: Annotated[Signal, In(1)]
    mem_addr: Annotated[Signal, In(ADDRESS_BITS)]
    mem_wdata: Annotated[Signal, In(WORD_BITS)]
    mem_ready: Annotated[Signal, Out(1)]
    mem_rdata: Annotated[Signal, Out(WORD_BITS)]
    alarm: Annotated[Signal, Out(1)]
    dropped: Annotated[Signal, Out(1)]


PORTS = declared_ports(CorePorts)


class Core(Block, CorePorts):
    """A whole classifier: front end, encoder, associative memory, alarm and output FIFO in a chain.

    Parameters:
        encoder: Turns each sample into a query hypervector.
        memory: Finds the prototype nearest to each query.
        alphabet: The number of symbols that the encoder takes. Without a front end, a larger one in
            an input word counts as the top symbol.
        front_end: Turns ADC samples into symbols. Without one, the input words are the symbols.
        alarm_stage: Sets the alarm bit of each verdict.
        filters: What the input words pass on their way to the front end, whose timing includes it.
        starts_empty: No memory has initial contents, so the model must be loaded.

    Ports:
        s_axis_* (in): AXI4-Stream of input words.
        m_axis_* (out): AXI4-Stream of results: each slot's distance, then the verdict.
        mem_* (in): The memory bus. A request keeps new samples from starting, and is served when
            those under way have left. A core with a ``memory_map`` answers only while it is marked
            as loaded: until then its distances are 0 and its verdict is ``UNLOADED``.
        alarm (out): The alarm bit of the latest verdict.
        dropped (out): An input word was withdrawn before it was taken. It stays high until reset.

    Timing:
        ``timing`` gives the clock of every result.
    """

    pace: Counter | None = None
    """Counts the clocks since a sample started, where the search needs more than the encoder."""

    def __init__(
        self,
        encoder: Encoder,
        memory: AssociativeMemory,
        alphabet: int,
        front_end: FrontEnd | None = None,
        alarm_stage: Alarm | None = None,
        filters: SampleInput | None = None,
        starts_empty: bool = False,
    ) -> None:
        self.filters = filters
        self.front_end = front_end
        self.encoder = encoder
        self.memory = memory
        self.alarm_stage = alarm_stage
        self.alphabet = alphabet
        self.memory_map = MemoryMap.of(memory.layout, encoder.item_layout, starts_empty)
        self.decoder = None if self.memory_map is None else Decoder(self.memory_map)
        after = memory.latency + (alarm_stage.latency if alarm_stage else 0) + ResultQueue.latency
        timing = encoder.fed(front_end.fill, front_end.load) if front_end else encoder.timing
        busy = memory.layout.least_busy(encoder.period)
        if memory.layout.gathered > 1 and busy > timing.busy:
            self.pace = Counter(busy)
            timing = replace(timing, busy=busy)
        self.timing = replace(timing, latency=timing.latency + after)
        # Enough packets that a booking is always free again by the time it is needed.
        length = memory.layout.slots + 1
        packets = ceil_div(self.timing.latency + length + 1, self.timing.busy)
        # A word and its tlast fit one 16-bit RAM where the verdict's top bit is never set.
        width = max(memory.tally.width, TRUNCATED_BIT + encoder.truncates)
        self.queue = ResultQueue(width, length, packets)
        super().__init__()

    @property
    def own_cost(self) -> Cost:
        masking = 0 if self.decoder is None else self.memory.tally.width + 4
        return Cost(luts=(10 if self.front_end else 20) + masking)

    @property
    def is_loaded(self) -> Value | int:
        """Whether the core holds a whole model."""
        return 1 if self.decoder is None else self.decoder.loaded

    @property
    def has_room(self) -> Value | int:
        """Whether an input word may be taken. A subclass with a FIFO of its own overrides it."""
        return 1

    @property
    def is_free(self) -> Value | int:
        """Whether the memory can take a query or a bus request. It cannot while it learns."""
        return 1

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        self._take_input(m)
        connect(m, self.encoder.o, self.memory.i)
        self._give_results(m)
        self._serve_host(m)
        return m

    def _take_input(self, m: Module) -> None:
        port = self.encoder.i
        word = Value.cast(self.s_axis_tdata)
        if self.front_end is not None:
            connect(m, self.front_end.o, port)
            port = self.front_end.i
            if self.filters is not None:
                connect(m, self.filters.o, port)
                port = self.filters.i
        else:
            word = saturated(word, self.alphabet, len(port.payload))
        m.d.comb += [
            port.payload.eq(word),
            port.valid.eq(self.s_axis_tvalid & self.has_room),
            self.s_axis_tready.eq(port.ready & self.has_room),
            self.encoder.last.eq(self.s_axis_tlast),
        ]
        # A stream holds a word until it is taken. An ADC's strobe does not, and the word is lost.
        refused = delayed(m, self.s_axis_tvalid & ~self.s_axis_tready, name="refused")
        with m.If(refused & ~self.s_axis_tvalid):
            m.d.sync += self.dropped.eq(1)

    def _give_results(self, m: Module) -> None:
        results = self.memory.o
        queue = self.queue
        lag = self.memory.latency + self.memory.layout.slots
        valid = Value.cast(results.valid)
        last = Value.cast(results.last)
        if (stage := self.alarm_stage) is not None:
            connect(m, results, stage.i)
            m.d.comb += stage.i.valid.eq(valid & self.is_loaded)
            results = stage.o
            lag = lag + stage.latency
            valid, last = (delayed(m, each, stage.latency) for each in (valid, last))
            with m.If(valid & last):
                m.d.sync += self.alarm.eq(results.data[ALARM_BIT] & self.is_loaded)
        truncated = delayed(m, self.encoder.truncated, lag) if self.encoder.truncates else 0
        word = results.data | (last & truncated) << TRUNCATED_BIT
        m.d.comb += [
            queue.i.valid.eq(valid),
            queue.i.last.eq(last),
            queue.i.data.eq(Mux(self.is_loaded, word, Mux(last, UNLOADED, 0))),
            queue.reserve.eq(self.encoder.started),
            queue.o.ready.eq(self.m_axis_tready),
            self.m_axis_tdata.eq(queue.o.payload),
            self.m_axis_tlast.eq(queue.last),
            self.m_axis_tvalid.eq(queue.o.valid),
        ]

    def _serve_host(self, m: Module) -> None:
        """A request stops new samples, and is served when those under way have left."""
        bus = self.memory.bus
        asking = delayed(m, self.mem_valid)
        granted = Signal()
        if self.decoder is not None:
            connect(m, self.decoder.memory, bus)
            if self.encoder.stores_items:
                connect(m, self.decoder.items, self.encoder.bus)
            bus = self.decoder.bus
        if self.alarm_stage is not None and (register := self.alarm_stage.threshold) is not None:
            connect(m, register.rest, bus)
            bus = register.bus
        rested: Value | int = 1
        if self.pace is not None:
            rested = self.pace.first
            m.d.comb += self.pace.step.eq(self.encoder.started | ~self.pace.first)
        idle = self.queue.idle & self.is_free
        m.d.sync += granted.eq(self.mem_valid & asking & idle & ~bus.ready)
        m.d.comb += [
            self.encoder.allow.eq(self.queue.room & ~asking & self.is_free & rested),
            bus.valid.eq(granted),
            bus.write.eq(self.mem_write),
            bus.addr.eq(self.mem_addr),
            bus.wdata.eq(self.mem_wdata),
            self.mem_ready.eq(bus.ready),
            self.mem_rdata.eq(bus.rdata),
        ]
