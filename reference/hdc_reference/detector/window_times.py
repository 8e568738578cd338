"""When some labelled windows lie: their breaks, seizures and false alarms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..samples import Array

DAY_S = 24 * 3600

BEFORE_S = 30
AFTER_S = 60
MERGE_S = 90
LONGEST_S = 300
"""SzCORE's rules. An alarm from 30 s before a seizure to 60 s after it is not false. Alarms under
90 s apart are one, and one that lasts counts again every 5 minutes."""


@dataclass(frozen=True, eq=False)
class WindowTimes:
    """Windows of ``window_s`` seconds that follow one another ``step_s`` apart, but for breaks.

    Attributes:
        end_s: When each window ends, on one axis on which recordings lie far apart.
        seizures: The number of the seizure that each window is labelled as, or -1.
        spans: For each seizure number, its onset and its end on that axis. A seizure need not have
            windows here.
        subjects: Each window's subject, if there are several.
    """

    end_s: Array
    seizures: Array
    spans: Array
    window_s: float
    step_s: float
    subjects: Array | None = None

    @classmethod
    def of_runs(cls, ictal: Array, window_s: float, step_s: float) -> Self:
        """Windows without a break, in which each run of ``ictal`` ones is a seizure."""
        end_s = window_s + step_s * np.arange(len(ictal))
        times = cls(end_s, np.full(len(ictal), -1), np.empty((0, 2)), window_s, step_s)
        return times.with_seizures(ictal)

    def with_seizures(self, ictal: Array, marked: Sequence[tuple[float, float]] = ()) -> Self:
        """A run of ``ictal`` windows gets the ``marked`` span that it overlaps, or a new one."""
        seizures = np.full(len(ictal), -1)
        spans = sorted(marked)
        for rows in self.stretches(ictal):
            if not ictal[rows[0]]:
                continue
            for number, (onset, end) in enumerate(spans[: len(marked)]):
                ends = self.end_s[rows]
                seizures[rows[(ends > onset) & (ends - self.window_s < end)]] = number
            if (seizures[rows] < 0).all():
                first, last = self.end_s[rows[[0, -1]]] - self.window_s / 2
                seizures[rows] = len(spans)
                spans.append((first - self.step_s / 2, last + self.step_s / 2))
            seizures[rows[seizures[rows] < 0]] = seizures[rows].max()
        return replace(self, seizures=seizures, spans=np.array(spans, float).reshape(-1, 2))

    def take(self, rows: Array) -> Self:
        subjects = None if self.subjects is None else self.subjects[rows]
        return replace(
            self, end_s=self.end_s[rows], seizures=self.seizures[rows], subjects=subjects
        )

    @cached_property
    def numbers(self) -> Array:
        """The seizures that have windows here."""
        return np.unique(self.seizures[self.seizures >= 0])

    @cached_property
    def nearby(self) -> Array:
        """For each window, the seizure within whose tolerance it lies, or -1."""
        nearby = np.full(len(self.end_s), -1)
        for number, (onset, end) in enumerate(self.spans):
            within = (self.end_s > onset - BEFORE_S) & (self.end_s - self.step_s < end + AFTER_S)
            nearby[within] = number
        return np.where(self.seizures >= 0, self.seizures, nearby)

    @property
    def quiet(self) -> Array:
        """The windows on which an alarm is a false one."""
        quiet: Array = self.nearby < 0
        return quiet

    @property
    def quiet_days(self) -> float:
        return int(self.quiet.sum()) * self.step_s / DAY_S

    def stretches(self, parts: Array | None = None) -> list[Array]:
        """The rows, cut wherever a window does not follow on, or is in another of the ``parts``."""
        breaks = np.abs(np.diff(self.end_s) / self.step_s - 1) > 0.5
        breaks |= False if parts is None else np.diff(parts) != 0
        return np.split(np.arange(len(self.end_s)), np.flatnonzero(breaks) + 1)

    def parts(self, count: int) -> Array:
        """Each window's part, of up to ``count``, to hold out in turn.

        Several subjects stay whole. Otherwise each seizure stays whole, with the windows within
        its tolerance, and the rest of the background is cut into consecutive runs.
        """
        if self.subjects is not None and len(np.unique(self.subjects[self.seizures >= 0])) > 1:
            names, which = np.unique(self.subjects, return_inverse=True)
            has = np.isin(names, self.subjects[self.seizures >= 0])
            dealt: Array = (np.maximum(has.cumsum() - 1, 0) % count)[which]
            return dealt
        own = np.isin(self.nearby, self.numbers)
        parts = np.empty(len(own), np.int64)
        rest = int(np.sum(~own))
        parts[own] = np.searchsorted(self.numbers, self.nearby[own]) * count // len(self.numbers)
        parts[~own] = np.arange(rest) * count // max(rest, 1)
        return parts

    def touching(self, held: Array) -> Array:
        """The windows marked in ``held``, and those that share a sample with one of them."""
        fences = np.concatenate([[-np.inf], np.sort(self.end_s[held]), [np.inf]])
        after = np.searchsorted(fences, self.end_s)
        nearest = np.minimum(self.end_s - fences[after - 1], fences[after] - self.end_s)
        touching: Array = held | (nearest < self.window_s - 1e-3 * self.step_s)
        return touching

    def count_alarms(self, raised: Array) -> int:
        """How many alarms the windows marked in ``raised`` amount to."""
        ends = np.sort(self.end_s[raised])
        apart = np.diff(ends, prepend=-math.inf) - self.step_s >= MERGE_S
        lasting = ends[np.roll(apart, -1)] - ends[apart] + self.step_s
        return int(np.ceil(lasting / LONGEST_S).sum())

    def first_alarms(self, raised: Array) -> Array:
        """The first row with the alarm up, of each seizure that has one."""
        rows = np.flatnonzero(raised & (self.seizures >= 0))
        first: Array = rows[np.unique(self.seizures[rows], return_index=True)[1]]
        return first

    def latency_s(self, rows: Array) -> float | None:
        """The mean time from their seizures' onsets to the ends of the windows ``rows``."""
        waits = self.end_s[rows] - self.spans[self.seizures[rows], 0]
        return round(float(waits.mean()), 6) if len(rows) else None
