"""What a recording offers to the rest of the package, whatever its file format."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from hdc_reference.samples import Array

PIECE_VALUES = 1 << 19
"""Values, over all channels, that are worked on at a time."""


class Signal(Protocol):
    """Channels x time with no gap. It pickles small, unless it is held in memory."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def invalid(self) -> Array:
        """The instants, in order, at which some channel is NaN or infinite."""

    def read(self, start: int, stop: int) -> Array: ...


def invalid_instants(signal: Signal) -> Array:
    """``Signal.invalid`` for a format that can hold NaN, found by reading the signal through."""
    channels, length = signal.shape
    size = PIECE_VALUES // channels
    pieces = ((at, signal.read(at, min(at + size, length))) for at in range(0, length, size))
    found = [at + np.flatnonzero(~np.isfinite(piece).all(axis=0)) for at, piece in pieces]
    return np.concatenate([np.empty(0, int), *found])


@dataclass(frozen=True)
class Channel:
    """One signal of a recording. ``scale`` brings its values to ``unit``: uV for any voltage.

    A channel that is not ``calibrated`` has no valid range. A ``trigger`` holds event codes.
    ``doubt`` is what a user should be told if the channel is used.
    """

    name: str
    rate: float
    unit: str
    scale: float
    calibrated: bool = True
    trigger: bool = False
    doubt: str = ""


@dataclass(frozen=True)
class Annotation:
    """A text at a time. Without a duration, it marks an instant."""

    onset_s: float
    duration_s: float | None
    text: str


@dataclass(frozen=True)
class Stretch:
    """A part of a recording that has no gap, and begins ``offset_s`` into it.

    ``first`` up to ``last`` are its place in the file: data records in EDF, and else samples.
    """

    offset_s: float
    duration_s: float
    first: int
    last: int


class RecordingFile(Protocol):
    """A recording, whose samples are read only when they are asked for."""

    @property
    def path(self) -> Path | None:
        """``None`` for a recording that was handed over in memory."""

    @property
    def duration_s(self) -> float: ...

    @property
    def clock_s(self) -> float | None:
        """The time of day at which it starts, in seconds after midnight."""

    def channels(self) -> list[Channel]: ...

    def contents(self, rate: float) -> tuple[list[Stretch], list[Annotation]]:
        """Its stretches and its own annotations. A gap is over half a sample long at ``rate``."""

    def signal(self, picked: Sequence[int], stretch: Stretch) -> Signal:
        """The channels ``picked``, which share one rate, each in its ``Channel.unit``."""


@dataclass(frozen=True)
class Stacked:
    """Several signals of one rate as one. Row n of their stack is the channel ``places[n]``."""

    signals: Sequence[Signal]
    places: Sequence[int]

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.places), min(signal.shape[1] for signal in self.signals))

    @property
    def invalid(self) -> Array:
        return np.unique(np.concatenate([signal.invalid for signal in self.signals]))

    def read(self, start: int, stop: int) -> Array:
        stack = np.concatenate([signal.read(start, stop) for signal in self.signals])
        return stack[np.argsort(self.places)]
