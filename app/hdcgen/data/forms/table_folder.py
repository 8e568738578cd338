"""A folder of tables with the same columns: rows of features, or signals with an instant a row.

The label is a column, as in one table. Without one, a file's class is the folder that it lies in,
as in the Bonn set, or else its own name, as in sets from the Myo armband.
"""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError

from ..dataset import Dataset
from ..files import TABLES, files_in, some
from ..options import DataOptions
from ..origin import Like
from ..signals.windows import Held, cut_clips
from ..tables.joined import JoinedTable
from ..tables.reading import read_table
from ..tables.roles.choosing import Roles, roles_as_trained, roles_in_training
from ..tables.roles.label import LIKELY, Evidence
from ..values import as_labels, run_starts
from .detect import table_files
from .table import as_features, as_signal, known_names, rate_of_rows, rows_of, timed

log = logging.getLogger(__name__)


def read_table_folder(folder: Path, options: DataOptions, like: Like | None) -> Dataset:
    files = table_files(folder)
    if others := sorted(set(files_in(folder, TABLES, deep=True)) - set(files)):
        names = some((path.name for path in others), 4)
        log.warning(f"{folder}: left out, as tables of another kind than {files[0].name}: {names}")
    parts = [read_table(path, options, known_names(like)) for path in files]
    table = JoinedTable(folder, options, parts[0].header, [], parts[0].delimiter, parts)
    classes = as_labels([n.split("/")[0] if "/" in n else _stem(n) for n in table.files.tolist()])
    cuts = options.sample_rate or (options.window and not options.step)
    is_signal = bool(like.sample_rate if like else cuts)
    roles = _roles(table, options, like, is_signal)
    table.require([*roles.features, *(at for at in (roles.label, roles.group) if at is not None)])
    data = rows_of(table, roles, options, like, is_signal)
    by_file = classes[table.owners[np.asarray(data.ids) - 1]]
    if roles.label is None and not (like and like.origin.table and like.origin.table.label):
        data = replace(data, y=by_file)
    named_by_file = data.y is not None and np.array_equal(data.y, by_file)
    if is_signal:
        return _signals(data, table, roles, options, like)
    if named_by_file and like is None:
        _doubt_rows(table)
    if data.groups is None and not (named_by_file and len(set(classes)) == len(classes)):
        data = replace(data, groups=table.files[table.owners[np.asarray(data.ids) - 1]])
    data = as_features(data, table, roles, options, like)
    return replace(data, ids=np.array([table.row_name(row - 1) for row in np.asarray(data.ids)]))


def _stem(name: str) -> str:
    """Without the ending of a table, and that of its compression."""
    return Path(name.removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz")).stem


def _roles(table: JoinedTable, options: DataOptions, like: Like | None, is_signal: bool) -> Roles:
    if like is not None and like.origin.table is not None:
        return roles_as_trained(table, options, like)
    roles = roles_in_training(table, options, is_signal, _label_column)
    if like is not None and like.names and table.header:
        return replace(roles, features=table.names.as_trained(options, like), categories={})
    return roles


def _label_column(table: JoinedTable, columns: list[int]) -> int | None:
    """The files' names are labels too, so a column needs more signs than in a table alone."""
    if len(columns) < 2:
        return None
    evidence = Evidence(table, columns)
    picked = table.names.find_all("--pick", table.options.pick)
    last = columns[-1]
    possible = [at for at in evidence.rivals() if evidence.is_named(at)]
    if evidence.has_classes(last) and not (evidence.is_clock(last) or evidence.fractions(last)):
        possible.append(last)
    label = max((at for at in possible if at not in picked), key=evidence.weight, default=None)
    if label is None:
        return None
    name = table.names.names[label]
    spelling = table.names.spelling(label)
    if evidence.weight(label) < LIKELY:
        log.warning(
            f"{table.path}: the classes are the names of the files or their folders, though the "
            f"last column looks like labels; --label {spelling} takes {name!r}"
        )
        return None
    log.warning(
        f"{table.path}: {name!r} holds the class, and is no feature or channel; to take the "
        f"classes from the files' names, --drop {spelling}, or --pick every column to use"
    )
    return label


def _doubt_rows(table: JoinedTable) -> None:
    way = "to read each as a signal, with an instant a row, give --sample-rate and perhaps --window"
    if table.header is None and table.parts[0].path.suffix.lower() == ".txt":
        raise InputError(
            f"the files in {table.path} hold numbers and not prose; {way}. For a table, name one "
            "file, and for matrices add their --labels"
        )
    log.warning(f"{table.path}: each row is a sample of its file's class; {way}")


def _signals(
    data: Dataset, table: JoinedTable, roles: Roles, options: DataOptions, like: Like | None
) -> Dataset:
    """A file of one class is a clip. Where the label changes, each run of it is a signal."""
    data, runs = timed(data, table, roles, options, like, table.starts.tolist())
    if table.header is None:
        data = replace(data, names=())
    files = table.files[table.owners]
    if not np.isin(run_starts(len(data), data.y, data.groups), table.starts).all():
        data = data if data.groups is not None else replace(data, groups=files)
        return as_signal(data, options, like, runs)
    rate = rate_of_rows(data, options, like)
    starts = runs.breaks if options.window else table.starts
    signals = [Held(part.T) for part in np.split(np.asarray(data.x), starts[1:])]
    clips = replace(data.take(starts), x=files[starts], ids=files[starts])
    return cut_clips(replace(clips, sample_rate=rate, kind=Kind.SIGNAL), signals, options, like)
