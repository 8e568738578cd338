"""The LBP encoder: ``majority(majority(channel XOR code, over channels), over time)``."""

from typing import Any

from amaranth import Cat, Module, Signal, Value
from amaranth.lib.wiring import Out, connect

from hdc_reference.encoders.lbp import Lbp
from hdc_reference.vectors.algebra import votes

from ..buffers.sign_buffer import SLACK, SignBuffer
from ..config import Config
from ..control.delay import Delay
from ..control.slicing import Slicing
from ..cost import Cost
from ..integers import ceil_div
from ..logic import delayed
from ..vectors.bundling.outer_bundle import OuterBundle
from ..vectors.code_table import CodeTable
from ..vectors.item_memory import ItemMemory
from ..vectors.xor_majority import Bundle
from .engine import Engine
from .source import VectorSource

BLOCK_RAM_SIGNS = 1 << 15
"""A larger buffer goes into single-port RAM, where there is any."""


class LbpEncoder(Engine):
    """Takes one sign a clock, and bundles ``config.items`` channels a clock, instant by instant.

    A *sign* says whether a channel rose from one instant to the next, and a local binary pattern
    (LBP) or *code* is a run of signs.

    Parameters, beside those of :class:`Encoder`:
        abstains: For a clip, leaves draws over time open. They are then 0 in ``o``, and 1 in the
            output of the part ``draws_as_one``, which is ``None`` if there can be no draw.

    Ports and timing are those of :class:`Encoder`.
    """

    buffer: SignBuffer
    source: "ChannelsAndCodes"
    second: OuterBundle

    def __init__(
        self, reference: Lbp, config: Config, min_period: int = 1, abstains: bool = False
    ) -> None:
        channels = reference.shape[0]
        cast, threshold = votes(channels, reference.tie)
        bundle = Bundle(min(config.items, cast), cast, threshold)
        # The host sends whole windows. The front end sends every sample's sign, once.
        window = reference.shape[1] if config.host_features else reference.window
        step = window if config.host_features else reference.step
        large = (window + step) * channels > BLOCK_RAM_SIGNS
        single_port = config.spram and large and cast > bundle.rows
        self.buffer = SignBuffer(channels, bundle.rows, window, step, single_port)
        self.source = ChannelsAndCodes(reference, self.buffer, config.lanes, bundle)
        over_time = config.lanes, reference.instants
        self.second = OuterBundle(*over_time, "zero" if abstains else reference.tie)
        draws = abstains and reference.instants % 2 == 0
        self.draws_as_one = OuterBundle(*over_time, "one") if draws else None
        super().__init__(reference, config, min_period)

    @classmethod
    def most_items(cls, reference: Any) -> int:
        return votes(reference.shape[0], reference.tie)[0]

    def least_period(self) -> int:
        """The table must still show the tie vector when the first instant's bundle is done, and
        the next window must be in the buffer by the time that this one ends."""
        first_bundle = (self.source.lead + 1) * self.source.beats + 1 + self.lanes.latency
        loading = ceil_div(self.buffer.longest_load + SLACK, self.slicing.count)
        return max(first_bundle, loading * self.buffer.single_port)

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=18, registers=4 * (self.source.latency + 1) + self.bundled_at)

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        m.d.comb += self.second.tie_vector.eq(self.source.tie_vector)
        if self.draws_as_one is not None:
            connect(m, self.lanes.o, self.draws_as_one.i)
            m.d.comb += self.draws_as_one.last.eq(self.second.last)
        return m


class ChannelsAndCodes(VectorSource):
    """Each channel's vector as the key, and the vector of its code as the value.

    A group is one instant. A slice opens with ``lead`` groups that are not counted, in which the
    code table is filled and the first signs of the first code are read.

    Parameters:
        lbp: The reference encoder.
        buffer: Holds a window's signs.
        lanes: Dimensions in a slice.
        bundle: The bundle over channels.

    Ports, beside those of :class:`VectorSource`:
        tie_vector (out): That of the bundle over time, from when the table is full.

    The latency is 4 clocks.
    """

    tie_vector: Signal

    latency = SignBuffer.latency + CodeTable.latency

    def __init__(self, lbp: Lbp, buffer: SignBuffer, lanes: int, bundle: Bundle) -> None:
        self.lbp = lbp
        slicing = Slicing.whole(lbp.width, lanes)
        beats = ceil_div(bundle.votes, bundle.rows)
        self.history = Delay(buffer.items * (lbp.length - 1), beats)
        self.table = CodeTable(lbp.codes, slicing, buffer.items)
        self.channels = ItemMemory(lbp.channels, slicing, bundle.rows)
        self.lead = max(buffer.window - lbp.instants, ceil_div(self.table.size, beats))
        self.unread = self.lead + lbp.instants - buffer.window
        super().__init__(buffer, slicing, bundle, self.lead + lbp.instants, tie_vector=Out(lanes))

    def elaborate(self, platform: object) -> Module:
        m, ticks = self.pipeline()
        table = self.table
        history = self.history
        self.channels.follow(m, ticks[self.latency - ItemMemory.latency])
        ahead = ticks[SignBuffer.latency - 1]
        older = self.lbp.length - 1
        m.d.comb += [
            self.advance.eq(self._from_group(m, self.unread)),
            self.counted.eq(self._from_group(m, self.lead)),
            table.start.eq(ahead.first & ahead.first_group),
            table.end.eq(ahead.end),
            table.position.eq(ahead.slice),
            history.step.eq(1),
            self.keys.eq(self.channels.vectors),
            self.values.eq(table.vectors),
            self.tie_vector.eq(table.spare),
        ]
        # A channel's code is its new sign after those that it had one instant earlier.
        for port, code in enumerate(table.codes):
            m.d.comb += code.eq(Cat(self.word[port], history.o.word_select(port, older)))
            m.d.comb += history.i.word_select(port, older).eq(code[:older])

        # After the last channel comes the tie vector. Its value is all zeros, or where the
        # reference alternates it, all ones at odd instants.
        channels = self.lbp.shape[0]
        last = ticks[-1].last
        odd = Signal()
        if self.lbp.alternating:
            m.d.sync += odd.eq(delayed(m, self.counted, self.latency) & (odd ^ last))
        if self.bundle.votes > channels:
            with m.If(last):
                tie = self.values[channels % self.bundle.rows]
                m.d.comb += tie.eq(odd.replicate(self.slicing.lanes))
        return m

    def _from_group(self, m: Module, first: int) -> Value:
        """High on the ticks of a slice's groups from ``first`` on."""
        tick = self.tick
        if not first:
            return Value.cast(tick.valid)
        reached = Signal()
        with m.If(tick.last):
            m.d.sync += reached.eq((reached | (tick.group == first - 1)) & ~tick.end)
        return reached
