"""The race's table and plot, from the figures that were last measured.

    python -m benchmarks.race.table [headline]

It draws docs/race.png and prints the whole table, or with `headline` only the README's rows.
"""

import sys
from operator import attrgetter
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .. import trained_cores
from ..entry import Entry
from ..section import markdown
from . import baselines

PLOT = Path(__file__).parents[2] / "docs/race.png"
DATA = ("ISOLET", "MNIST")
OURS = "#1f6fc5"
THEIRS = "#d9631e"
INK = "#333333"
COST = attrgetter("cell_clocks")


def beaten(entry: Entry, field: list[Entry]) -> bool:
    """Whether another design on its board is at least as accurate, in fewer cell-clocks."""
    return any(
        (other.data, other.board) == (entry.data, entry.board)
        and other.accuracy >= entry.accuracy
        and other.cell_clocks < entry.cell_clocks
        for other in field
    )


def headline(ours: list[Entry], theirs: list[Entry]) -> list[Entry]:
    """Our cheapest core for each data set, and the baseline on either side of it in cost."""
    shown = []
    for data in {each.data for each in ours}:
        own = [each for each in ours if (each.data, each.board) == (data, baselines.BOARD.name)]
        cheapest = min(own, key=COST)
        field = sorted([cheapest, *(each for each in theirs if each.data == data)], key=COST)
        place = field.index(cheapest)
        shown += field[max(0, place - 1) : place + 2]
    return shown


def table(ours: list[Entry], theirs: list[Entry], brief: bool) -> str:
    """A row for each design. Bold cell-clocks mark those that no other design beats."""
    field = ours + theirs
    shown = headline(ours, theirs) if brief else field
    rows = []
    for each in sorted(shown, key=attrgetter("data", "board", "cell_clocks")):
        cost = f"{each.cell_clocks / 1e6:.2f}"
        name = f"hdcgen, {each.name}" if each in ours else each.name
        row = {
            "Data": each.data,
            "Design": name if each.board == baselines.BOARD.name else f"{name}, on `{each.board}`",
            "Accuracy": f"{each.accuracy:.3f}",
            "Logic cells": f"{each.logic_cells:,}",
            "DSP cells": str(each.dsps),
            "Core, results/s": f"{each.core_rate:,.0f}",
            "Link, results/s": f"{min(each.link_rate, each.core_rate):,.0f}",
        }
        if not brief:
            row |= {"Block RAMs": str(each.block_rams), "SPRAMs": str(each.sprams)}
            row |= {"MHz": f"{each.mhz:.1f}", "Clocks": f"{each.cycles:,}"}
            row |= {"Estimated nJ": "" if each.nanojoules is None else f"{each.nanojoules:,.0f}"}
        raced = each.board == baselines.BOARD.name
        row["Million cell-clocks"] = f"**{cost}**" if raced and not beaten(each, field) else cost
        rows.append(row)
    return markdown(list(rows[0]), (row.values() for row in rows))


def plot(ours: list[Entry], theirs: list[Entry]) -> Figure:
    """The iCEBreaker's designs. A cell of another family is not the same size."""
    figure = Figure(figsize=(11, 4.6), dpi=110, layout="constrained")
    for data, axes in zip(DATA, figure.subplots(1, len(DATA)), strict=True):
        for entries, colour in ((ours, OURS), (theirs, THEIRS)):
            for each in entries:
                if (each.data, each.board) == (data, baselines.BOARD.name):
                    _point(axes, each, colour)
        axes.set(xscale="log", xlabel="Million cell-clocks for a result (fewer is better)")
        axes.set_ylabel("Accuracy on the test file")
        axes.set_title(f"{data} on the iCEBreaker", loc="left")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.margins(x=0.6, y=0.15)
        axes.grid(color="#e6e6e6")
        axes.spines[["top", "right"]].set_visible(False)
    keys = {"hdcgen": (OURS, "o"), "Baseline": (THEIRS, "s"), "With DSP cells": (THEIRS, "^")}
    marks = [Line2D([], [], color=colour, marker=mark, ls="") for colour, mark in keys.values()]
    figure.legend(marks, keys, loc="outside lower center", ncols=len(keys), frameon=False)
    return figure


def _point(axes: Axes, entry: Entry, colour: str) -> None:
    place = (entry.cell_clocks / 1e6, entry.accuracy)
    own = colour == OURS
    axes.plot(*place, "o" if own else "^" if entry.dsps else "s", color=colour, markersize=8)
    # The field rises to the right, so there is room above it on the left, and below on the right.
    offset, side = ((-8, 2), "right") if own else ((8, -2), "left")
    style = {"textcoords": "offset points", "va": "center", "fontsize": 8, "color": INK}
    axes.annotate(entry.name.removeprefix("trained, "), place, offset, ha=side, **style)


def main() -> None:
    ours = trained_cores.recorded()
    theirs = baselines.recorded()
    brief = sys.argv[1:] == ["headline"]
    if not brief:
        plot(ours, theirs).savefig(PLOT, metadata={"Software": None})
    print(table(ours, theirs, brief))


if __name__ == "__main__":
    main()
