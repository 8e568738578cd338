"""When a data set's samples lie, in the form that a detector's training takes."""

from dataclasses import replace

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.detector.window_times import DAY_S, WindowTimes
from hdc_reference.options import Settings
from hdc_reference.samples import Array

from .dataset import Dataset
from .feature_rows import in_time, with_runs
from .kinds import stated_kind


def rows_in_time(data: Dataset, settings: Settings) -> Dataset:
    """A table with what the model's options add to it: its ``step``, and the label to detect."""
    if data.timeline is None and settings.step and stated_kind(data, settings) is Kind.TABLE:
        timed = in_time(replace(data, kind=Kind.TABLE), settings.step, settings.window)
        return with_runs(timed, settings.positive)
    if data.origin.seizures_from_labels and settings.positive is not None:
        return with_runs(data, settings.positive)
    return data


def times_of(data: Dataset, ictal: Array) -> WindowTimes | None:
    """The times of ``data``, whose windows marked in ``ictal`` are labelled as seizures.

    Clips with numbered seizures are taken as consecutive. Without times it is ``None``.
    """
    if (line := data.timeline) is None:
        if data.seizures is None or data.sample_rate is None:
            return None
        window_s = data.x.shape[-1] / data.sample_rate
        step_s = window_s
        breaks = np.diff(data.seizures, prepend=data.seizures[0]) != 0
        end_s = step_s * np.arange(1, len(data) + 1) + DAY_S * breaks.cumsum()
        marked = []
    else:
        window_s = line.window_s
        step_s = line.step_s
        starts = np.cumsum([0, *(part.duration_s + DAY_S for part in line.recordings)])
        end_s = starts[line.recording] + line.start_s + window_s
        marked = [
            (start + event.onset_s, start + event.onset_s + event.duration_s)
            for start, part in zip(starts, line.recordings, strict=False)
            for event in part.events
        ]
    times = WindowTimes(end_s, np.full(len(data), -1), np.empty((0, 2)), window_s, step_s)
    return replace(times, subjects=data.subjects).with_seizures(ictal, marked)
