"""The page that a build leaves beside its bitstream."""

from pathlib import Path
from typing import Any

from hdc_fpga.boards import board_of
from hdc_fpga.build import Build
from hdc_fpga.link.channel import Pace
from hdc_gen.folder import Folder
from hdc_hdl.assemble import input_words

from .model import describe, selected_features
from .page import BLUE, INK, Page
from .parts import energy_note, part_table

MOST_FEATURES = 100

Bar = tuple[str, float, float, str]
"""A name, how much is used, how much there is, and those two in words."""


def write_build_report(path: Path, built: Build) -> Path:
    """Report on a build of the design in the folder ``path``. Gives the page's own path."""
    target = built.bitstream.with_suffix(".html")
    build_page(Folder.open(path), built).save(target)
    return target


def build_page(folder: Folder, built: Build) -> Page:
    manifest = folder.manifest
    model = folder.model
    board = board_of(folder, built.board)
    device = board.device
    page = Page(
        f"Build for the {built.board}",
        f"{built.bitstream.name}, for the {device.name}. Cells and timing are nextpnr's figures "
        "after routing, host link included; nothing here is measured on a board.",
    )
    work = manifest.bound_bits / built.cycles_per_result
    page.tiles(
        {
            "logic cells": built.logic_cells,
            "block RAMs": built.block_rams,
            "clock": f"{built.clock_mhz:.4g} MHz",
            "results a second, core alone": built.results_per_second,
            "at most, over the link": _link_rate(folder, built, board.baud),
            "bound bits a clock a cell": f"{work / built.logic_cells:.2g}",
        }
    )
    page.section("Against the board")
    sizes = [
        ("logic cells", built.logic_cells, device.logic_cells),
        ("block RAMs", built.block_rams, device.block_rams),
        ("SPRAMs", built.sprams, device.sprams),
        ("DSP cells", built.dsps, device.dsps),
    ]
    bars: list[Bar] = [(n, used, have, f"{used:,} of {have:,}") for n, used, have in sizes if have]
    timing = f"{built.clock_mhz:.4g} of {built.fmax_mhz:.4g} MHz"
    bars.append(("clock", built.clock_mhz, built.fmax_mhz, timing))
    caption = (
        "What the design uses of the chip, and its clock against the fastest that timing allows."
    )
    with page.figure(caption, wide=True, height=0.5 + 0.36 * len(bars)) as axes:
        _bars(axes, bars)
    _parts(page, built)
    page.section("Core")
    core = {
        "lanes": manifest.config.lanes,
        "items a clock": manifest.config.items,
        "clocks a result": built.cycles_per_result,
        "latency (\N{MICRO SIGN}s)": manifest.timing.latency / built.clock_mhz,
        "bound bits a result": manifest.bound_bits,
        "billion bound bits a second": work * built.clock_mhz / 1e3,
        "estimated cells": manifest.usage.logic_cells if manifest.board == built.board else None,
        "learns on chip": manifest.config.learn,
    }
    page.facts(core)
    page.section("Model")
    page.facts({**describe(model), "classes": len(model.classes), "prototypes": model.memory.slots})
    page.text("Classes, in the order of their numbers: " + ", ".join(map(str, model.classes)))
    if features := selected_features(model, model.about.names):
        page.section("Selected features")
        page.table(["number", "feature"], list(enumerate(features[:MOST_FEATURES])))
        if len(features) > MOST_FEATURES:
            page.text(f"And {len(features) - MOST_FEATURES:,} more.")
    return page


def _link_rate(folder: Folder, built: Build, baud: int) -> float | None:
    """The results a second whose input the serial link can carry, at one byte a word.

    ``None`` if the samples come another way, or are of free length.
    """
    manifest = folder.manifest
    if manifest.config.input != "uart" or manifest.timing.lines is not None:
        return None
    _, words = input_words(folder.model, manifest.config)
    return min(built.results_per_second, Pace(baud=baud).bytes_per_second / words)


def _parts(page: Page, built: Build) -> None:
    if not built.cells_by_part:
        return
    page.section("By part")
    page.text("Logic is counted with the part whose register or RAM it feeds.")
    page.table(*part_table(built))
    if built.critical_path:
        page.text(f"The critical path {built.critical_path}.")
    if note := energy_note(built):
        page.section("Energy")
        figures = {
            "toggles a result": built.toggles_per_result,
            "estimated nJ a result": built.estimated_nj_per_result,
            "estimated mean \N{MICRO SIGN}W": built.estimated_mean_uw,
        }
        page.facts(figures)
        page.text(note)


def _bars(axes: Any, bars: list[Bar]) -> None:
    names = [bar[0] for bar in bars]
    shares = [100 * bar[1] / bar[2] for bar in bars]
    whole = axes.barh(names, 100, 0.62, color="#e8ecf0")
    axes.barh(names, shares, 0.62, color=BLUE)
    axes.bar_label(whole, [bar[3] for bar in bars], padding=8, color=INK)
    axes.set_xticks(range(0, 101, 25), [f"{share}%" for share in range(0, 101, 25)])
    axes.set_xlim(0, 116)
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
