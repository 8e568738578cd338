"""Sweeping model options, to weigh accuracy against cells, memory and speed."""

import logging
import os
from typing import Any

from hdc_reference.errors import InputError
from hdc_reference.options import Settings
from hdc_reference.options.option import check_options, options_of

from ..keywords import check_keywords, take_options
from ..notes import each_note_once

log = logging.getLogger(__name__)


@each_note_once()
def explore(
    classifier: Any,
    data: Any,
    *,
    test: Any = None,
    board: str | None = None,
    report: str | os.PathLike[str] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """What ``hdcgen explore --json`` prints: the ``points`` of a sweep around ``classifier``.

    Any model option takes a list of values, and every combination is tried. The other ``options``
    are those of :func:`hdcgen.evaluate` and the hardware options of :func:`hdcgen.generate`.
    With a ``board`` and no list, a table is tried with each kind of model that may win there.
    After an interruption, the same call carries on where it stopped.

    To sweep ``window`` or ``step`` the data must be read anew. Give ``data`` and ``test`` as paths
    then, or, if they need data options, as ``functools.partial(hdcgen.load, path, ...)``.
    """
    from sklearn.base import clone

    from hdc_fpga.boards import DEFAULT_BOARD, board_named
    from hdc_gen.request import Request

    from ..evaluation.inputs import checked
    from ..evaluation.options import Protocol
    from ..evaluation.study import Study
    from ..parallel import Workers
    from ..report import check_target
    from . import front, run
    from .journal import Journal
    from .point import Setup
    from .rules import compare_rules
    from .suggestions import suggested
    from .sweep import Sweep

    check_keywords(explore, options, Settings, Workers, Request, Protocol)
    sweep = Sweep.of({name: options.pop(name, None) for name in options_of(Settings)})
    workers = take_options(options, Workers)
    request = take_options(options, Request)
    check_options(request)
    device = board_named(board or DEFAULT_BOARD).device
    board = os.fspath(board) if board else None
    if report is not None:
        check_target(report)
    points: list[front.Point] = []
    journals = []
    for cut, grid in run.by_cut(sweep):
        base = clone(checked(classifier)).set_params(**sweep.fixed | cut)
        study = Study.create(base, *run.read(base, data, test, cut), Protocol(**options), grid)
        if sweep.open and board:
            given = {name: value for name, value in grid[0].items() if name != "dim"}
            kinds = suggested(clone(base).set_params(**given), study.data)
            grid = [given | kind for kind in kinds] or grid
        setup = Setup(base, study, request, board)
        journals.append(Journal(setup))
        points += run.measure_all(setup, grid, workers, journals[-1])
    scored = any("accuracy" in point for point in points)
    found: dict[str, Any] = {"points": points, "board": board}
    found |= {"device": device.name, "clock_mhz": device.mhz}
    for point, best in zip(points, front.on_front(points), strict=True):
        point["pareto"] = best
        if scored and point["problem"] is not None:
            lack = "no core" if "accuracy" in point else "no model"
            log.warning(
                "%s for %s: %s", lack, front.label(point, point["options"]), point["problem"]
            )
    if scored and len(sweep.axes.get("rule", ())) > 1:
        found["rule_comparison"] = compare_rules(points, sweep.axes["rule"])
    if scored and report is not None:
        from .report import exploration_page

        exploration_page(study, found).save(report)
    for journal in journals:
        journal.discard()
    if not scored:
        raise InputError(points[0]["problem"])
    return found
