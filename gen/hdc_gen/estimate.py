"""The cost model: from a design's ``Cost`` to the cells and memories of a device."""

from dataclasses import dataclass

from hdc_hdl.block import ceil_div
from hdc_hdl.cost import Cost, Ram
from hdc_reference.storage.codec import stored

from .device import Device

# Block RAM shapes as (depth, width, narrowest write enable).
SHAPES = {
    "ice40": ((256, 16, 1), (512, 8, 8), (1024, 4, 4), (2048, 2, 2)),
    "ecp5": ((512, 36, 9), (1024, 18, 9), (2048, 9, 9), (4096, 4, 4), (8192, 2, 2), (16384, 1, 1)),
}


@stored("usage")
@dataclass(frozen=True)
class Usage:
    logic_cells: int
    block_rams: int
    sprams: int = 0
    dsps: int = 0

    def excess(self, device: Device) -> list[str]:
        """What does not fit, each as the figure needed and the figure there is."""
        pairs = (
            ("logic cells", self.logic_cells, int(device.logic_cells * 0.95)),
            ("block RAMs", self.block_rams, device.block_rams),
            ("SPRAMs", self.sprams, device.sprams),
            ("DSP cells", self.dsps, device.dsps),
        )
        return [f"{need:,} {what} of {have:,}" for what, need, have in pairs if need > have]


def estimate(cost: Cost, device: Device) -> Usage:
    cells = cost.luts + cost.adders + (cost.registers if device.family == "ice40" else 0)
    blocks = sprams = 0
    for memory in cost.rams:
        if memory.single_port and device.sprams:
            sprams += ceil_div(memory.depth, 16384) * ceil_div(memory.width, 16)
        elif memory.depth * memory.width <= 64:
            cells += memory.depth * memory.width * 1.5
        else:
            blocks += _blocks(memory, device.family)
    if not device.dsps:
        return Usage(round(cells + 700 * cost.multipliers), blocks, sprams)
    return Usage(round(cells), blocks, sprams, cost.multipliers)


def _blocks(memory: Ram, family: str) -> int:
    counts = []
    for depth, width, enable in SHAPES[family]:
        grain = memory.grain or memory.width
        padded = ceil_div(grain, enable) * enable * (memory.width // grain)
        counts.append(ceil_div(padded * ceil_div(memory.depth, depth), width))
    return min(counts)
