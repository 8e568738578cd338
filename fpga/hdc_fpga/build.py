"""From a build folder to a bitstream."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from hdc_gen.folder import Folder
from hdc_reference.errors import CheckError
from hdc_reference.storage.files import write_file

from . import tools
from .boards import DEFAULT_BOARD, Board, board_named
from .top import Top


@dataclass(frozen=True)
class Build:
    """What nextpnr reports, and the core's rate at the clock that the bitstream runs on."""

    bitstream: Path
    board: str
    logic_cells: int
    block_rams: int
    fmax_mhz: float
    clock_mhz: float
    cycles_per_result: int
    results_per_second: float


def build(folder: Folder, board_name: str | None = None) -> Build:
    name = board_name or folder.manifest.board or DEFAULT_BOARD
    board, work = board_named(name), folder.path / "work" / name
    work.mkdir(parents=True, exist_ok=True)
    platform = board.new_platform()
    for file, content in platform.prepare(Top(folder.manifest.top), emit_src=False).files.items():
        if file.endswith((".il", ".pcf", ".lpf")):
            (work / file).write_text(content)
    shutil.copy(folder.verilog, work / "core.v")
    ice40 = board.device.family == "ice40"
    synthesis = _synthesis(board)
    script = f"read_verilog core.v; read_rtlil top.il; {synthesis} -top top -json top.json; stat"
    tools.run("yosys", ["-p", script], work)
    files = (
        ["--pcf", "top.pcf", "--asc", "top.asc"]
        if ice40
        else ["--lpf", "top.lpf", "--textcfg", "top.cfg"]
    )
    arguments = [*board.part, *files, "--json", "top.json", "--report", "report.json"]
    tools.run(f"nextpnr-{board.device.family}", [*arguments, "--timing-allow-fail"], work)
    report = json.loads((work / "report.json").read_text())
    used = {kind: count["used"] for kind, count in report["utilization"].items()}
    fmax, clock = (
        min(c["achieved"] for c in report["fmax"].values()),
        platform.default_clk_frequency,
    )
    if fmax * 1e6 < clock:
        raise CheckError(f"timing failed: the design reaches {fmax:.1f} MHz")
    if ice40:
        tools.run("icepack", ["top.asc", "top.bin"], work)
    else:
        tools.run("ecppack", ["--compress", "top.cfg", "top.bin"], work)
    bitstream = folder.path / f"{name}.{'bin' if ice40 else 'bit'}"
    write_file(bitstream, (work / "top.bin").read_bytes())
    cycles = folder.manifest.timing.cycles_per_result
    cells, rams = ("ICESTORM_LC", "ICESTORM_RAM") if ice40 else ("TRELLIS_COMB", "DP16KD")
    return Build(
        bitstream, name, used[cells], used[rams], fmax, clock / 1e6, cycles, clock / cycles
    )


def _synthesis(board: Board) -> str:
    if board.device.family == "ecp5":
        return "setattr -unset ram_style; synth_ecp5 -nowidelut"
    if board.device.sprams:
        return "synth_ice40 -dsp -spram"
    return "setattr -unset ram_style; synth_ice40"
