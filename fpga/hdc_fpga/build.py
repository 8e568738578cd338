"""From a build folder to a bitstream."""

import logging
import math
import shutil
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from hdc_gen.estimate import Usage, estimate
from hdc_gen.folder import Folder
from hdc_hdl.assemble import assemble
from hdc_reference.errors import CheckError

from . import bitstream_files, pll
from .boards import Board, Choice, board_of
from .clocking import Clock, Wish, choose, needed_mhz
from .families.base import Setting
from .inputs import check_input, headroom, input_of
from .link.design import digest
from .parts.packed import CriticalPath
from .placement import NETLIST, Placement, pack, place, require_tools
from .synthesis import synthesise
from .top import TOP, board_cost, board_verilog

logger = logging.getLogger(__name__)

SEEDS = (1, 2, 3)

MARGIN = 0.97
"""The share of Fmax that the clock may reach; the rest is for the PLL's jitter."""

FULL = ("no BELs remaining", "Failed to expand region")
"""How nextpnr says that no other seed can help."""

CROWDED = "legal placement"
GLOBAL_BUFFER = "'SB_GB'"
"""How it says that a cell found no tile. Then the next seed gets fewer enables and resets, unless
that cell is a global buffer, whose few places the placer can miss by chance on any chip.
"""


_Placed = tuple[Placement, float, Setting | None]


class NoFit(CheckError):
    """The design is too large for the board: only a smaller folding can help."""


@dataclass(frozen=True)
class Build:
    """What nextpnr reports, what the chip has, and the core's rate at the bitstream's clock.

    The fields ``*_by_part`` go from the name of each part that has any to its number.

    The last four fields need ``energy``. ``toggles_by_part`` has each part's toggles a second while
    the core is ``working`` at full rate, and while it is ``waiting``. The estimates are for an
    iCE40UP5K: the core's energy at full rate, and the whole chip's power at its signal's rate.
    """

    bitstream: Path
    board: str
    logic_cells: int
    block_rams: int
    sprams: int
    dsps: int
    available: dict[str, int]
    fmax_mhz: float
    clock_mhz: float
    cycles_per_result: int
    results_per_second: float
    cells_by_part: dict[str, int] = field(default_factory=dict)
    block_rams_by_part: dict[str, int] = field(default_factory=dict)
    sprams_by_part: dict[str, int] = field(default_factory=dict)
    critical_path: CriticalPath | None = None
    toggles_per_result: float | None = None
    toggles_by_part: dict[str, dict[str, int]] | None = None
    estimated_nj_per_result: float | None = None
    estimated_mean_uw: float | None = None


def build(folder: Folder, choice: Choice | None = None, wish: Wish = None) -> Build:
    """Synthesise, place and route the design, and write its bitstream, with the clock ``wish``.

    Nothing in the folder changes, outside ``work``, unless the build succeeds.
    """
    board = board_of(folder, choice)
    work = folder.path / "work" / board.name
    check_input(folder.model, folder.manifest.config, board)
    clock = choose(folder, board, wish)
    _refuse_if_too_large(folder, board)
    require_tools(board)
    design = digest(folder)
    synthesise_board(folder, board, work, clock)
    placement, mhz, setting = _place(folder, board, work, clock, wish)
    logger.info("writing the bitstream")
    path = bitstream_files.save(folder, board, pack(board, work, setting), design, mhz)
    cycles = folder.manifest.timing.cycles_per_result
    kinds = [f.name for f in fields(Usage)]
    return Build(
        path,
        board.name,
        **asdict(placement.usage),
        available={kind: getattr(board.device, kind) for kind in kinds},
        fmax_mhz=placement.core_mhz,
        clock_mhz=mhz,
        cycles_per_result=cycles,
        results_per_second=mhz * 1e6 / cycles,
        cells_by_part=_by_part(placement, "logic_cells"),
        block_rams_by_part=_by_part(placement, "block_rams"),
        sprams_by_part=_by_part(placement, "sprams"),
        critical_path=placement.path,
    )


def _by_part(placement: Placement, kind: str) -> dict[str, int]:
    counts = {part: getattr(usage, kind) for part, usage in placement.parts.items()}
    return {part: count for part, count in counts.items() if count}


