"""The page that ``explore --report`` writes."""

from collections.abc import Sequence
from typing import Any

from matplotlib import ticker

from hdc_reference.options.option import flag

from ..evaluation.report import held_out
from ..evaluation.scoring.paired import FEWEST
from ..evaluation.study import Study
from ..report import name_of
from ..report.page import BLUE, COLOURS, GREY, Page
from ..report.plots import legend_above, short
from . import front, rules
from .front import Point
from .sweep import CUTTING

AXES = {
    "estimated_logic_cells": "logic cells",
    "memory_bits": "memory bits",
    "results_per_second": "results a second",
}


def exploration_page(study: Study, found: dict[str, Any]) -> Page:
    points = front.ranked(found["points"])
    names = front.varied(found["points"])
    best = [point for point in points if point["pareto"]]
    cut = front.label(found["points"][-1], [name for name in names if name in CUTTING])
    page = Page(
        f"Design space of {name_of(study.data.source)}", (cut and f"At {cut}: ") + held_out(study)
    )
    if best:
        page.section("Accuracy against cost")
        page.text(
            "A point is on the Pareto front unless another matches it in accuracy, cells, memory "
            "and speed, and beats it in one. "
            f"Costs are estimates for the {found['device']} at {found['clock_mhz']:g} MHz, "
            f"{'with' if found['board'] else 'without'} the host link; nothing was synthesised."
        )
        built = [point for point in points if point["problem"] is None]
        for key, name in AXES.items():
            with page.figure(f"The line: the best for so many {name}.") as axes:
                _trade_off(axes, built, key)
    if swept := [name for name in names if len({front.option(p, name) for p in points}) > 1]:
        page.section("Accuracy against each option")
        for name in swept:
            caption = f"The best point for each value of {flag(name)}."
            caption += " Grey lines are subjects." if "by_subject" in points[0] else ""
            with page.figure(caption) as axes:
                _by_option(axes, [point for point in found["points"] if "accuracy" in point], name)
    page.section("Points")
    header, rows = front.table(found["points"])
    numbered = [[number, *row] for number, row in enumerate(rows, 1)]
    page.table(["point", *header], numbered, marked=range(len(best)))
    if compared := found.get("rule_comparison"):
        page.section("Rules across subjects")
        page.text(
            "Each rule against the first that was listed: the subjects for whom it scores better "
            "and worse, and the two-sided p-value of the Wilcoxon signed-rank test. "
            f"With fewer than {FEWEST} subjects, p cannot fall below 0.05."
        )
        page.table(*rules.table(compared))
    if flipped := [point for point in best or points if point["flipped"]]:
        page.section("Flipped prototype bits")
        caption = "The most accurate points, with a random share of every prototype's bits wrong."
        with page.figure(caption, wide=True, height=3) as axes:
            _robustness(axes, flipped[: len(COLOURS)], names)
    if failed := [point for point in found["points"] if point["problem"] is not None]:
        page.section("Points with no core")
        causes = [[front.label(point, point["options"]), point["problem"]] for point in failed]
        page.table(["point", "cause"], causes)
    return page


def _trade_off(axes: Any, points: Sequence[Point], key: str) -> None:
    """Plot accuracy against one cost.

    ``points`` are ranked, so that those on the front bear their numbers in the table.
    """
    dots = []
    for wanted, colour in ((True, BLUE), (False, GREY)):
        own = [point for point in points if point["pareto"] == wanted]
        places = [point[key] for point in own], [point["balanced_accuracy"] for point in own]
        dots.append(axes.scatter(*places, 22, colour, zorder=3 + wanted))
    sign = -1 if key == "results_per_second" else 1
    steps = list[Point]()
    for point in sorted(points, key=lambda each: (sign * each[key], -each["balanced_accuracy"])):
        if not steps or point["balanced_accuracy"] > steps[-1]["balanced_accuracy"]:
            steps.append(point)
    places = [point[key] for point in steps], [point["balanced_accuracy"] for point in steps]
    costs = [point[key] for point in points]
    line = [*places[0], max(costs) if sign > 0 else min(costs)], [*places[1], places[1][-1]]
    axes.step(*line, where="post", color=BLUE, linewidth=1, alpha=0.5)
    for point, *place in zip(steps, *places, strict=True):
        number = str(points.index(point) + 1)
        axes.annotate(
            number, place, (-6 * sign, 4), textcoords="offset points", ha="center", size=8
        )
    if min(costs) > 0 and max(costs) > 8 * min(costs):
        axes.set_xscale("log")
        few = max(costs) < 100 * min(costs)
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if few else (1,)))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    else:
        axes.locator_params(axis="x", nbins=5, integer=True)
    axes.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))
    axes.margins(0.1)
    axes.set(xlabel=AXES[key], ylabel="balanced accuracy")
    legend_above(axes, dots, ["on the front", "beaten"])


def _by_option(axes: Any, points: Sequence[Point], name: str) -> None:
    """As figure 3.4 of Ge's dissertation does for the length of an LBP code."""
    groups: dict[str, list[Point]] = {}
    for point in points:
        groups.setdefault(str(front.option(point, name)), []).append(point)
    best = [max(group, key=lambda point: point["balanced_accuracy"]) for group in groups.values()]
    subjects: dict[Any, list[tuple[int, float]]] = {}
    for place, point in enumerate(best):
        for row in point.get("by_subject", ()):
            subjects.setdefault(row["subject"], []).append((place, row["balanced_accuracy"]))
    for line in subjects.values():
        axes.plot(*zip(*line, strict=True), color=GREY, linewidth=0.7)
    axes.plot([point["balanced_accuracy"] for point in best], "o-", color=BLUE)
    labels = [short(value, 14) for value in groups]
    axes.set_xticks(range(len(labels)), labels, rotation=90 * (len("  ".join(labels)) > 40))
    axes.margins(0.1)
    axes.set(xlabel=front.words(name), ylabel="balanced accuracy")


def _robustness(axes: Any, points: Sequence[Point], names: Sequence[str]) -> None:
    for point in points:
        curve = [{"share": 0, **point}, *point["flipped"]]
        shares = [each["share"] for each in curve]
        scores = [each["balanced_accuracy"] for each in curve]
        axes.plot(shares, scores, marker="o", markersize=4, label=front.label(point, names))
    axes.xaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    axes.set(xlabel="bits flipped", ylabel="balanced accuracy")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
