"""The sections of a report that say what a detector uses, and why each alarm went up."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hdc_reference.detector.reasons import Importance
from hdc_reference.samples import Array

from ..data.dataset import Event
from ..data.model_inputs import IMPORTANCE, Input, ranked
from ..report.page import Page
from ..report.reason_plots import CloseUp
from .scoring import occurrences
from .scoring.occurrences import Occurrence
from .scoring.scores import held_alarms
from .study import Study
from .trial import Trial

MOST_ROWS = 30
"""Of the channels, the bands and the features, this many are listed."""

MOST_DRAWN = 25
"""Alarms of each kind, true and false, that get a figure. All are in the table."""

DRIVERS = 10
NAMED = 3
TRACES = 4
"""The inputs in an alarm's figure and in its line of the table, and the channels that are drawn."""

AROUND_S = 20
AROUND_WINDOWS = 10
"""A figure shows this much on either side of the alarm, whichever is more."""


def importances(trials: Sequence[Trial]) -> dict[str, list[dict[str, Any]]]:
    """The channels, bands and features of all folds' models, ranked on their held-out seizures."""
    total = Importance()
    inputs: dict[int, Input] = {}
    for trial in trials:
        if trial.reasons is not None:
            total.merge(trial.reasons.importance)
            inputs |= trial.reasons.inputs
    return ranked(list(inputs.values()), total.shares(np.array(list(inputs), int)))


def add_reasons(page: Page, study: Study, trials: Sequence[Trial]) -> None:
    groups = {group: rows for group, rows in importances(trials).items() if rows}
    if groups:
        page.section("What the model uses")
        page.text(IMPORTANCE)
    for group, rows in groups.items():
        heading = group if len(rows) <= MOST_ROWS else f"{group}: {MOST_ROWS} of {len(rows):,}"
        page.table([heading, "importance"], [list(row.values()) for row in rows[:MOST_ROWS]])
    _each_alarm(page, study, trials)


def _each_alarm(page: Page, study: Study, trials: Sequence[Trial]) -> None:
    folds = [trial.decisions for trial in trials]
    scored = held_alarms(study, folds)
    listed = {"true": occurrences.seizures(*scored), "false": occurrences.false_alarms(*scored)}
    owners = np.zeros(len(study.held), int)
    for number, fold in enumerate(folds):
        owners[fold.rows] = number
    kinds = {
        kind: [_Raised(study, trials[owners[o.row]], o, o.row) for o in each if o.row is not None]
        for kind, each in listed.items()
    }
    if not any(kinds.values()):
        return
    page.section("Each alarm")
    page.text(
        "An input drove an alarm by as much as the gap falls without it. In a figure, orange marks "
        "a seizure and the blue line is the threshold. Red features are above their usual level, "
        f"and blue ones below. Of each kind of alarm, the first {MOST_DRAWN} are drawn."
    )
    page.table(
        ["alarm", "file", "at (s)", "latency (s)", "driven by"],
        ([kind, *alarm.cells()] for kind, alarms in kinds.items() for alarm in alarms),
    )
    for kind, alarms in kinds.items():
        for alarm in alarms[:MOST_DRAWN]:
            caption = (
                f"{kind.title()} alarm at {alarm.at_s:.10g} s of {alarm.occurrence.file.name}."
            )
            with page.figure(caption, wide=True, height=2.9) as axes:
                alarm.close_up().draw(axes)


@dataclass(frozen=True)
class _Raised:
    """An alarm that is up on the data's ``row``, which ``trial`` held out."""

    study: Study
    trial: Trial
    occurrence: Occurrence
    row: int

    @cached_property
    def at_s(self) -> float:
        file = self.occurrence.file
        return round(float(file.end_s[file.rows == self.row][0]), 6)

    @cached_property
    def place(self) -> int:
        """Its position among the fold's rows."""
        return int(np.searchsorted(self.trial.decisions.rows, self.row))

    @cached_property
    def drivers(self) -> list[tuple[int, Input, float]]:
        """The number of each input that added most, the input, and what it added."""
        if (reasons := self.trial.reasons) is None:
            return []
        sizes = reasons.drivers_at(self.place)
        inputs = list(reasons.inputs.values())
        most = np.argsort(-sizes, kind="stable")[:DRIVERS].tolist()
        return [(number, inputs[number], float(sizes[number])) for number in most]

    def cells(self) -> list[Any]:
        named = "; ".join(each.feature for _, each, size in self.drivers[:NAMED] if size > 0)
        latency_s = self.occurrence.latency_s
        waited = None if latency_s is None else f"{latency_s:.1f}"
        return [self.occurrence.file.name, f"{self.at_s:.10g}", waited, named or "no single input"]

    def close_up(self) -> CloseUp:
        decided = self.trial.decisions
        line = self.study.timeline(decided.rows)
        reach = max(AROUND_WINDOWS, round(AROUND_S / line.step_s))
        near = np.arange(max(self.place - reach, 0), min(self.place + reach + 1, len(decided.rows)))
        end_s = line.start_s[near] - line.start_s[self.place]
        unbroken = np.abs(end_s / line.step_s - (near - self.place)) < 0.5
        unbroken &= line.recording[near] == line.recording[self.place]
        near = near[unbroken]
        end_s = end_s[unbroken]
        reasons = self.trial.reasons
        levels = None
        if reasons is not None and reasons.levels is not None:
            levels = reasons.levels[near][:, [number for number, _, _ in self.drivers]]
        seizures = self.occurrence.file.seizures
        return CloseUp(
            end_s,
            line.step_s,
            decided.gaps[near],
            decided.alarm.gap if decided.alarm else None,
            [Event(each.onset_s - self.at_s, each.duration_s) for each in seizures],
            [(each.feature, size) for _, each, size in self.drivers],
            levels,
            self._traces(decided.rows[near], end_s, line.step_s),
        )

    def _traces(self, rows: Array, end_s: Array, step_s: float) -> list[tuple[str, Array, Array]]:
        """The signal as it was recorded: the last step of each window, on the leading channels."""
        held = self.study.held
        if held.sample_rate is None:
            return []
        windows = held.x[rows][..., -max(1, round(step_s * held.sample_rate)) :]
        times = np.add.outer(end_s, np.arange(-windows.shape[2], 0) / held.sample_rate).ravel()
        names = list(self.study.data.names or (f"ch{n}" for n in range(windows.shape[1])))
        leading = [each.channel for _, each, _ in self.drivers if each.channel in names] or names
        return [
            (str(name), times, windows[:, names.index(str(name))].ravel())
            for name in list(dict.fromkeys(leading))[:TRACES]
        ]