def synthesise_board(folder: Folder, board: Board, work: Path, clock: Clock | None = None) -> None:
    """Make ``work`` anew, with the ``NETLIST`` of the core inside the board's top."""
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    shutil.copy(folder.verilog, work / "core.v")
    (work / "board.v").write_text(board_verilog(folder, board, clock))
    _synthesise(board, work)


def _synthesise(board: Board, work: Path, easing: int = 0) -> None:
    synthesise(board, ["core.v", "board.v"], TOP, f"write_json {NETLIST}", work, easing)


def _refuse_if_too_large(folder: Folder, board: Board) -> None:
    model = folder.model
    config = folder.manifest.config
    device = board.device
    name = board.name
    usage = estimate(assemble(model, config).cost + board_cost(model, config), device)
    if excess := usage.excess(device):
        raise NoFit(f"on the {name} the design needs {' and '.join(excess)}; {_smaller(name)}")


def _smaller(name: str) -> str:
    return f"generate it with --board {name} and fewer --lanes or --items, or take a larger board"


def _place(folder: Folder, board: Board, work: Path, clock: Clock, wish: Wish) -> _Placed:
    """The first placement that gives a clock at which the design does its job."""
    failure: CheckError | None = None
    easing = 0
    crowded = False
    for seed in SEEDS:
        if crowded:
            easing += 1
            _synthesise(board, work, easing)
        crowded = False
        logger.info("placing and routing")
        try:
            placement = place(board, work, seed, clock.divider == 1)
        except CheckError as error:
            reason = str(error).partition("; see ")[0]
            full = any(words in reason for words in FULL)
            what = "does not fit" if full else "could not be placed and routed on"
            failure = NoFit(f"the design {what} the {board.name}: {reason}; {_smaller(board.name)}")
            if full:
                break
            no_tile = CROWDED in reason and GLOBAL_BUFFER not in reason
            crowded = no_tile and easing + 1 < len(board.family.easings)
            setback = f"placing and routing with seed {seed} did not succeed"
            logger.info("%s", reason)
        else:
            try:
                return placement, *_timed(folder, board, placement, clock, wish)
            except CheckError as error:
                failure = error
                setback = str(error).partition(";")[0]
        if seed != SEEDS[-1]:
            logger.warning("%s; trying seed %d", setback, seed + 1)
    assert failure is not None
    raise failure


def _timed(
    folder: Folder, board: Board, placement: Placement, clock: Clock, wish: Wish
) -> tuple[float, Setting | None]:
    """The core's clock in this placement, and the PLL's setting for it if there is a PLL."""
    highest = highest_clock(board, placement.core_mhz, placement.usage)
    setting = None if clock.divider else pll.fastest(board, min(clock.mhz, highest))
    mhz = setting.mhz if setting else clock.mhz
    pin_clock_hz = input_of(folder.model, folder.manifest.config, board).pin_clock_hz
    if (
        highest_clock(board, placement.link_mhz, Usage(0, 0)) < board.crystal_mhz
        or highest_clock(board, placement.spi_mhz, Usage(0, 0)) < pin_clock_hz / 1e6
        or mhz > highest
    ):
        slowest = min(placement.link_mhz, placement.core_mhz, placement.spi_mhz)
        raise NoFit(f"timing failed at {slowest:.1f} MHz; {_smaller(board.name)}")
    if headroom(folder, board, mhz) < 1:
        raise CheckError(
            f"timing failed: the core needs {needed_mhz(folder, board):.1f} MHz to keep up with "
            f"its signal, and can run at {mhz:.1f}; raise --lanes or --items, or take a faster "
            "board"
        )
    if mhz < clock.mhz and wish not in (None, "lowest", "highest"):
        raise CheckError(
            f"timing failed: --clock asks for {clock.mhz:.4g} MHz, and the core can run at "
            f"{mhz:.4g}; lower it, or give --clock highest"
        )
    return mhz, setting


def highest_clock(board: Board, fmax_mhz: float, usage: Usage) -> float:
    """The highest clock that is safe where nextpnr reports ``fmax_mhz``."""
    period = board.family.true_period(1e3 / fmax_mhz, usage)
    safe = MARGIN * 1e3 / period if period else math.inf
    return min(safe, board.family.most_mhz(usage)) / (1 + board.clock_tolerance)
