"""The Pareto front of a sweep, and the sweep as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..evaluation.scoring.tables import Table

Point = dict[str, Any]

COSTS = ("estimated_logic_cells", "memory_bits", "cycles_per_result")
SWEPT = ("dim", "levels", "select", "encoder", "rule")
SHOWN_FLIPS = 0.1


def on_front(points: Sequence[Point]) -> list[bool]:
    """Whether no other point is as good in balanced accuracy and every cost, and better in one."""
    built = [number for number, point in enumerate(points) if point["problem"] is None]
    losses = np.array(
        [
            [-round(points[n]["balanced_accuracy"], 12), *(points[n][c] for c in COSTS)]
            for n in built
        ]
    )
    front = [False] * len(points)
    for number, own in zip(built, losses, strict=True):
        front[number] = not ((losses <= own).all(axis=1) & (losses < own).any(axis=1)).any()
    return front


def varied(points: Sequence[Point]) -> list[str]:
    """The options in which points differ."""
    scored = [point for point in points if "accuracy" in point]
    return [name for name in SWEPT if len({point[name] for point in scored}) > 1] or ["dim"]


def label(point: Point, names: Sequence[str]) -> str:
    """Such as ``dim 1024, margin``."""
    values = {name: _option(point, name) for name in names if name in point}
    return ", ".join(f"{n} {v}" if n in ("dim", "levels") else str(v) for n, v in values.items())


def ranked(points: Sequence[Point]) -> list[Point]:
    """Those with scores: the front first, and the most accurate first."""
    scored = [point for point in points if "accuracy" in point]
    return sorted(scored, key=lambda point: (not point["pareto"], -point["balanced_accuracy"]))


def table(points: Sequence[Point]) -> Table:
    names = varied(points)
    header = ["front", *names, "balanced accuracy", f"{SHOWN_FLIPS:.0%} of bits flipped"]
    header += ["lanes", "items", "logic cells", "memory bits", "block RAMs", "results a second"]
    keys = ("lanes", "items", *COSTS[:2], "estimated_block_rams", "results_per_second")
    rows = []
    for point in ranked(points):
        flipped = {each["share"]: each["balanced_accuracy"] for each in point["flipped"]}
        options = [_option(point, name) for name in names]
        scores = [point["balanced_accuracy"], flipped.get(SHOWN_FLIPS)]
        rows.append(["*" if point["pareto"] else "", *options, *scores, *map(point.get, keys)])
    return header, rows


def _option(point: Point, name: str) -> Any:
    return "all" if name == "select" and point[name] is None else point[name]
