"""Models of long clips, whose query is the bundle of their windows' queries.

Selection and ranges are fitted on the windows, each with the label of its clip.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .description import Kind
from .encoders.base import Encoder
from .encoders.clip import Clip
from .errors import InputError
from .front_ends.base import FrontEnd
from .front_ends.sampling import Sampling
from .front_ends.signals.base import SignalFrontEnd
from .model import Model
from .options import Settings
from .samples import Array, Samples
from .storage.codec import stored

Prepare = Callable[[Settings, Samples, Array], tuple[Model, Samples]]


@stored("clip-windows")
@dataclass(frozen=True, eq=False)
class ClipWindows(SignalFrontEnd):
    """Cuts a clip into windows, and gives the symbols that the model of one ``window`` makes."""

    window: Model

    @property
    def cut(self) -> Sampling:
        return self.window.signal

    @property
    def shape(self) -> tuple[int, ...]:
        return (_count(self.sampling, self.cut), *self.window.encoder.shape)

    @property
    def alphabet(self) -> int:
        return self.window.encoder.alphabet

    def measure(self, counts: Array) -> Array:
        symbols = np.empty((len(counts), *self.shape), np.uint8)
        for row, clip in enumerate(counts):
            symbols[row] = self.window.symbols(self.cut.windows(clip * self.sampling.unit))[:]
        return symbols

    def feature_names(self, inputs: Sequence[str]) -> list[str]:
        names = self.window.front_end.feature_names(inputs)
        selection = self.window.selection
        if selection is not None and selection.projection is None:
            names = [names[column] for column in selection.columns]
        elif selection is not None:
            names = [f"component {number}" for number in range(selection.count)]
        return [f"window {number}: {name}" for number in range(self.shape[0]) for name in names]


@dataclass(frozen=True)
class _Windows:
    """The ``count`` windows of each of ``clips``, read as they are asked for."""

    clips: Samples
    cut: Sampling
    count: int

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self), self.cut.channels, self.cut.window)

    def __len__(self) -> int:
        return len(self.clips) * self.count

    def __getitem__(self, rows: Any, /) -> Array:
        wanted = range(len(self))[rows] if isinstance(rows, slice) else rows
        clips, places = np.divmod(np.asarray(wanted, int), self.count)
        windows = np.empty((len(clips), *self.shape[1:]))
        for clip in np.unique(clips):
            own = clips == clip
            windows[own] = self.cut.windows(self.clips[clip : clip + 1][0])[places[own]]
        return windows


def prepare(
    for_windows: Prepare, settings: Settings, inner: Settings, x: Samples, labels: Array
) -> tuple[Model, Samples]:
    """A model of clips, around the model that ``for_windows`` prepares with ``inner`` settings."""
    whole = Sampling.fit(settings, x)
    inner = replace(inner, full_scale=whole.unit * whole.limit, sample_bits=whole.bits)
    cut = Sampling.blank(inner, whole.channels)
    count = _count(whole, cut)
    model, symbols = for_windows(
        inner, _Windows(whole.filtered(x), cut, count), labels.repeat(count)
    )
    model = around(model, settings, whole)
    if isinstance(symbols, np.ndarray):
        return model, symbols.reshape(len(x), *model.encoder.shape)
    return model, model.symbols(x)


def window_settings(
    settings: Settings, front_end: type[FrontEnd], encoder: type[Encoder]
) -> Settings:
    """The settings of one window of a clip."""
    if settings.subwindow is None:
        raise InputError("--substep is the step of --subwindow; give both")
    if front_end.takes is not Kind.SIGNAL:
        raise InputError("--subwindow takes a signal: give --sample-rate, and no --features none")
    if encoder.votes or encoder.looks_back or settings.feature_first:
        what = "--feature-first" if settings.feature_first else f"--encoder {settings.encoder}"
        raise InputError(f"--subwindow does not go with {what}; drop one of them")
    step = settings.substep or settings.subwindow / 2
    # The whole clip is filtered before it is cut.
    unfiltered = replace(settings, high_pass=None, notch=None, low_pass=None)
    return replace(unfiltered, window=settings.subwindow, step=step, subwindow=None, substep=None)


def _count(whole: Sampling, cut: Sampling) -> int:
    """Whole windows in a clip."""
    if cut.window > whole.window:
        raise InputError(
            f"a clip lasts {whole.window / whole.rate:.4g} s, less than one --subwindow; "
            "lower --subwindow or raise --window"
        )
    return (whole.window - cut.window) // cut.step + 1


def around(window: Model, settings: Settings, whole: Sampling) -> Model:
    """The model of clips around that of one ``window``."""
    front_end = ClipWindows(whole, window)
    outer: tuple[str, ...] = ("window", "step", "full_scale", "sample_bits", "subwindow", "substep")
    outer += ("high_pass", "notch", "low_pass")
    settings = replace(window.settings, **{name: getattr(settings, name) for name in outer})
    encoder = Clip.around(window.encoder, front_end.shape[0], settings)
    stages: dict[str, Any] = {"front_end": front_end, "selection": None, "quantiser": None}
    return replace(window, settings=settings, encoder=encoder, **stages)
