"""Memories that take a vector's number and give the vector: for items, and for levels.

Inside a core these are read in a fixed order, which needs no RAM. Alone they must give any vector
at any time, so a small ROM says where each one starts.
"""

from collections.abc import Sequence

import numpy as np
from amaranth import Cat, Const, Module, Mux, Signal, Value

from hdc_reference.samples import Array
from hdc_reference.vectors.item_memory import ItemMemory
from hdc_reference.vectors.sequence import DEGREE

from ..control.counter import Counter
from ..cost import Cost, Ram
from ..integers import as_int, bits_for, ceil_div
from ..logic import saturated, wire
from ..ram import ram
from ..signatures import WORD_BITS
from ..timing import Timing
from ..vectors.item_memory import extend
from .base import StreamBlock


class VectorMemory(StreamBlock):
    """Gives the vector whose number it is sent. A number past the last counts as the last.

    A subclass makes each word of a vector from a small *state*, and says how the state moves on.

    Parameters:
        starts: The state at each vector's first word.
        state_bits: Bits of the state.
        dimensions: Of a vector.
        lanes: Dimensions in an output word.

    Timing:
        A vector's first word follows its number by 2 clocks. Then a word leaves in every clock,
        with no gap between vectors.
    """

    latency = 2

    def __init__(self, starts: Sequence[int], state_bits: int, dimensions: int, lanes: int) -> None:
        self.starts = starts
        self.vectors = len(starts)
        self.state_bits = state_bits
        self.dimensions = dimensions
        self.lanes = lanes
        self.word = Counter(words := ceil_div(dimensions, lanes))
        self.timing = Timing(fill=0, load=1, busy=words, latency=words + self.latency - 2)
        super().__init__(WORD_BITS, lanes)

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=self.state_bits + 20, rams=(Ram(self.vectors, self.state_bits),))

    def unfold(self, m: Module, state: Signal) -> tuple[Value, Value]:
        """The word that ``state`` stands for, and the next word's state."""
        raise NotImplementedError

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        state = Signal(self.state_bits, reset_less=True)
        waiting = Signal()
        m.submodules.starts = starts = ram(self.state_bits, self.vectors, self.starts)
        start = starts.read_port()
        bits, onward = self.unfold(m, state)
        leaving = wire(m, self.m_axis_tvalid & self.m_axis_tready, "leaving")
        free = wire(m, ~self.m_axis_tvalid | leaving & self.word.last, "free")
        used = Const((1 << (self.dimensions - 1) % self.lanes + 1) - 1, self.lanes)
        following = wire(m, Mux(free, start.data, Mux(leaving, onward, state)), "following")
        m.d.comb += [
            self.s_axis_tready.eq(~waiting | free),
            start.addr.eq(saturated(self.s_axis_tdata, self.vectors, 1)),
            start.en.eq(self.s_axis_tready),
            self.word.step.eq(leaving),
            self.m_axis_tdata.eq(Mux(self.word.last, bits & used, bits)),
            self.m_axis_tlast.eq(self.word.last),
        ]
        m.d.sync += state.eq(following)
        with m.If(self.s_axis_tready):
            m.d.sync += waiting.eq(self.s_axis_tvalid)
        with m.If(free):
            m.d.sync += self.m_axis_tvalid.eq(waiting)
        self.prefetch(m, following)
        return m

    def prefetch(self, m: Module, state: Value) -> None:
        """``state`` is that of the next clock, for a subclass that reads a RAM with it."""


