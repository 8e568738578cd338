"""Tables and arrays whose rows are windows of features in time order.

Row n starts n steps after the first. That makes the file a recording, with a timeline and
seizures as an EDF file has them.
"""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.samples import Array
from hdc_reference.training import POSITIVE_NAMES, positive_class

from .dataset import BACKGROUND, SEIZURE, Dataset, Event, Recording, Timeline
from .options import DataOptions
from .origin import Like, same_rate
from .signals.seizures import SeizureFinder, tidied
from .values import renumbered, run_starts

log = logging.getLogger(__name__)


def read_in_time(data: Dataset, path: Path, options: DataOptions, like: Like | None) -> Dataset:
    """``data`` as a recording, if it is a table with a step. An events file gives its seizures."""
    if data.kind is not Kind.TABLE:
        return data
    step_s = _step(data, options, like)
    if step_s is None:
        if options.annotations:
            raise InputError(
                f"--annotations needs the times of the rows of {path}; give --step, or "
                "--labels for a file of labels"
            )
        return replace(data, origin=replace(data.origin, step_s=None))
    if options.window and like is None and not data.origin.step_s:
        log.warning(f"each row of {path} is a window of features; a raw signal needs --sample-rate")
    data = in_time(data, step_s, options.window or (like.origin.window_s if like else None))
    classes = like.classes if like and like.classes else None
    return _annotated(data, path, options, like) or with_runs(data, classes=classes)


def with_annotations(
    data: Dataset, offsets_s: Array, options: DataOptions, like: Like | None
) -> Dataset:
    """The windows of a table or matrix of instants, with the seizures that a file lists for it.

    Its stretches begin at ``offsets_s``.
    """
    line = _line(data)
    parts = zip(line.recordings, offsets_s.tolist(), strict=True)
    placed = replace(line, recordings=tuple(replace(part, offset_s=at) for part, at in parts))
    return _annotated(replace(data, timeline=placed), Path(data.source), options, like) or data


def _annotated(
    data: Dataset, path: Path, options: DataOptions, like: Like | None
) -> Dataset | None:
    if (listed := SeizureFinder(options, 1).trusted(path, [])) is None:
        return None
    seizures = tidied(path, listed, _end_s(data))
    return _with_events(data, seizures, like.classes if like else ())


def in_time(data: Dataset, step_s: float, window_s: float | None = None) -> Dataset:
    """``data`` with a timeline that has no seizures. A change of group or subject is a break."""
    window_s = window_s or step_s
    numbered = data.ids is not None and data.ids.dtype.kind in "iu"
    start_s = (np.asarray(data.ids) - 1 if numbered else np.arange(len(data))) * step_s
    begins = np.zeros(len(data), bool)
    begins[run_starts(len(data), data.groups, data.subjects)] = True
    part = begins.cumsum() - 1
    offsets = np.append(0, start_s[begins][1:])
    ends = start_s[np.roll(begins, -1)] + window_s
    recordings = tuple(
        Recording(Path(data.source).name, float(end - offset), offset_s=float(offset))
        for offset, end in zip(offsets, ends, strict=True)
    )
    line = Timeline(recordings, part, start_s - offsets[part], window_s, step_s)
    origin = replace(data.origin, step_s=step_s, window_s=window_s)
    return replace(data, timeline=line, origin=origin)


