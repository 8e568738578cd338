"""Telling the form of some data, and handing it to its reader."""

import logging
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from hdc_reference.errors import InputError
from hdc_reference.origin import Form

from ..keywords import check_keywords
from ..notes import each_note_once
from .dataset import Dataset
from .feature_rows import read_in_time
from .files import is_recording, some
from .forms.detect import READERS, form_of
from .options import DataOptions, means_no_label, options_from
from .origin import Like, remembering
from .signals.in_memory import mne_form, read_object
from .subjects import with_subjects
from .summary import say_understood
from .unused import note_foreign, note_unused
from .values import note_twin_labels, with_known_labels

log = logging.getLogger(__name__)


class UnknownSourceError(InputError, TypeError):
    """Bad input to hdcgen, and a ``TypeError`` as for any Python function."""


def load(source: Any, *, like: Any = None, **options: Any) -> Dataset:
    """Read a file, a folder, a built-in set, MNE's ``Raw`` or ``Epochs``, or a list of recordings.

    ``options`` are the command line's data options.
    With ``like`` (a model, a fitted estimator, a design or a data set) the data is read as the
    training data was: with its options, and with its columns or channels, found by name.
    """
    check_keywords(load, options, DataOptions)
    trained = None if like is None else Like.of(like)
    if trained is not None and trained.origin.trajectories is not None:
        from .visits.reading import series_like

        return series_like(source, trained.origin, **options)
    chosen = options_from(options, trained.options if trained else None)
    path, form, read = _located(source, chosen, trained)
    given = [k for k, value in options.items() if value is not None and not means_no_label(value)]
    note_foreign(given, path, form)
    log.info(f"reading {path}")
    try:
        data = read(chosen, trained)
    except MemoryError:
        raise InputError(f"{path} does not fit in the memory that is free; read a part") from None
    note_twin_labels(data)
    if means_no_label(options.get("label")) and form is not Form.TABLE:
        data = replace(data, y=None)
    if form in (Form.TABLE, Form.TABLES, Form.ARRAYS):
        data = read_in_time(data, path, chosen, trained)
    if chosen.subject_from and "subject_from" in READERS[form].options:
        data = with_subjects(data, chosen.subject_from)
    if trained is not None:
        data = with_known_labels(data, trained.classes)
        _compare(data, trained)
        data = replace(data, stands_for=trained.names)
    data = remembering(data, form, chosen)
    note_unused(given, path, data)
    say_understood(data)
    return data


def from_mne(source: Any, like: Any = None) -> Any:
    """MNE's ``Raw`` or ``Epochs`` as a data set, read ``like`` a model's. All else is unchanged."""
    return load(source, like=like) if mne_form(source) else source


def load_for(estimator: Any, source: Any, labels: Any = None) -> Any:
    """A path or MNE's objects as a data set, cut by the ``estimator``'s window, step and rate.

    Options that do not fit the data, or the number of ``labels``, are left out with a note.
    Anything that is no path or MNE's is returned as it is.
    """
    if isinstance(source, Dataset):
        _note_other_step(source, getattr(estimator, "step", None))
    if not (isinstance(source, str | os.PathLike) or mne_form(source)):
        return source
    cut = {name: getattr(estimator, name, None) for name in ("window", "step", "sample_rate")}
    cut = {name: value for name, value in cut.items() if value is not None}
    notes = []
    with each_note_once():
        while True:
            try:
                data = load(source, **cut)
                if not cut or labels is None or len(labels) == len(data):
                    break
                cause = f"it gives {len(data):,} windows for {len(labels):,} labels"
            except InputError as error:
                if not cut:
                    raise
                cause = str(error)
            name, value = cut.popitem()
            notes.append(f"the data is read without {name}={value:g}, as {cause}")
    for note in notes:
        log.warning(note)
    return data


def _note_other_step(data: Dataset, step_s: float | None) -> None:
    line = data.timeline
    if step_s and line and abs(step_s - line.step_s) * (data.sample_rate or 0) >= 1:
        log.warning(
            f"step={step_s:g} is ignored, as {data.source} is already cut into windows "
            f"{line.step_s:g} s apart; give step= to hdcgen.load"
        )


def _located(
    source: Any, options: DataOptions, like: Like | None
) -> tuple[Path, Form, Callable[[DataOptions, Like | None], Dataset]]:
    """What to call ``source``, its form, and what reads it."""
    if form := mne_form(source):
        return Path(f"the {type(source).__name__}"), form, partial(read_object, source)
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        form = form_of(path, options, like)
        return path, form, partial(resolve_name(f"{__package__}.{READERS[form].function}"), path)
    parts = source if isinstance(source, list | tuple) else ()
    if parts and all(isinstance(p, str | os.PathLike) and is_recording(Path(p)) for p in parts):
        from .signals.recordings import read_listed

        paths = [Path(part).expanduser().absolute() for part in parts]
        folder = Path(os.path.commonpath([path.parent for path in paths]))
        return folder, Form.RECORDINGS, partial(read_listed, folder, paths)
    raise UnknownSourceError(
        f"load cannot read this {type(source).__name__}: it takes a path, MNE's Raw or Epochs, or "
        "a list of recordings of one of those kinds; arrays and data frames go straight to fit"
    )


def _compare(data: Dataset, like: Like) -> None:
    """Refuse samples that the model cannot take, and point out labels that it has not seen."""
    shape = tuple(data.x.shape[1:])
    if like.shape is not None and shape != like.shape:
        found, wanted = (
            f"{' x '.join(map(str, each))} values" if each else "text"
            for each in (shape, like.shape)
        )
        raise InputError(
            f"a sample of {data.source} holds {found}, but a training sample held {wanted}; "
            "check the file, --pick, --drop and --window"
        )
    if data.y is not None and like.classes and not like.scoring:
        known = {str(label).removesuffix(".0") for label in like.classes}
        if new := sorted({str(label) for label in data.y.tolist()} - known):
            log.warning(f"{data.source} has labels that training did not see: {some(new)}")
