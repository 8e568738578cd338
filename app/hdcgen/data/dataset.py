"""What every reader returns."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array, Samples, take

SEIZURE, BACKGROUND = "seizure", "background"
"""The labels of a recording's windows."""

_PER_SAMPLE = ("y", "groups", "subjects", "seizures", "ids", "filled")


@dataclass(frozen=True)
class Event:
    onset_s: float
    duration_s: float


@dataclass(frozen=True)
class Recording:
    """One stretch of signal with no gap, and its seizures.

    Times count from the start of the stretch, which lies ``offset_s`` into the file ``name``.
    """

    name: str
    duration_s: float
    events: tuple[Event, ...] = ()
    offset_s: float = 0.0


@dataclass(frozen=True)
class Timeline:
    """Where each window lies: in ``recordings[recording[n]]``, from ``start_s[n]`` on."""

    recordings: tuple[Recording, ...]
    recording: Array
    start_s: Array
    window_s: float
    step_s: float


@dataclass(frozen=True)
class Dataset:
    """Samples in the order of their source. A long recording's ``x`` is read as it is indexed.

    ``y`` holds the labels, if there are any, and ``names`` those of the columns or channels.
    For each sample, ``groups`` is its group, ``subjects`` its subject, and ``seizures`` the number
    of the seizure it lies in, or -1. ``ids`` says where it came from: a row number or a file.
    ``filled`` marks the values of a table's ``x`` that were missing, and are medians.
    ``origin`` is what a model remembers in order to read other data the same way: plain values.
    """

    source: str
    x: Samples
    y: Array | None = None
    names: tuple[str, ...] = ()
    sample_rate: float | None = None
    groups: Array | None = None
    subjects: Array | None = None
    seizures: Array | None = None
    timeline: Timeline | None = None
    origin: dict[str, Any] = field(default_factory=dict)
    ids: Array | None = None
    filled: Array | None = None

    def __len__(self) -> int:
        return len(self.x)

    def labelled(self) -> Self:
        """This data set, if it has labels."""
        if self.y is None:
            raise InputError(f"{self.source} has no labels; see --label and --annotations")
        return self

    def take(self, rows: Array) -> Self:
        """Only the samples at the positions ``rows``."""
        rows = np.asarray(rows)
        each = {name: getattr(self, name) for name in _PER_SAMPLE}
        kept: dict[str, Any] = {name: v[rows] for name, v in each.items() if v is not None}
        if (line := self.timeline) is not None:
            kept["timeline"] = replace(
                line, recording=line.recording[rows], start_s=line.start_s[rows]
            )
        return replace(self, x=take(self.x, rows), **kept)
