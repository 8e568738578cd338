"""``--labels``: labels that lie in a file of their own, one for each sample."""

import logging
from pathlib import Path

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from .array_files import ARRAY_FILES, LABELS, named, read_variables
from .files import some
from .names import Names, column_key
from .options import DataOptions, means_no_label
from .tables.cells import read_rows, read_side_rows
from .tables.header import LABEL_NAMES
from .tables.numbers import gap_words, is_number, to_number
from .values import as_labels

log = logging.getLogger(__name__)


def read_labels(options: DataOptions, count: int, source: object) -> Array:
    """The labels for the ``count`` samples of ``source``, in their order."""
    path = Path(str(options.labels)).expanduser()
    if path.suffix.lower() in ARRAY_FILES:
        found = read_variables(path)
        name = named(found, LABELS) or (next(iter(found)) if len(found) == 1 else None)
        if name is None:
            raise InputError(f"--labels: {path} holds {some(found)}; call the labels y")
        cells = np.atleast_1d(np.squeeze(found[name]))
        cells = as_labels(cells.reshape(len(cells), -1).ravel()).astype(str).reshape(len(cells), -1)
    else:
        rows = [row.cells for row in read_side_rows(path, options) if not row.is_comment]
        width = max(map(len, rows), default=0)
        cells = np.array([row + [""] * (width - len(row)) for row in rows]).reshape(
            len(rows), width
        )
        cells = cells[:, (cells != "").any(axis=0)]
        if cells.shape[1] > 1 and len(cells) > 1 and _is_prose(path, rows):
            cells = np.array([[" ".join(row)] for row in rows])
    if len(cells) == 1 and count > 1:  # all on one line
        cells = cells.T
    header, cells = _without_header(cells, count)
    if len(cells) != count:
        raise InputError(
            f"--labels: {path} has {len(cells):,} labels, but {source} has {count:,} samples; "
            "it takes one for each, in their order"
        )
    labels = _column(path, cells, header, options)
    if (gaps := np.isin(np.char.lower(labels), list(gap_words(options)))).any():
        raise InputError(f"--labels: label {gaps.argmax() + 1:,} of {path} is missing; fill it in")
    numbers = [to_number(word, "point") for word in np.unique(labels).tolist()]
    whole = all(number is not None and number.is_integer() for number in numbers)
    return as_labels(labels.astype(float) if whole and "," not in "".join(labels) else labels)


def _is_prose(path: Path, rows: list[list[str]]) -> bool:
    """Whether spaces cut labels such as ``walking upstairs`` or ``class 1`` into cells."""
    return read_rows(path, DataOptions())[1] == " " and not is_number(rows[-1][0])


def _without_header(cells: Array, count: int) -> tuple[list[str], Array]:
    """One row too many is a header if it is unlike the others, or numbers them as pandas does."""
    first = cells[0].tolist() if len(cells) else []
    titled = any(column_key(cell) in LABEL_NAMES for cell in first)
    unseen = len(cells) > 1 and first[-1] not in cells[1:, -1]
    if (titled and unseen) or (len(cells) == count + 1 and (unseen or first[-1] == "0")):
        if is_number(first[-1]):
            log.warning(f"--labels: the first line, {some(first)}, is read as a header")
        return first, cells[1:]
    return [], cells


def _column(path: Path, cells: Array, header: list[str], options: DataOptions) -> Array:
    """Of several columns: the one that ``--label`` names, the hot one of each row, or the last."""
    names = header or [f"column {at}" for at in range(cells.shape[1])]
    at = cells.shape[1] - 1
    hot = np.isin(cells, ("1", "1.0", "True"))
    if at and options.label and not means_no_label(options.label):
        at = Names(path, names).find("--label", options.label)
    elif (
        at and (hot.sum(axis=1) == 1).all() and (hot | np.isin(cells, ("0", "0.0", "False"))).all()
    ):
        log.warning(f"{path} is read as one-hot labels: a column is a class")
        classes: Array = np.array(header or list(map(str, range(at + 1))))[hot.argmax(axis=1)]
        return classes
    elif at:
        at = next((n for n, name in enumerate(names) if column_key(name) in LABEL_NAMES), at)
        log.warning(f"{path}: the labels are {names[at]!r}, row by row; --label picks another")
    return cells[:, at]
