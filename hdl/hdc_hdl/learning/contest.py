"""How a labelled sample fared in the search."""

from collections.abc import Sequence
from typing import Any

from amaranth import Module, Signal
from amaranth.lib import data
from amaranth.lib.wiring import In, Out

from ..block import Block, bits_for, delayed, registered
from ..cost import Cost


def standing(slots: int, width: int) -> data.StructLayout:
    """The reference's ``Contest``. ``spare`` is a slot only if ``has_spare``."""
    slot = bits_for(slots)
    sides = {"own": slot, "own_distance": width, "rival": slot, "rival_distance": width}
    return data.StructLayout({**sides, "spare": slot, "has_spare": 1})


class Contest(Block):
    """Finds the nearest slot of the sample's class, the nearest other, and the first empty one.

    ``valid`` marks each slot in turn, with its number, whether it is ``ours`` and whether it is
    ``empty``; its ``distance`` follows a clock later. ``o`` is complete two clocks after the last
    slot, and holds until the next search. Only the ``needs`` among its fields cost logic.
    """

    latency = 2

    def __init__(self, slots: int, width: int, needs: Sequence[str]) -> None:
        self.slot_bits, self.width, self.needs = bits_for(slots), width, needs
        flags = {name: In(1) for name in ("valid", "first", "ours", "empty")}
        numbers = {"slot": In(self.slot_bits), "distance": In(width)}
        super().__init__({**flags, **numbers, "o": Out(standing(slots, width))})

    @property
    def own_cost(self) -> Cost:
        sides = sum(side in self.needs for side in ("own", "rival"))
        held = sides * self.width + (1 + len(self.needs)) * self.slot_bits
        return Cost(luts=4 * len(self.needs) + sides * self.width, registers=held)

    def elaborate(self, platform: Any) -> Module:
        m, o = Module(), self.o
        slot, begins = registered(m, self.slot, "slot"), self.valid & self.first
        for side, member in (("own", self.ours), ("rival", ~self.ours)):
            if side not in self.needs:
                continue
            entered, seen, best = delayed(m, self.valid & member), Signal(), o[f"{side}_distance"]
            m.d.sync += seen.eq((seen | entered) & ~begins)
            with m.If(entered & (~seen | (self.distance < best))):
                m.d.sync += [best.eq(self.distance), o[side].eq(slot)]
        if "spare" in self.needs:
            vacant = delayed(m, self.valid & self.ours & self.empty)
            m.d.sync += o.has_spare.eq((o.has_spare | vacant) & ~begins)
            with m.If(vacant & ~o.has_spare):
                m.d.sync += o.spare.eq(slot)
        return m
