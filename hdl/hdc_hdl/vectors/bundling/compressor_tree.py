"""Counting ones in many lanes at once."""

from functools import cache
from typing import Any

from amaranth import Module
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ...block import Block, ceil_div, registered, wire
from ...cost import Cost

LEVELS_PER_CLOCK = 3


class CompressorTree(Block):
    """In each of ``lanes`` lanes, the number of ones among ``rows`` rows.

    The count is ``planes``, lowest weight first, plus ``spare``. With ``leave_spare`` one bit stays
    uncounted there, for the carry input of the adder that follows: 16 rows then need no half adder.
    Takes new rows on every clock; ``latency`` is one clock for every three levels of adders.
    """

    def __init__(self, lanes: int, rows: int, leave_spare: bool = False) -> None:
        self.lanes = lanes
        self.levels, heights = _plan(rows, leave_spare)
        self.latency = ceil_div(len(self.levels), LEVELS_PER_CLOCK)
        self.bits, self.has_spare = sum(heights), heights[0] > 1
        super().__init__(
            {
                "rows": In(data.ArrayLayout(lanes, rows)),
                "planes": Out(data.ArrayLayout(lanes, len(heights))),
                "spare": Out(lanes),
            }
        )

    @property
    def own_cost(self) -> Cost:
        adders = sum(full + half for level in self.levels for full, half in level)
        waiting = max(0, self.latency - 1) * self.bits / 2
        return Cost(luts=2 * adders * self.lanes, registers=waiting * self.lanes)

    def elaborate(self, platform: Any) -> Module:
        m, depth = Module(), len(self.levels)
        columns = [list(self.rows)]
        for index, level in enumerate(self.levels):
            ends_clock = (index + 1) * self.latency // depth > index * self.latency // depth
            columns = _add(m, columns, level)
            if ends_clock:
                columns = [[registered(m, bit, "stage") for bit in column] for column in columns]
        m.d.comb += [self.planes[weight].eq(column[0]) for weight, column in enumerate(columns)]
        m.d.comb += self.spare.eq(columns[0][1] if len(columns[0]) > 1 else 0)
        return m


Level = tuple[tuple[int, int], ...]


@cache
def _plan(rows: int, leave_spare: bool) -> tuple[tuple[Level, ...], tuple[int, ...]]:
    """For each level and weight the full and half adders, and the columns' heights at the end.

    A half adder removes no bit, so a column gets one only when no more carries can reach it.
    """
    heights = [rows]
    levels: list[Level] = []
    while True:
        level, settled = [], True
        for weight, height in enumerate(heights):
            excess = height - (2 if leave_spare and weight == 0 else 1)
            level.append((height // 3, int(settled and height == 2 and excess > 0)))
            settled &= excess <= 0
        if settled:
            return tuple(levels), tuple(heights)
        levels.append(tuple(level))
        heights.append(0)
        for weight, (full, half) in enumerate(level):
            heights[weight] -= 2 * full + half
            heights[weight + 1] += full + half
        if not heights[-1]:
            heights.pop()


def _add(m: Module, columns: list[list[Any]], level: Level) -> list[list[Any]]:
    """One level of adders. Bits that skip it go first in their column, to be taken next."""
    result = [c[3 * full + 2 * half :] for c, (full, half) in zip(columns, level, strict=True)]
    result.append([])
    for weight, (full, half) in enumerate(level):
        column = columns[weight]
        for index in range(full):
            a, b, c = column[3 * index : 3 * index + 3]
            result[weight].append(wire(m, a ^ b ^ c, "sum"))
            result[weight + 1].append(wire(m, a & b | c & (a | b), "carry"))
        if half:
            a, b = column
            result[weight].append(wire(m, a ^ b, "sum"))
            result[weight + 1].append(wire(m, a & b, "carry"))
    return result if result[-1] else result[:-1]
