"""Connectivity matrices, one a file, with a table that labels them."""

import logging
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from ..dataset import Dataset
from ..files import TABLES, files_in, natural, some
from ..names import Names
from ..options import DataOptions, means_no_label
from ..origin import Like
from ..tables.reading import read_table
from ..tables.table import Table
from ..values import as_labels, without_rows
from .matrix_file import MATRICES, MatrixFile, read_matrix

log = logging.getLogger(__name__)

_LABEL_TABLE = re.compile(r"labels?|participants|subjects|phenotyp.*", re.IGNORECASE)


def label_table(source: Path, options: DataOptions) -> Path | None:
    """The table that an option names, or one with a usual name in a folder."""
    if named := options.labels or options.annotations:
        return Path(named).expanduser()
    tables = files_in(source, TABLES) if source.is_dir() else []
    return next((path for path in tables if _LABEL_TABLE.fullmatch(path.stem)), None)


def read_matrices(source: Path, options: DataOptions, like: Like | None) -> Dataset:
    """Read one matrix, or a folder of them with the table that labels them."""
    labels = label_table(source, options)
    if source.is_dir():
        files = [
            path
            for path in files_in(source, MATRICES)
            if not (labels and path.resolve() == labels.resolve())
        ]
        advice = (
            "for a table, name the file and not its folder, "
            "and name a table of labels with --labels"
        )
    else:
        files = [source]
        advice = "a training sample was one, so name a matrix or a folder of them"
    if not files:
        raise InputError(f"{source} holds no matrices; for a table, name the file")
    x, nodes = _stacked([read_matrix(path, options, advice) for path in files], like)
    undefined = ~np.isfinite(x) & np.eye(x.shape[1], dtype=bool)
    if undefined.any():
        log.warning(f"{source}: NaN or infinity on a diagonal is read as 0")
        x[undefined] = 0
    ids = np.array([path.name for path in files])
    data = Dataset(str(source), x, names=nodes, ids=ids, kind=Kind.MATRIX)
    if labels is not None and not means_no_label(options.label):
        data = _labelled(data, files, read_table(labels, options), options, like)
    spoilt = ~np.isfinite(np.asarray(data.x)).all(axis=(1, 2))
    return without_rows(data, spoilt, "missing values", "matrices")


def _stacked(matrices: list[MatrixFile], like: Like | None) -> tuple[Array, tuple[str, ...]]:
    """The weights, with the nodes in the order of the training data or the first file to name them.

    A matrix that has none of those names keeps its own order.
    """
    first = next((matrix for matrix in matrices if matrix.nodes), matrices[0])
    nodes = first.nodes
    holder = first.path.name
    size = len(first.weights)
    if like is not None and len(like.names) == size:
        nodes = like.names
        holder = "the training data"
    weights = []
    strangers = []
    for matrix in matrices:
        if len(matrix.weights) != size:
            raise InputError(
                f"{matrix.path} has {len(matrix.weights)} nodes, but {first.path.name} has {size}; "
                "all matrices need the same nodes"
            )
        named = Names(matrix.path, matrix.nodes, "node")
        order = list(range(size))
        if any(place is not None for place in named.places(nodes)):
            order = named.match(nodes, holder, "name the nodes alike in every file")
        elif matrix.nodes:
            strangers.append(matrix.path.name)
        weights.append(matrix.weights[np.ix_(order, order)])
    if strangers:
        log.warning(f"{some(strangers)}: no node name is one of {holder}; they match by position")
    return np.stack(weights), nodes


def _labelled(
    data: Dataset, files: list[Path], table: Table, options: DataOptions, like: Like | None
) -> Dataset:
    """The column that names the most files says which row is whose."""
    matches = [_rows_of(files, table.cells(at)) for at in range(table.width)]
    key = max(range(table.width), key=lambda at: len(set(matches[at].tolist()) - {-1}))
    rows = matches[key]
    others = [at for at in range(table.width) if at != key]
    if (rows < 0).all() or not others:
        raise InputError(
            f"{table.path} needs a column that names the matrices, such as {files[0].stem}, "
            "and one of labels"
        )
    label = table.names.find("--label", options.label) if options.label else others[-1]
    unknown = (rows < 0) | table.gaps(label)[rows]
    if unknown.any() and like is not None and not like.scoring:
        return data
    cells = np.array(table.cells(label))[rows]
    if options.group:
        groups = as_labels(table.cells(table.names.find("--group", options.group)))
        data = replace(data, groups=groups[rows])
    absent = some(path.name for path, gap in zip(files, unknown, strict=True) if gap)
    data = without_rows(data, unknown, f"no label in {table.path.name} ({absent})", "matrices")
    return replace(data, y=as_labels(cells[~unknown]))


def _rows_of(files: list[Path], cells: list[str]) -> Array:
    """For each file the one row that has its name, or else a part of it (50 for ``sub-050_fc``)."""

    def words(name: str) -> tuple[str | int, ...]:
        bare = re.sub(r"\.(csv|tsv|txt|mat)$", "", name.rsplit("/")[-1], flags=re.IGNORECASE)
        return tuple(w for part in re.split(r"[\W_]+", bare) for w in natural(part) if w != "")

    rows: dict[tuple[str | int, ...], list[int]] = {}
    for row, cell in enumerate(cells):
        rows.setdefault(words(cell), []).append(row)
    names = [words(path.name) for path in files]
    # How all names start and end, such as with the 200 of an atlas, tells none from another.
    head = _shared_words(names)
    tail = _shared_words([name[::-1] for name in names])
    found = []
    for name in names:
        parts = {name[a:b] for a in range(len(name) - tail) for b in range(head + 1, len(name) + 1)}
        hits = [row for part in parts if part for row in rows.get(part, ())]
        hits = rows.get(name, hits)
        found.append(hits[0] if len(hits) == 1 else -1)
    return np.array(found)


def _shared_words(names: list[tuple[str | int, ...]]) -> int:
    """How many words all of several names start with."""
    return next((n for n, words in enumerate(zip(*names, strict=False)) if len(set(words)) > 1), 0)
