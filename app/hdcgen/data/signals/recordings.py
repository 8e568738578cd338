"""Recordings as labelled windows."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.montage import channel_key
from hdc_reference.origin import Origin
from hdc_reference.samples import Array

from ..dataset import BACKGROUND, SEIZURE, Dataset, Event, Recording, Timeline
from ..files import name_within, some, subjects_of
from ..names import Names
from ..options import DataOptions, means_no_label
from ..origin import Like, same_rate, settled_rate
from ..values import renumbered
from .channels import choose_channels, note_doubts, same_channels, unit_of, usable_channels
from .differences import Differences, WithDifferences
from .mne_file import MneFile
from .opening import open_recording, recording_files
from .resampling import resampled
from .seizures import SeizureFinder, tidied
from .source import Channel, RecordingFile, Signal, Stacked, Stretch
from .windows import Framing, Windows

log = logging.getLogger(__name__)

WINDOW_S = 1.0


def read_recordings(source: Path, options: DataOptions, like: Like | None) -> Dataset:
    files = [(path, file) for path, file in recording_files(source) if file.duration_s]
    if not files:
        raise InputError(f"{source} holds annotations but no signal; give it as --annotations")
    return _windows(source, files, options, like)


def read_listed(
    folder: Path, paths: list[Path], options: DataOptions, like: Like | None
) -> Dataset:
    """The recordings ``paths``, as if ``folder`` held no others."""
    return _windows(folder, [(path, open_recording(path)) for path in paths], options, like)


def from_raws(raws: Sequence[Any], options: DataOptions, like: Like | None) -> Dataset:
    """MNE's ``Raw`` may have been cropped, so no file beside its own is taken to annotate it."""
    source = Path("the Raw" if len(raws) == 1 else "the list")
    names = [source] if len(raws) == 1 else [source / f"Raw {n + 1}" for n in range(len(raws))]
    return _windows(
        source, [(n, MneFile(None, raw)) for n, raw in zip(names, raws, strict=True)], options, like
    )


def _windows(
    source: Path, files: list[tuple[Path, RecordingFile]], options: DataOptions, like: Like | None
) -> Dataset:
    find_seizures = SeizureFinder(options, len(files))
    signals: list[Signal] = []
    recordings: list[Recording] = []
    numbers: list[list[int]] = []
    owners = []
    unlisted = []
    unsound = False
    needs_labels = (like is None or like.scoring) and not means_no_label(options.label)
    count = 0
    first: list[Channel] = []
    for number, (path, plain) in enumerate(files):
        labels = [channel.name for channel in plain.channels()]
        differences = Differences.asked(labels, options, like, [each.name for each in first])
        file = WithDifferences(plain, differences)
        picked, channels = _channels(path, file, options, like, first, files[0][0].name)
        first = first or channels
        stretches, own = file.contents(max(channel.rate for channel in channels))
        end_s = stretches[-1].offset_s + stretches[-1].duration_s
        listed = find_seizures(file.path and path, own, end_s, file.clock_s)
        unlisted += [path.name] if listed is None else []
        seizures = tidied(path, listed or [], end_s)
        if not find_seizures.sound:
            cause = f"{path} has a listed seizure that cannot be placed and is not background"
            if needs_labels and (signals or number + 1 < len(files)):
                log.warning(f"{cause}, so the recording is left out")
                continue
            log.warning(f"{cause}, so it is left out of training and scoring: there are no labels")
            unsound = True
        if len(stretches) > 1:
            log.warning(f"{path} has gaps, and is read as {len(stretches):,} separate stretches")
        for part in stretches:
            events = _within(seizures, part.offset_s, part.duration_s)
            signals.append(_signal(path, file, picked, part, options.resample))
            name = name_within(source, path)
            recordings.append(Recording(name, part.duration_s, (*events.values(),), part.offset_s))
            numbers.append([count + at for at in events])
            owners.append(number)
        count += len(seizures)
    rate = settled_rate(source, first[0].rate, options, like) or first[0].rate
    rate = float(options.resample or rate)
    windows = Windows.over(str(source), signals, Framing.of(rate, options, like, WINDOW_S))
    subjects = subjects_of(source, [path for path, _ in files])
    data = Dataset(
        str(source),
        windows.samples,
        names=tuple(channel.name for channel in first),
        sample_rate=rate,
        groups=np.array([recording.name for recording in recordings])[windows.signal],
        subjects=None if subjects is None else np.array(subjects)[owners][windows.signal],
        timeline=windows.timeline(recordings),
        origin=Origin(units=tuple(channel.unit for channel in first)),
        kind=Kind.SIGNAL,
        unit=unit_of(first),
        left_out=_left_out(files[0][1], first),
    )
    data = windows.without_invalid(data)
    if unsound:
        return data
    if len(unlisted) == len(files):
        if options.annotations:
            raise InputError(f"--annotations {options.annotations} does not list {some(unlisted)}")
        return data
    if unlisted:
        log.warning(f"{source}: not annotated, so taken as free of seizures: {some(unlisted)}")
    assert data.timeline is not None
    inside = _seizure_numbers(data.timeline, numbers)
    if missed := count - int(inside.max(initial=-1)) - 1:
        log.warning(
            f"{source}: no window's middle lies in {missed:,} of the {count:,} seizures; "
            "check that their times are in seconds, or shorten --window or --step"
        )
    return replace(data, y=np.where(inside >= 0, SEIZURE, BACKGROUND), seizures=inside)


