"""The trained encoder: item vectors and thresholds from RAM, and levels by comparison."""

from itertools import product
from typing import Annotated

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out, connect, flipped

from hdc_reference.encoders.trained import Trained
from hdc_reference.vectors.wiring import BANK

from ..buffers.addressed_buffer import AddressedBuffer
from ..buffers.sample_buffer import SampleBuffer
from ..config import Config
from ..control.slicing import Slicing
from ..cost import Cost
from ..integers import bits_for, ceil_div
from ..loading.item_layout import ItemLayout
from ..loading.item_store import ItemStore
from ..loading.wiring_layout import WiringLayout
from ..logic import delayed, registered, wire
from ..signatures import BUS, Bus
from ..vectors.continuous_item_memory import ContinuousItemMemory
from ..vectors.triple_binder import TripleBinder
from ..vectors.xor_majority import Bundle
from .engine import Engine
from .source import VectorSource

MOST_BANKS = 16
"""Banks of sparse items in a slice, at most. Each has a copy of the input buffer."""


class TrainedEncoder(Engine):
    """Bundles ``config.items`` features a clock, with item vectors that a host can replace.

    Parameters, ports and timing are those of :class:`Encoder`. Its ``bus`` is that of the
    :class:`ItemStore`.
    """

    packs = True
    saturates = True
    stores_items = True
    source: "StoredItems"

    def __init__(self, reference: Trained, config: Config, min_period: int = 1) -> None:
        width = bits_for(reference.alphabet)
        features = reference.shape[0]
        slicing = Slicing.at_steps(reference.levels, config.lanes)
        wiring = None
        if reference.wiring is None:
            self.buffer = SampleBuffer(width, config.items, features, pack=config.pack)
        else:
            wiring = WiringLayout(slicing, features, reference.wiring.group, config.items)
            self.buffer = AddressedBuffer(
                width, config.items, features, config.pack, wiring.banks, wiring.place_bits
            )
        self.source = StoredItems(reference, self.buffer, slicing, config, wiring)
        self.item_layout = self.source.layout
        super().__init__(reference, config, min_period)

    @classmethod
    def foldings(cls, reference: Trained) -> list[tuple[int, int]] | None:
        """With sparse items, a word lies within a group, and a slice has whole banks or lies
        within one.
        """
        if reference.wiring is None:
            return None
        group = reference.wiring.group
        banks = min(MOST_BANKS, ceil_div(reference.levels.block, BANK))
        lanes = [*(count for count in range(1, BANK) if BANK % count == 0)]
        lanes += range(BANK, banks * BANK + 1, BANK)
        return list(product(lanes, (count for count in range(1, group + 1) if group % count == 0)))

    @classmethod
    def most_items(cls, reference: Trained) -> int:
        """With a row as wide as a counter, a threshold takes one clock."""
        features = reference.shape[0]
        return max(features, features.bit_length() + 1)

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        connect(m, flipped(self.bus), self.source.bus)
        if isinstance(self.buffer, AddressedBuffer):
            m.d.comb += self.buffer.places.eq(self.source.places)
        return m


