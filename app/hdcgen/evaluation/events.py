"""From a decision on each window to events in time.

Nothing here looks ahead: a window's decision stands for the last step of that window, and depends
on no later one.
"""

from collections.abc import Iterable

import numpy as np

from hdc_reference.alarm import Alarm
from hdc_reference.samples import Array

from ..data.dataset import Event, Timeline

SMOOTH_S = 5.0
MERGE_S = 30.0
"""Pale's post-processing: a majority over 5 s, then events under 30 s apart become one."""


def alarms(
    timeline: Timeline, positive: Array, gaps: Array, alarm: Alarm | None, smooth_s: float | None
) -> Array:
    """Whether the :func:`alarm_in_use` is up after each window. Each break starts it afresh."""
    alarm = alarm_in_use(timeline, alarm, smooth_s)
    raised = np.zeros(len(positive), bool)
    for rows in stretches(timeline):
        raised[rows] = alarm(positive[rows], gaps[rows])
    return raised


def alarm_in_use(timeline: Timeline, alarm: Alarm | None, smooth_s: float | None) -> Alarm:
    """A majority over ``smooth_s`` seconds if given, else the model's ``alarm``, else Pale's."""
    if smooth_s is None and alarm is not None:
        return alarm
    windows = max(1, round((SMOOTH_S if smooth_s is None else smooth_s) / timeline.step_s))
    windows = min(windows, 2 * len(timeline.start_s) + 1)  # no majority of these is ever reached
    return Alarm(windows // 2 + 1, windows)


def events(timeline: Timeline, raised: Array, merge_s: float = 0) -> list[tuple[Event, ...]]:
    """For each recording, the times that the windows marked in ``raised`` stand for."""
    spans: list[list[tuple[float, float]]] = [[] for _ in timeline.recordings]
    ends = timeline.start_s + timeline.window_s
    for rows in stretches(timeline, raised):
        onset = max(0.0, float(ends[rows[0]]) - timeline.step_s)
        spans[timeline.recording[rows[0]]].append((onset, float(ends[rows[-1]])))
    return [_merged(each, merge_s) for each in spans]


def stretches(timeline: Timeline, among: Array | None = None) -> list[Array]:
    """The rows, or those marked in ``among``, cut wherever a window does not follow on."""
    rows = np.arange(len(timeline.start_s)) if among is None else np.flatnonzero(among)
    steps = np.diff(timeline.start_s[rows]) / timeline.step_s
    breaks = (np.diff(timeline.recording[rows]) != 0) | (np.abs(steps - 1) > 0.5)
    return np.split(rows, np.flatnonzero(breaks) + 1) if len(rows) else []


def _merged(spans: Iterable[tuple[float, float]], merge_s: float) -> tuple[Event, ...]:
    joined: list[list[float]] = []
    for onset, end in sorted(spans):
        if joined and onset - joined[-1][1] < merge_s:
            joined[-1][1] = end
        else:
            joined.append([onset, end])
    return tuple(Event(onset, end - onset) for onset, end in joined)