def _left_out(file: RecordingFile, used: list[Channel]) -> tuple[str, ...]:
    """An electrode that a difference of two is made of counts as used."""
    keys = {part for each in used for part in channel_key(each.name).split("-")}
    names = {each.name for each in used}
    spare = (each.name for each in file.channels() if each.name not in names)
    return tuple(dict.fromkeys(name for name in spare if channel_key(name) not in keys))


def _channels(
    path: Path,
    file: WithDifferences,
    options: DataOptions,
    like: Like | None,
    first: list[Channel],
    first_name: str,
) -> tuple[list[int], list[Channel]]:
    """The channels to read: those of the ``first`` file, if this is not it. All share one rate."""
    every = file.channels()
    labels = [channel.name for channel in every]
    triggers = [at for at, channel in enumerate(every) if channel.trigger]
    if first and not (like and like.names):
        names = Names(path, labels, "channel")
        picked = same_channels(names, [channel.name for channel in first], first_name)
        read = {*picked, *file.differences.needed(picked)}
        spare = [labels[at] for at in usable_channels(labels, triggers) if at not in read]
        if spare and not (options.pick or options.drop):
            log.warning(f"left out, as {first_name} does not have them: {some(spare)}")
    else:
        picked = choose_channels(path, labels, options, like, triggers, len(file.differences.pairs))
    channels = [every[at] for at in picked]
    if raw := [channel.name for channel in channels if not channel.calibrated]:
        raise InputError(f"{path}: the header gives {some(raw)} no valid range; use --drop")
    rates: dict[float, list[str]] = {}
    for channel in channels:
        rates.setdefault(channel.rate, []).append(channel.name)
    if len(rates) > 1 and not options.resample:
        found = "; ".join(f"{some(names, 4)} at {rate:g} Hz" for rate, names in rates.items())
        raise InputError(
            f"{path} has several sample rates ({found}); --pick channels of one, or --resample HZ"
        )
    if first and not (options.resample or same_rate(channels[0].rate, first[0].rate)):
        raise InputError(
            f"{path} is sampled at {channels[0].rate:g} Hz, but {first_name} at "
            f"{first[0].rate:g} Hz; give --resample {first[0].rate:.7g} to bring all to one rate"
        )
    units = [channel.unit for channel in first] or (like.origin.units if like else ())
    note_doubts(path, channels, units)
    return picked, channels


def _signal(
    path: Path, file: RecordingFile, picked: list[int], stretch: Stretch, wanted: float | None
) -> Signal:
    """The channels ``picked`` at the rate ``wanted``, or at their own."""
    every = file.channels()
    by_rate: dict[float, list[int]] = {}
    for at in picked:
        by_rate.setdefault(every[at].rate, []).append(at)
    parts = [
        resampled(path, file.signal(places, stretch), rate, wanted, fastest=max(by_rate))
        for rate, places in by_rate.items()
    ]
    if len(parts) == 1:
        return parts[0]
    return Stacked(parts, [picked.index(at) for each in by_rate.values() for at in each])


def _within(events: list[Event], offset_s: float, duration_s: float) -> dict[int, Event]:
    """The parts of ``events`` that lie in a stretch, in its own time, by their position."""
    parts = {}
    for at, event in enumerate(events):
        onset = max(event.onset_s - offset_s, 0.0)
        end = min(event.onset_s + event.duration_s - offset_s, duration_s)
        if end > onset:
            parts[at] = Event(onset, round(end - onset, 9))
    return parts


def _seizure_numbers(timeline: Timeline, numbers: list[list[int]]) -> Array:
    """For each window the seizure that its middle lies in, or -1. No number is skipped."""
    inside = np.full(len(timeline.start_s), -1)
    for at, recording in enumerate(timeline.recordings):
        rows = slice(*np.searchsorted(timeline.recording, [at, at + 1]))
        middle_s = timeline.start_s[rows] + timeline.window_s / 2
        for number, event in zip(numbers[at], recording.events, strict=True):
            since = middle_s - event.onset_s
            inside[rows][(since >= 0) & (since < event.duration_s)] = number
    return renumbered(inside)
