"""MNE's ``Epochs``, in memory or in a FIF file: clips of one length, each with its event."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.origin import Origin
from hdc_reference.samples import Array

from ..dataset import BACKGROUND, SEIZURE, Dataset, Event
from ..names import Names
from ..options import DataOptions
from ..origin import Like, same_rate, settled_rate
from ..values import as_labels, renumbered
from .channels import choose_channels, note_doubts, unit_of
from .differences import Differences
from .mne_file import annotations_of, channels_of, using_mne
from .seizures import SeizureFinder
from .source import Channel
from .windows import Held, cut_clips


def read_epochs(path: Path, options: DataOptions, like: Like | None) -> Dataset:
    with using_mne(path) as mne:
        epochs = mne.read_epochs(path)
    return from_epochs([epochs], options, like, str(path))


def from_epochs(
    parts: Sequence[Any], options: DataOptions, like: Like | None, source: str = "the Epochs"
) -> Dataset:
    """The epochs of all ``parts``, with the channels of the first. Each of several is a group."""
    own = channels_of(parts[0].info)
    differences = Differences.asked([each.name for each in own], options, like)
    every = differences.channels(source, own)
    triggers = [at for at, channel in enumerate(every) if channel.trigger]
    labels = [each.name for each in every]
    picked = choose_channels(source, labels, options, like, triggers, len(differences.pairs))
    channels = [every[at] for at in picked]
    note_doubts(source, channels, like.origin.units if like else ())
    # This drops the rejected epochs, so their events are looked at only afterwards.
    held = differences.needed(picked)
    read = (_values(part, [own[at] for at in held], source) for part in parts)
    values = [differences.take(each, picked, held) for each in read]
    if len({each.shape[1:] for each in values}) > 1:
        raise InputError(f"{source} differ in length; crop them to one")
    x = np.concatenate(values)
    if not len(x):
        raise InputError(f"all epochs of {source} were dropped; see its drop_log")
    y, seizures = _labels(parts, options)
    owners = np.repeat(np.arange(1, len(parts) + 1), [len(each) for each in values])
    data = Dataset(
        source,
        x,
        y,
        tuple(channel.name for channel in channels),
        settled_rate(source, channels[0].rate, options, like),
        groups=owners if len(parts) > 1 else None,
        seizures=seizures,
        origin=Origin(units=tuple(channel.unit for channel in channels)),
        ids=np.arange(1, len(x) + 1),
        kind=Kind.SIGNAL,
        unit=unit_of(channels),
    )
    return cut_clips(data, [Held(clip) for clip in x], options, like)


def _values(epochs: Any, channels: list[Channel], source: str) -> Array:
    if not same_rate(epochs.info["sfreq"], channels[0].rate):
        raise InputError(f"{source} differ in their sample rates; resample them to one")
    names = Names(source, epochs.ch_names, "channel")
    picked = names.match([each.name for each in channels], "the first", "see pick=")
    scales = np.array([[each.scale] for each in channels])
    values: Array = epochs.get_data(picked, verbose="error") * scales
    return values


def _labels(parts: Sequence[Any], options: DataOptions) -> tuple[Array, Array | None]:
    """The events' names. Where all are alike, as in fixed-length epochs, the annotated seizures."""
    texts = []
    for epochs in parts:
        names = {code: name for name, code in epochs.event_id.items()}
        texts += [names.get(code, str(code)) for code in epochs.events[:, 2].tolist()]
    kinds = {name for epochs in parts for name in epochs.event_id}
    if len(kinds) > 1 and not (options.seizure_label or options.annotations):
        return as_labels(texts), None
    find_seizures = SeizureFinder(options, len(parts))
    numbers: dict[Event, int] = {}  # parts that were cut from one recording share its seizures
    inside = []
    annotated = False
    for epochs in parts:
        # Events count the samples of the recording that the epochs were cut from, at its rate.
        rate = float(np.ravel(getattr(epochs, "_raw_sfreq", epochs.info["sfreq"]))[0])
        own = [] if epochs.annotations is None else annotations_of(epochs.annotations, 0, rate)
        events = find_seizures.trusted(None, own)
        annotated |= events is not None
        length_s = len(epochs.times) / epochs.info["sfreq"]
        middle_s = epochs.events[:, 0] / rate + epochs.tmin + length_s / 2
        inside.append(np.full(len(middle_s), -1))
        for event in events or ():
            within = (middle_s >= event.onset_s) & (middle_s < event.onset_s + event.duration_s)
            inside[-1][within] = numbers.setdefault(event, len(numbers))
    if not annotated:
        return as_labels(texts), None
    seizures = renumbered(np.concatenate(inside))
    return np.where(seizures >= 0, SEIZURE, BACKGROUND), seizures
