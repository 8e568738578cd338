"""Telling the form of some data, and handing it to its reader."""

import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hdc_reference.errors import InputError
from hdc_reference.options.option import check_options, flag, options_of
from hdc_reference.registry import Registry

from .dataset import Dataset
from .files import files_in, some
from .options import NO_LABEL, DataOptions
from .origin import Like, remembering

log = logging.getLogger(__name__)

READERS: Registry[Callable[[Path, DataOptions, Like | None], Dataset]] = Registry(
    "form of data",
    __package__,
    {
        "table": "tables.samples:read_table",
        "arrays": "forms.arrays:read_arrays",
        "clips": "signals.clips:read_clips",
        "recordings": "signals.recordings:read_recordings",
        "text": "forms.text:read_lines",
        "matrices": "forms.matrices:read_matrices",
        "built-in": "forms.built_in:read_built_in",
    },
)

BUILT_IN = ("digits", "iris", "cancer", "synthetic-eeg")
RECORDINGS = (".edf", ".bdf")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
TABLES = (".csv", ".tsv", ".txt", ".data", ".dat", ".tab", ".test", *WORKBOOKS)
CLIP_MARK = "_segment_"

_APPLIES_TO = {
    "label": ("table", "matrices"),
    "group": ("table", "matrices", "arrays"),
    "window": ("table", "arrays", "clips", "recordings", "built-in"),
    "step": ("table", "arrays", "clips", "recordings", "built-in"),
    "pick": ("table", "arrays", "clips", "recordings", "built-in"),
    "drop": ("table", "arrays", "clips", "recordings", "built-in"),
    "annotations": ("recordings", "matrices"),
}


def load(source: str | os.PathLike[str], *, like: Any = None, **options: Any) -> Dataset:
    """Read a file, a folder or a built-in set. ``options`` are the command line's data options.

    With ``like`` (a model, a fitted estimator, a design or a data set) the data is read as the
    training data was: with its options, and with its columns or channels, found by name.
    """
    trained = None if like is None else Like.of(like)
    if trained is not None and "trajectories" in trained.origin:
        from ..trajectories.reading import series_like

        return series_like(source, trained.origin, **options)
    chosen = options_from(options, trained)
    path = Path(source).expanduser()
    form = form_of(path, chosen, trained)
    for name, forms in _APPLIES_TO.items():
        if form not in forms and options.get(name) not in (None, NO_LABEL):
            log.warning(f"{flag(name)} does not apply to {path}, and is ignored")
    log.info(f"reading {path}")
    data = READERS[form](path, chosen, trained)
    if str(options.get("label") or "").lower() == NO_LABEL and form != "table":
        data = replace(data, y=None)
    if trained is not None:
        _compare(data, trained)
    return remembering(data, form, chosen)


def options_from(given: dict[str, Any], like: Like | None = None) -> DataOptions:
    """The options ``given`` over those of the training data. A list stands for ``a,b,...``."""
    known, values = options_of(DataOptions), like.options if like else {}
    for name, value in given.items():
        if name not in known:
            raise InputError(f"{name} is not a data option; there are {', '.join(known)}")
        if value is None:
            continue
        if name == "header" and isinstance(value, bool):
            value = "yes" if value else "no"
        if known[name].kind is str and not isinstance(value, str):
            value = ",".join(map(str, value)) if isinstance(value, Iterable) else str(value)
        values[name] = value.item() if hasattr(value, "item") else value
    options = DataOptions(**{name: value for name, value in values.items() if name in known})
    check_options(options)
    return options


def form_of(path: Path, options: DataOptions, like: Like | None = None) -> str:
    """A name in ``READERS``."""
    suffix = path.suffix.lower()
    if str(path) in BUILT_IN and not path.is_file():
        return "built-in"
    if not path.exists():
        raise InputError(
            f"{path} does not exist; name a file, a folder, or one of {', '.join(BUILT_IN)}"
        )
    if path.is_dir():
        return _form_of_folder(path, options, like)
    if suffix in RECORDINGS:
        return "recordings"
    if suffix == ".mat" and CLIP_MARK in path.name:
        return "clips"
    if like is not None and like.of_matrices:
        from .forms.matrix_file import is_one_matrix

        if is_one_matrix(path):
            return "matrices"
    if suffix in (".npz", ".mat"):
        return "arrays"
    if suffix == ".txt" and like is not None and like.shape == ():
        return "text"
    if suffix in TABLES or not suffix:
        return "table"
    raise InputError(
        f"cannot read {path}: {suffix} is no form of data; "
        "use .csv, .tsv, .txt, .data, .xlsx, .npz, .mat, .edf or .bdf"
    )


def _form_of_folder(folder: Path, options: DataOptions, like: Like | None) -> str:
    from .forms.matrices import label_table
    from .forms.matrix_file import MATRICES

    signals = files_in(folder, (*RECORDINGS, ".mat"), deep=True)
    if any(path.suffix.lower() in RECORDINGS for path in signals):
        return "recordings"
    if any(CLIP_MARK in path.name for path in signals):
        return "clips"
    suffixes = {path.suffix.lower() for path in files_in(folder, MATRICES)}
    square = like is not None and like.shape != ()
    if suffixes == {".txt"} and not (square or label_table(folder, options)):
        return "text"
    if suffixes:
        return "matrices"
    raise InputError(
        f"{folder} holds no data: a folder needs .edf or .bdf recordings, *_segment_N.mat clips, "
        ".txt files of text, or matrices; for a table or .npz, name the file"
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