class StoredItems(VectorSource):
    """Each feature's stored item vector as the key, and the vector of its level as the value.

    The counters' starting values lie among the items, in rows of their own that cast no votes:
    see :class:`ItemLayout`. That costs a clock or so in a slice, and saves a second wide RAM.

    Parameters:
        trained: The reference encoder.
        buffer: Holds the sample.
        slicing: How the vectors are cut.
        config: Says which kind of RAM the items lie in.
        wiring: Set for sparse items.

    Ports are those of :class:`VectorSource`, and the store's ``bus`` and ``places``, which go with
    ``tick``. The latency is 3 clocks.
    """

    bus: Annotated[Bus, In(BUS)]
    places: Signal

    latency = SampleBuffer.latency + ContinuousItemMemory.latency + TripleBinder.latency

    def __init__(
        self,
        trained: Trained,
        buffer: SampleBuffer,
        slicing: Slicing,
        config: Config,
        wiring: WiringLayout | None,
    ) -> None:
        votes = len(trained.items)
        items = buffer.items
        self.levels = ContinuousItemMemory(trained.alphabet, items * buffer.reads)
        triples = TripleBinder(slicing.lanes, items, buffer.reads)
        self.triples = triples
        bundle = Bundle(triples.rows, votes, padded=True, doubled=triples.doubled, starts=True)
        bundle = bundle._replace(bits=trained.query_bits, shift=trained.shift)
        lead = bundle.start_lead
        self.layout = ItemLayout(slicing, votes, items, lead, config.spram_items, wiring)
        spram_parts = config.spram_parts if config.spram_items else 0
        self.store = ItemStore(self.layout, trained.loadable, spram_parts)
        places = Out(wiring.banks * wiring.place_bits if wiring else 0)
        super().__init__(buffer, slicing, bundle, beats=self.layout.beats, places=places)

    @property
    def own_cost(self) -> Cost:
        layout = self.layout
        kept = max(0, layout.start_bits - layout.items) * layout.slicing.lanes
        control = 3 * self.latency + layout.early + layout.lead + self.levels.width
        return Cost(luts=3 + layout.early, registers=kept + control)

    def elaborate(self, platform: object) -> Module:
        m, ticks = self.pipeline()
        layout = self.layout
        levels = self.levels
        on_beat: list[Value] = [self.tick.first]
        for _ in range(layout.early + layout.lead):
            on_beat.append(delayed(m, on_beat[-1]))
        no_votes = Cat(flag for beat, flag in enumerate(on_beat) if beat not in layout.item_beats)
        votes = wire(m, self.tick.valid & ~no_votes.any(), "votes")

        connect(m, flipped(self.bus), self.store.bus)
        m.d.comb += [
            self.advance.eq(votes),
            self.counted.eq(votes),
            levels.values.eq(self.word),
            levels.block.eq(registered(m, self._step(), "step")),
            levels.blank.eq(self._blank(m, on_beat)),
            self.store.advance.eq(self.tick.valid),
            self.places.eq(self.store.places),
            self.store.step.eq(ticks[self.latency - ItemStore.latency].valid),
            self.triples.levels.eq(levels.bits),
            self.triples.coded.eq(self.store.row),
            self.keys.eq(self.triples.keys),
            self.values.eq(self.triples.values),
            self.starts.eq(Cat(self.store.row, self._high_bits(m, on_beat))),
        ]
        return m

    def _blank(self, m: Module, on_beat: list[Value]) -> Value:
        """Which values of ``word`` lie past the sample's last feature."""
        layout = self.layout
        wiring = layout.wiring
        features = wiring.features if wiring else layout.features
        past = Const(-1 << (features - 1) % layout.items + 1, layout.items)
        if wiring is None:
            final = layout.item_beats[-1]
            last_votes = on_beat[final] if final < layout.beats - 1 else self.tick.last
            return Mux(delayed(m, last_votes), past, 0)
        if features % wiring.group == 0:
            return Const(0)
        last = (features - 1) // layout.items
        blanks = []
        for bank in range(wiring.banks):
            place = self.places.word_select(bank, wiring.place_bits)
            beyond = registered(m, place > last, "beyond").replicate(layout.items)
            blanks.append(Mux(registered(m, place == last, "at_end"), past, 0) | beyond)
        return Cat(blanks)

    def _step(self) -> Value:
        """The level step of the tick's slice. Dimensions that are left over share the last."""
        block = self.tick.slice.block
        steps = self.slicing.blocks
        if self.slicing.tail:
            block = Mux(block == steps, steps - 1, block)
        step: Value = block[: (steps - 1).bit_length()]
        return step

    def _high_bits(self, m: Module, on_beat: list[Value]) -> Value:
        """What a slice's early rows held of the starting values."""
        layout = self.layout
        if not layout.early:
            return Cat()
        kept = Signal((layout.start_bits - layout.items) * self.slicing.lanes, reset_less=True)
        with m.If(delayed(m, Cat(on_beat[: layout.early]).any(), self.latency)):
            m.d.sync += kept.eq(Cat(self.store.row, kept))
        return kept