class SeededItems(VectorMemory):
    """An item memory: gives the quasi-orthogonal vector whose number it is sent.

    Each vector is a window into the sequence of a 32-bit shift register, so the ROM holds only its
    first 32 bits, and two more that say whether even and odd dimensions are inverted. A number past
    the last counts as the last.

    Parameters:
        memories: The reference's item memories, whose vectors are numbered one after another.
        lanes: Dimensions in an output word.
    """

    def __init__(self, memories: Sequence[ItemMemory], lanes: int) -> None:
        starts = []
        for memory in memories:
            sequence = memory.sequence(memory.count + DEGREE)
            for item, vector in enumerate(memory.vectors):
                seed = sequence[item >> memory.paired :][:DEGREE]
                starts.append(as_int([*seed, *(seed[:2] ^ vector[:2])]))
        super().__init__(starts, DEGREE + 2, memories[0].dim, lanes)

    @property
    def own_cost(self) -> Cost:
        return super().own_cost + Cost(luts=2 * self.lanes)

    def unfold(self, m: Module, state: Signal) -> tuple[Value, Value]:
        lanes = self.lanes
        inverted = state[DEGREE:]
        sequence = extend(m, state[:DEGREE], lanes)
        bits = wire(m, sequence[:lanes] ^ inverted.replicate(lanes)[:lanes], "bits")
        return bits, Cat(sequence[lanes:], inverted.rotate_left(lanes))


class ThermometerLevels(VectorMemory):
    """A continuous item memory: gives the vector of the level that it is sent.

    A level's vector is a run of ones and then zeros, so the distance between two levels grows with
    their difference. The ROM holds only the length of each run. A level past the top counts as the
    top.

    Parameters:
        vectors: The reference's level vectors.
        lanes: Dimensions in an output word.
    """

    def __init__(self, vectors: Array, lanes: int) -> None:
        dimensions = vectors.shape[1]
        super().__init__(vectors.sum(axis=1).tolist(), bits_for(dimensions + 1), dimensions, lanes)

    @staticmethod
    def suits(vectors: Array) -> bool:
        """Whether no 1 follows a 0 in any of them."""
        return bool((vectors[:, :-1] >= vectors[:, 1:]).all())

    @property
    def own_cost(self) -> Cost:
        return super().own_cost + Cost(luts=2 * self.lanes, adders=self.state_bits)

    def unfold(self, m: Module, state: Signal) -> tuple[Value, Value]:
        full = wire(m, state >= self.lanes, "full")
        low = state[: bits_for(self.lanes)]
        bits = wire(m, Cat(full | (low > lane) for lane in range(self.lanes)), "bits")
        return bits, Mux(full, state - self.lanes, 0)[: len(state)]


class StoredVectors(VectorMemory):
    """A memory of vectors that follow no formula, such as trained ones: a ROM holds every bit.

    It gives the vector whose number it is sent. A number past the last counts as the last.

    Parameters:
        vectors: The contents.
        lanes: Dimensions in an output word.
    """

    def __init__(self, vectors: Array, lanes: int) -> None:
        count, dimensions = vectors.shape
        self.contents = to_words(vectors, lanes)
        words = ceil_div(dimensions, lanes)
        self.depth = count * words
        super().__init__(range(0, self.depth, words), bits_for(self.depth), dimensions, lanes)

    @property
    def own_cost(self) -> Cost:
        rom = Ram(self.depth, self.lanes)
        return super().own_cost + Cost(self.lanes, self.state_bits, rams=(rom,))

    def unfold(self, m: Module, state: Signal) -> tuple[Value, Value]:
        m.submodules.rom = rom = ram(self.lanes, self.depth, self.contents.ravel().tolist())
        self.read = rom.read_port()
        return self.read.data, (state + 1)[: len(state)]

    def prefetch(self, m: Module, state: Value) -> None:
        m.d.comb += self.read.addr.eq(state)


def to_words(vectors: Array, lanes: int) -> Array:
    """Vectors of bits as the words of a stream, in Python's integers: vectors x words."""
    padded = np.pad(vectors.astype(np.uint8), ((0, 0), (0, -vectors.shape[1] % lanes)))
    octets = np.packbits(padded.reshape(-1, lanes), axis=1, bitorder="little")
    words = [int.from_bytes(word.tobytes(), "little") for word in octets]
    return np.array(words, object).reshape(len(vectors), -1)
