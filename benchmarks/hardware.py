"""Build the presets, and give their cells, clock and work for each cell.

Usage: python -m benchmarks.hardware [PRESET...]

The cells and clocks go into presets.json, which the tests hold later changes to.
"""

import json
import sys
from pathlib import Path

from .designs import PRESETS, WORK
from .section import table

BASELINE = Path(__file__).with_name("presets.json")


def row(name):
    design = PRESETS[name].generate(WORK / name)
    built = design.build()
    made = design.summary()
    baseline = json.loads(BASELINE.read_text()) if BASELINE.exists() else {}
    baseline[name] = {"logic_cells": built.logic_cells, "cycles": built.cycles_per_result}
    BASELINE.write_text(json.dumps(baseline, indent=2, sort_keys=True) + "\n")
    work = made["bound_bits_per_result"] / built.cycles_per_result
    is_table = made["real_time_factor"] is None
    return [
        f"`{name}`",
        f"{made['lanes']}x{made['items']}",
        f"{built.logic_cells:,}",
        built.block_rams,
        f"{built.clock_mhz:.1f}",
        f"{built.cycles_per_result:,}",
        f"**{work / built.logic_cells:.3f}**" if is_table else "",
    ]


if __name__ == "__main__":
    header = ["Preset", "Folding", "Logic cells", "Block RAMs", "MHz", "Clocks"]
    table([*header, "Bound bits per cell-clock"], map(row, sys.argv[1:] or PRESETS))