def with_runs(data: Dataset, positive: Any = None, classes: Any = None) -> Dataset:
    """``data`` with each run of the positive label as a seizure.

    Among more than two ``classes``, only a label that is asked for or named like a seizure counts.
    """
    if data.y is None:
        return data
    line = _line(data)
    labels = data.y.astype(str)
    names = [str(name) for name in (np.unique(labels) if classes is None else classes)]
    named = positive is not None or any(name.lower() in POSITIVE_NAMES for name in names)
    data = replace(data, origin=replace(data.origin, seizures_from_labels=True))
    if len(names) != 2 and not named:
        return data
    ictal = labels == (names[positive_class(names)] if positive is None else str(positive))
    joins = np.append(False, ictal[:-1] & ictal[1:] & (np.diff(line.recording) == 0))
    first = ictal & ~joins
    last = ictal & ~np.roll(joins, -1)
    # A window is a seizure if its middle lies in one, so a row stands for the step around that.
    middle_s = line.start_s + line.window_s / 2
    onsets = np.maximum(middle_s[first] - line.step_s / 2, 0)
    events: list[list[Event]] = [[] for _ in line.recordings]
    for at, onset, end in zip(line.recording[first], onsets, middle_s[last], strict=True):
        events[at].append(Event(float(onset), float(end + line.step_s / 2 - onset)))
    return _marked(data, events, np.where(ictal, first.cumsum() - 1, -1))


def _step(data: Dataset, options: DataOptions, like: Like | None) -> float | None:
    """The seconds between rows. Data for a model is in time only if its training data was."""
    stated = data.origin.step_s
    if like is None:
        if stated and options.step and not same_rate(stated, options.step):
            raise InputError(
                f"{data.source} has a step of {stated:g} s, not --step {options.step:g}; drop that"
            )
        return stated or options.step
    trained = like.origin.step_s
    if trained is None:
        return options.step if like.overrides(options, "step") else None
    for step_s in (stated, options.step):
        if step_s and not same_rate(step_s, trained):
            raise InputError(
                f"the rows of {data.source} are {step_s:g} s apart, but those in training "
                f"{trained:g} s; compute the features alike, or train at this step"
            )
    return trained


def _with_events(data: Dataset, seizures: list[Event], classes: tuple[Any, ...]) -> Dataset:
    """Rows without labels are labelled by where their middle lies. Others keep theirs."""
    line = _line(data)
    start_s = line.start_s + np.array([part.offset_s for part in line.recordings])[line.recording]
    middle_s = start_s + line.window_s / 2
    middle = np.full(len(data), -1)
    touched = np.full(len(data), -1)
    events: list[list[Event]] = [[] for _ in line.recordings]
    for number, seizure in enumerate(seizures):
        onset = seizure.onset_s
        end = seizure.onset_s + seizure.duration_s
        middle[(onset <= middle_s) & (middle_s < end)] = number
        touched[(onset < start_s + line.window_s) & (start_s < end)] = number
        for part, own in zip(line.recordings, events, strict=True):
            since = max(onset - part.offset_s, 0)
            until = min(end - part.offset_s, part.duration_s)
            own += [Event(since, until - since)] if until > since else []
    if data.y is None:
        names = list(classes) if len(classes) == 2 else [BACKGROUND, SEIZURE]
        at = positive_class(names)
        y = np.where(middle >= 0, names[at], names[1 - at])
        return _marked(replace(data, y=y), events, middle)
    labels, counts = np.unique(data.y[middle >= 0], return_counts=True)
    if not len(labels):
        return _marked(data, events, middle)
    ictal = data.y == labels[counts.argmax()]
    if (stray := int(np.sum(ictal & (touched < 0)))) > np.sum(ictal & (touched >= 0)):
        raise InputError(
            f"the labels of {data.source} do not match the times in its events file; check "
            "--step, or take the labels from the events with --label none"
        )
    if stray:
        log.warning(f"{data.source}: rows labelled as a seizure, but outside its events: {stray:,}")
    return _marked(data, events, np.where(ictal, touched, -1))


def _marked(data: Dataset, events: list[list[Event]], numbers: Array) -> Dataset:
    """``data`` with each recording's ``events``, and each row's seizure numbered without gaps."""
    line = _line(data)
    parts = zip(line.recordings, events, strict=True)
    recordings = tuple(replace(part, events=tuple(own)) for part, own in parts)
    line = replace(line, recordings=recordings)
    return replace(data, seizures=renumbered(numbers), timeline=line)


def _end_s(data: Dataset) -> float:
    last = _line(data).recordings[-1]
    return last.offset_s + last.duration_s


def _line(data: Dataset) -> Timeline:
    assert data.timeline is not None
    return data.timeline
