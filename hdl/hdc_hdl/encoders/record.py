"""The record encoder: ``majority(item vector XOR level vector, over the features)``."""

from dataclasses import replace

from amaranth import Cat, Const, Module, Mux

from hdc_reference.encoders.record import Record

from ..buffers.sample_buffer import SampleBuffer
from ..config import Config
from ..control.slicing import Slicing
from ..cost import Cost
from ..integers import bits_for
from ..vectors.continuous_item_memory import ContinuousItemMemory
from ..vectors.item_memory import ItemMemory
from ..vectors.pair_binder import PairBinder
from ..vectors.xor_majority import Bundle
from .engine import Engine
from .source import VectorSource


class RecordEncoder(Engine):
    """Takes ``config.pack`` levels a clock, and bundles ``config.items`` features a clock.

    Parameters, ports and timing are those of :class:`Encoder`.
    """

    packs = True

    def __init__(self, reference: Record, config: Config, min_period: int = 1) -> None:
        width = bits_for(reference.alphabet)
        self.buffer = SampleBuffer(width, config.items, reference.shape[0], pack=config.pack)
        self.source = ItemsAndLevels(reference, self.buffer, config.lanes)
        super().__init__(reference, config, min_period)


class ItemsAndLevels(VectorSource):
    """Each feature's item vector as the key, and the vector of its level as the value.

    With paired items and an even number of them in a word, a :class:`PairBinder` makes one row of
    every two, which halves the lanes' logic.

    Parameters:
        record: The reference encoder.
        buffer: Holds one record in each of its groups.
        lanes: Dimensions in a slice.

    Ports are those of :class:`VectorSource`. The latency is 2 clocks, or 4 with pairs.
    """

    def __init__(self, record: Record, buffer: SampleBuffer, lanes: int) -> None:
        self.features = record.shape[0]
        items = buffer.items
        memory = record.items
        slicing = Slicing.at_steps(record.levels, lanes)
        cast = record.tally
        shift = record.shift
        self.levels = ContinuousItemMemory(record.alphabet, items)
        bundle = Bundle(items, *cast)
        self.pairs = None
        # Pairs give half the count, which is enough unless a value has its last bit.
        if memory.paired and items % 2 == 0 and (record.query_bits == 1 or shift):
            self.pairs = PairBinder(lanes, items // 2, *cast)
            memory = replace(memory, paired=False)
            bundle = self.pairs.bundle
            shift -= 1
        if record.query_bits > 1:
            bundle = bundle._replace(starts=True, bits=record.query_bits, shift=shift)
        self.item_memory = ItemMemory(memory, slicing, bundle.rows)
        self.latency = 1 + self.levels.latency + (PairBinder.latency if self.pairs else 0)
        super().__init__(buffer, slicing, bundle, buffer.groups.count)

    @property
    def own_cost(self) -> Cost:
        return Cost(registers=5 * (self.latency + 1) + self.levels.width)

    def elaborate(self, platform: object) -> Module:
        m, ticks = self.pipeline()
        levels = self.levels
        pairs = self.pairs
        self.item_memory.follow(m, ticks[self.latency - ItemMemory.latency])
        # Past the last feature come the tie vector, as an item at level 0, and then nothing.
        past = Const(-1 << self.features - (self.beats - 1) * levels.items, levels.items)
        m.d.comb += [
            levels.values.eq(self.word),
            levels.block.eq(ticks[1].slice.block),
            levels.blank.eq(Mux(ticks[1].last, past, 0)),
        ]
        if self.bundle.starts:
            width = self.bundle.start_bits
            start = Const((1 << width - 1) - (self.bundle.threshold or 0), width)
            m.d.comb += self.starts.eq(Cat(bit.replicate(self.slicing.lanes) for bit in start))
        if pairs is None:
            m.d.comb += self.keys.eq(self.item_memory.vectors)
            m.d.comb += self.values.eq(Cat(b.replicate(self.slicing.lanes) for b in levels.bits))
            return m
        m.d.comb += [
            pairs.levels.eq(levels.bits),
            pairs.first.eq(ticks[2].first),
            pairs.last.eq(ticks[2].last),
            pairs.odd.eq(ticks[2].slice.odd),
            pairs.windows.eq(self.item_memory.vectors),
            self.keys.eq(pairs.rows),
        ]
        return m
