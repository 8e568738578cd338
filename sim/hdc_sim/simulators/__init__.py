"""Running a cocotb bench on Verilator or Icarus."""

import logging
import math
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from cocotb_tools import config
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

from hdc_reference.errors import CheckError, InputError

from . import verilator
from .programs import compile_with, reason_in, require, staged

SIMULATORS = ("verilator", "icarus")


@dataclass(frozen=True)
class Simulation:
    """The cocotb tests of the Python ``module``, run on the Verilog module ``top`` of ``sources``.

    ``defines`` are Verilog macros, and ``waves`` is where to keep the waveforms. ``clocks`` is a
    guess at the length of the run: a short one is not worth optimising for. Verilator alone can
    count ``coverage``, and start whatever has no initial value at random, from a ``state_seed``.
    """

    sources: Sequence[Path]
    top: str
    module: str
    simulator: str = "verilator"
    defines: Mapping[str, object] = field(default_factory=dict)
    waves: Path | None = None
    clocks: float = math.inf
    coverage: bool = False
    state_seed: int | None = None

    def run(self, work: Path) -> bool:
        """Compile and run in the empty folder ``work``. True if every test passed."""
        self.compile(work)
        return self.execute(work)

    def compile(self, work: Path) -> None:
        if self.simulator not in SIMULATORS:
            choices = ", ".join(SIMULATORS)
            raise InputError(f"--simulator cannot be {self.simulator!r}; choose from {choices}")
        inputs = [f"-D{name}={value}" for name, value in self.defines.items()]
        inputs += staged(self.sources, work)
        (self._verilate if self.simulator == "verilator" else self._icarus)(inputs, work)

    def execute(self, work: Path) -> bool:
        plusargs = []
        if self.state_seed is not None and self.simulator == "verilator":
            seed = self.state_seed % (1 << 30) + 1
            plusargs = ["+verilator+rand+reset+2", f"+verilator+seed+{seed}"]
        runner = get_runner(self.simulator)
        runner.log.setLevel(logging.CRITICAL)
        # A failed test may or may not fail the simulator: the results file decides.
        results = work / "results.xml"
        with suppress(RuntimeError, subprocess.CalledProcessError, SystemExit):
            runner.test(
                self.module,
                self.top,
                hdl_toplevel_lang="verilog",
                build_dir=work,
                plusargs=plusargs,
                extra_env={"COCOTB_REWRITE_ASSERTION_FILES": ""},  # it would recompile numpy
                results_xml=str(results),
                waves=self.waves is not None,
                log_file=work / "simulate.log",
            )
        if self.waves is not None:
            for dump in (*work.glob("dump.vcd"), *work.glob("dump.fst")):
                shutil.move(dump, self.waves.with_suffix(dump.suffix))
        tests, failures = get_results(results) if results.exists() else (0, 0)
        if not tests:
            raise CheckError(f"{self.simulator} ran no test: {reason_in(work / 'simulate.log')}")
        return not failures

    def _verilate(self, inputs: list[str], work: Path) -> None:
        """cocotb's own build makes every signal public, which is several times slower."""
        control = f'`verilator_config\npublic_flat_rw -module "{self.top}" -var "*"\n'
        (work / "ports.vlt").write_text(control)
        libraries = config.libs_dir
        main = config.share_dir / "lib/verilator/verilator.cpp"
        options = ["--top-module", self.top, "--timescale", "1ns/1ns", "ports.vlt", str(main)]
        options += ["-LDFLAGS", f"-Wl,-rpath,{libraries} -L{libraries} -lcocotbvpi_verilator"]
        options += ["--trace-vcd"] if self.waves else []
        mode = ["--vpi", "--no-timing"]
        mode += ["--coverage-line", "--coverage-toggle"] if self.coverage else []
        verilator.build(self.top, mode, options + inputs, self.clocks, work)

    def _icarus(self, inputs: list[str], work: Path) -> None:
        require("iverilog", "iverilog")
        (work / "timescale.f").write_text("+timescale+1ns/1ns\n")
        # As SystemVerilog, logic that depends only on initial values would stay unknown.
        options = ["-g2005", "-f", "timescale.f", "-s", self.top, "-o", "sim.vvp"]
        if self.waves is not None:
            commands = f'$dumpfile("dump.fst"); $dumpvars(0, {self.top});'
            (work / "dump.v").write_text(f"module dump; initial begin {commands} end endmodule\n")
            options += ["-s", "dump", "dump.v"]
        compile_with(["iverilog", *options, *inputs], work)
