"""Fit the energy estimate to published currents of an iCE40UP5K, and check it on the others.

Usage: python -m benchmarks.currents

tinyVision.ai measured the chip's core supply for a few small designs, and published the figures at
https://github.com/tinyvision-ai-inc/ice40_power. Each design is rebuilt here from that description,
and its toggles are counted as `hdcgen build --energy` counts them.
"""

import subprocess
import sys
from dataclasses import dataclass
from functools import cache

import numpy as np

from hdc_fpga.boards import BOARDS
from hdc_fpga.families import CHIPS
from hdc_fpga.families.base import Power
from hdc_fpga.parts.netlist import Netlist
from hdc_fpga.synthesis import synthesise
from hdc_sim.energy.counting import EVENT, Activity, Counting
from hdc_sim.energy.estimate import microwatts
from hdc_sim.simulators import verilator

from .designs import WORK

VOLTS = 1.219
BLANK_UA = 85.6
PLL_UA = 138.6
"""The core's supply with a blank design, and the PLL's own supply while it runs."""

MOST_ERROR = 0.3
CLOCKS = 4096

# Without `keep`, yosys finds that no product is all ones, and drops the multiplier.
DESIGN = """
module counter(input clk, output out);
  reg [{bits} - 1:0] count = 0;
  reg [7:0] threes = 0, fives = 0;
  (* keep = {multiplies:d} *) wire [15:0] product = threes * fives;
  always @(posedge clk) begin
    count <= count + 1;
    threes <= threes + 3;
    fives <= fives + 5;
  end
  assign out = count[{bits} - 1] | {multiplies:d} & (&threes | &fives | &product);
endmodule
"""

BENCH = f"""`timescale 1ps / 1ps
module harness;
  reg clk = 0;
  counter counter (clk, );
  always #1 clk = !clk;
  initial begin
    #8 counter.report;
    #{2 * CLOCKS} counter.report;
    $finish;
  end
endmodule
"""


@dataclass(frozen=True)
class Design:
    """A counter of ``bits`` at ``mhz``, which drew ``ua`` from the core's and the PLL's supplies.

    ``multiplier`` adds the product of two 8-bit counters, in ``"logic"`` or a ``"DSP cell"``. A
    design with a PLL also has that one's input as a clock net, at ``reference_mhz``.
    """

    name: str
    ua: float
    mhz: float
    bits: int = 24
    multiplier: str | None = None
    reference_mhz: float = 0

    def a_second(self, work) -> Activity:
        clock = a_clock(self.bits, self.multiplier, work)
        return clock * (1e6 * self.mhz) + Activity({}, 1e6 * self.reference_mhz)


FITTED = [
    Design("28-bit counter, 12 MHz from a pin", 613.5, 12, bits=28),
    Design("224-bit counter, 12 MHz from a pin", 641.3, 12, bits=224),
    Design("Counter and multiplier in logic, 12 MHz", 996, 12, multiplier="logic"),
]
UNSEEN = [
    Design("Counter, 10 kHz", 96.3, 0.01),
    Design("Counter, 6 MHz", 388.4, 6),
    Design("Counter, 12 MHz", 645, 12),
    Design("Counter, 24 MHz", 1162, 24),
    Design("Counter, 48 MHz", 2184, 48),
    Design("Counter and multiplier in a DSP cell, 12 MHz", 882, 12, multiplier="DSP cell"),
    Design("Counter on the PLL, 16 MHz", 1419 + 138.6, 16, reference_mhz=12),
    Design("Counter on the PLL, 32 MHz", 2029 + 138.9, 32, reference_mhz=12),
    Design("Counter on the PLL, 48 MHz", 2573 + 103.6, 48, reference_mhz=12),
]


@cache
def a_clock(bits, multiplier, folder):
    """What a design switches in one clock."""
    work = folder / f"{bits}-{multiplier}".replace(" ", "-")
    work.mkdir(parents=True, exist_ok=True)
    (work / "design.v").write_text(DESIGN.format(bits=bits, multiplies=bool(multiplier)))
    # The HX8K has the same logic cells, and no DSP cell.
    board = BOARDS["hx8k" if multiplier == "logic" else "icebreaker"]
    synthesise(board, ["design.v"], "counter", "write_json design.json", work)
    counting = Counting(Netlist(work / "design.json", board.family))
    (work / "all.v").write_text(BENCH + counting.verilog() + board.family.cell_models())
    verilator.build("bench", verilator.STAND_ALONE, ["--top-module", "harness", "all.v"], 0, work)
    printed = subprocess.check_output(["./bench"], cwd=work, text=True).splitlines()
    first, last = (line.split()[1:] for line in printed if line.startswith(EVENT))
    return counting.between(first, last)[0] * (1 / CLOCKS)


def fit(work):
    """Three prices from three designs. The other two figures are as published."""
    seconds = [design.a_second(work) for design in FITTED]
    counts = [(each.clock_cycles, each.clock_pulses, each.total) for each in seconds]
    picowatts = [1e6 * VOLTS * (design.ua - BLANK_UA) for design in FITTED]
    prices = np.linalg.solve(counts, picowatts).tolist()
    return Power(VOLTS * BLANK_UA, VOLTS * PLL_UA, *prices)


def estimated_ua(design, work):
    """By the prices that hdcgen holds."""
    power = CHIPS["iCE40UP5K"].power
    return microwatts(design.a_second(work), power, pll=bool(design.reference_mhz)) / VOLTS


def main():
    work = WORK / "currents"
    print(fit(work), file=sys.stderr)
    errors = {}
    for design in (*FITTED, *UNSEEN):
        ua = estimated_ua(design, work)
        errors[design] = ua / design.ua - 1
        print(f"{design.name}: {design.ua:,.0f} uA measured, {ua:,.0f} estimated", file=sys.stderr)
    unseen = [errors[design] for design in UNSEEN]
    print(
        f"With its prices fitted to {len(FITTED)} of those designs, the estimate is off by "
        f"{min(unseen):+.0%} to {max(unseen):+.0%} on {len(UNSEEN)} others, "
        f"which run at {min(design.mhz for design in UNSEEN):g} to "
        f"{max(design.mhz for design in UNSEEN):g} MHz."
    )
    if max(map(abs, errors.values())) > MOST_ERROR:
        sys.exit(f"an estimate is off by more than {MOST_ERROR:.0%}")


if __name__ == "__main__":
    main()
