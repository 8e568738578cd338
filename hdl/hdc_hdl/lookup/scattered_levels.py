"""Level vectors whose flips lie all over the vector."""

from typing import Any

import numpy as np
from amaranth import Module, Mux
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from hdc_reference.vectors.continuous_item_memory import ScatteredItemMemory

from ..block import Block, as_int, bits_for, ram, registered
from ..control.slicing import Slicing
from ..cost import Cost, Ram
from ..vectors.continuous_item_memory import exceeds


class ScatteredLevels(Block):
    """``rows`` are slice ``index`` of the level vectors of ``items`` values.

    The ROM holds no level vector, only the step at which each dimension flips, and all items share
    it. ``values`` come one clock after ``index``; one whose bit in ``blank`` is set gives zeros.
    Latency: 1 clock from ``values``.
    """

    latency = 1

    def __init__(self, levels: ScatteredItemMemory, slicing: Slicing, items: int) -> None:
        self.levels, self.slicing, self.items = levels, slicing, items
        self.width = bits_for(levels.levels)
        super().__init__(
            {
                "index": In(bits_for(slicing.count)),
                "values": In(data.ArrayLayout(self.width, items)),
                "blank": In(items),
                "rows": Out(data.ArrayLayout(slicing.lanes, items)),
            }
        )

    @property
    def own_cost(self) -> Cost:
        lanes = self.slicing.lanes
        steps = Ram(self.slicing.count, self.width * lanes)
        return Cost(luts=self.items * lanes * max(1, self.width - 1), rams=(steps,))

    def elaborate(self, platform: Any) -> Module:
        m, lanes = Module(), self.slicing.lanes
        m.submodules.rom = rom = ram(self.width * lanes, self.slicing.count, self._words())
        read = rom.read_port()
        m.d.comb += read.addr.eq(self.index)
        steps = [read.data.word_select(bit, lanes) for bit in range(self.width)]
        for row, value in enumerate(self.values):
            level = [bit.replicate(lanes) for bit in Mux(self.blank[row], 0, value)]
            m.d.comb += self.rows[row].eq(registered(m, exceeds(m, level, steps), "flipped"))
        return m

    def _words(self) -> list[int]:
        """For each slice, the bit planes of its steps, lowest first."""
        lanes, bits = self.slicing.lanes, np.arange(self.width)[:, None]
        steps = (np.resize(self.levels.flip_steps[cut], lanes) for cut in self.slicing.cuts)
        return [as_int((each >> bits & 1).ravel()) for each in steps]
