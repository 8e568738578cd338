"""Measuring every point of a sweep, and reading the data once for each way of cutting it."""

import logging
import os
from collections.abc import Iterator
from typing import Any

from hdc_reference.errors import InputError
from hdc_reference.options.option import flag

from ..data import load
from ..data.dataset import Dataset
from ..data.loading import load_for
from ..data.signals.in_memory import mne_form
from ..parallel import Workers
from . import point
from .front import Point
from .journal import Journal
from .sweep import Changes, Sweep

log = logging.getLogger(__name__)


def by_cut(sweep: Sweep) -> Iterator[tuple[Changes, list[Changes]]]:
    """Each way of cutting the data, with the points that share it."""
    groups: dict[Any, list[Changes]] = {}
    for changes in sweep.points():
        groups.setdefault(tuple(sweep.cut(changes).items()), []).append(changes)
    return ((dict(cut), grid) for cut, grid in groups.items())


def read(base: Any, data: Any, test: Any, cut: Changes) -> tuple[Any, Any]:
    """The data and the test data, as the classifier ``base`` and the swept ``cut`` divide them."""
    for given in (data, test):
        if cut and isinstance(given, Dataset) and (given.timeline or given.sample_rate):
            raise InputError(
                f"{given.source} is already cut into samples, so {flag(next(iter(cut)))} cannot "
                "change; give its path, or functools.partial(hdcgen.load, path, ...)"
            )
    if callable(data):
        data = data(**cut)
    elif cut and (isinstance(data, str | os.PathLike) or mne_form(data)):
        fixed = {name: getattr(base, name) for name in ("window", "step", "sample_rate")}
        data = load(data, **fixed | cut)
    else:
        data = load_for(base, data)
    return data, test(like=data) if callable(test) else test


def measure_all(
    setup: point.Setup, grid: list[Changes], workers: Workers, journal: Journal
) -> list[Point]:
    """The points of ``grid``. Those that ``journal`` holds already are not measured again."""
    waiting = [changes for changes in grid if changes not in journal]
    if len(waiting) < len(grid):
        log.warning("resuming: %d of %d points are done", len(grid) - len(waiting), len(grid))
    try:
        for number, measured in enumerate(workers.map(point.measure, setup, waiting, "point")):
            journal.add(waiting[number], measured)
    except KeyboardInterrupt:
        log.warning("the finished points are kept; run the same sweep again to resume")
        raise
    return [journal[changes] for changes in grid]
