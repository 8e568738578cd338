"""How a vector is cut into slices, and the counter that steps through them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

from amaranth import Const, Module, Mux, Signal, Value
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.storage.codec import stored
from hdc_reference.vectors.continuous_item_memory import ContinuousItemMemory

from ..block import Block
from ..cost import Cost
from ..integers import bits_for, ceil_div
from ..views import View
from .counter import Counter


@stored("slicing")
@dataclass(frozen=True)
class Slicing:
    """``width`` dimensions in slices of up to ``lanes``.

    No slice crosses the end of one of the ``blocks`` blocks of ``block`` dimensions. What is left
    after them is the tail. The last slice of a block, and of the tail, may be short.
    """

    width: int
    lanes: int
    block: int
    blocks: int

    @classmethod
    def whole(cls, width: int, lanes: int) -> Self:
        """With no cuts but those that ``lanes`` forces."""
        return cls(width, lanes, width, 1)

    @classmethod
    def at_steps(cls, levels: ContinuousItemMemory, lanes: int) -> Self:
        """Cut at each level step, so that a level vector is one value throughout a slice."""
        return cls(levels.dim, lanes, levels.block, levels.levels - 1)

    @property
    def tail(self) -> int:
        return self.width - self.block * self.blocks

    @property
    def per_block(self) -> int:
        return ceil_div(self.block, self.lanes)

    @property
    def count(self) -> int:
        """Slices in all."""
        return self.blocks * self.per_block + ceil_div(self.tail, self.lanes)

    @property
    def block_end(self) -> int:
        """Dimensions in the last slice of a block."""
        return (self.block - 1) % self.lanes + 1

    @property
    def final(self) -> int:
        """Dimensions in the very last slice."""
        return (self.tail - 1) % self.lanes + 1 if self.tail else self.block_end

    @cached_property
    def cuts(self) -> list[range]:
        """The dimensions of each slice."""
        starts = [index * self.block for index in range(self.blocks + 1)]
        return [
            range(start, min(start + self.lanes, stop))
            for first, stop in zip(starts, [*starts[1:], self.width], strict=True)
            for start in range(first, stop, self.lanes)
        ]

    def position(self) -> data.StructLayout:
        """Where a slice lies: its ``index``, its ``block`` (``blocks`` in the tail), whether it
        ends a block (``short``), is the ``first`` or ``final`` one, or starts on an ``odd``
        dimension.
        """
        places = {"index": bits_for(self.count), "block": bits_for(self.blocks + 1)}
        return data.StructLayout(places | dict.fromkeys(("short", "first", "final", "odd"), 1))


def slice_size(slicing: Slicing, at: View) -> Value:
    """The number of dimensions in the slice ``at``."""
    return Mux(at.final, slicing.final, Mux(at.short, slicing.block_end, slicing.lanes))


def used_lanes(slicing: Slicing, at: View, bits: int = 1) -> Value:
    """Ones in the ``bits`` bits of each lane that holds a dimension, in the slice ``at``."""
    full, short, final = (
        Const((1 << used * bits) - 1, slicing.lanes * bits)
        for used in (slicing.lanes, slicing.block_end, slicing.final)
    )
    return Mux(at.final, final, Mux(at.short, short, full))


class SliceCounter(Block):
    """Steps through a vector's slices, round and round.

    Parameters:
        slicing: The slices.

    Ports:
        step (in): Moves to the next slice.
        position (out): Where the current slice lies; see :meth:`Slicing.position`.

    Timing:
        ``position`` changes on the clock after ``step``.
    """

    step: Annotated[Signal, In(1)]
    position: View

    def __init__(self, slicing: Slicing) -> None:
        self.slicing = slicing
        self.overall = Counter(slicing.count)
        self.within = Counter(slicing.per_block)
        super().__init__({"position": Out(slicing.position())})

    @property
    def own_cost(self) -> Cost:
        return Cost(luts=3, adders=bits_for(self.slicing.blocks + 1))

    def elaborate(self, platform: object) -> Module:
        m = self.module()
        slicing = self.slicing
        at = self.position
        block = Signal(len(at.block))
        odd = Signal()
        in_tail = Signal()
        wraps = self.step & self.overall.last
        m.d.comb += [
            self.overall.step.eq(self.step),
            self.within.step.eq(self.step),
            self.within.clear.eq(wraps),
            at.index.eq(self.overall.value),
            at.block.eq(block),
            at.odd.eq(odd),
            at.short.eq(self.within.last & ~in_tail),
            at.first.eq(self.overall.first),
            at.final.eq(self.overall.last),
        ]
        with m.If(wraps):
            m.d.sync += [block.eq(0), odd.eq(0), in_tail.eq(0)]
        with m.Elif(self.step):
            m.d.sync += odd.eq(odd ^ Mux(at.short, slicing.block_end % 2, slicing.lanes % 2))
            with m.If(at.short):
                m.d.sync += block.eq(block + 1)
                if slicing.tail:
                    m.d.sync += in_tail.eq(block == slicing.blocks - 1)
        return m
