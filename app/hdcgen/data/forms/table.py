"""A table as samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.limits import check_limit
from hdc_reference.origin import Origin, TableLayout
from hdc_reference.samples import Array

from ..dataset import Dataset
from ..feature_rows import with_annotations
from ..label_file import read_labels
from ..options import DataOptions
from ..origin import Like, settled_rate
from ..signals.resampling import resampled
from ..signals.windows import Framing, Held, Windows
from ..tables.numbers import is_number
from ..tables.reading import read_table
from ..tables.roles.categories import indicators
from ..tables.roles.choosing import Roles, feature_columns, roles_as_trained, roles_in_training
from ..tables.roles.timing import Clock
from ..tables.table import Table
from ..values import MissingValueError, as_labels, run_starts, without_gaps, without_rows


@dataclass(frozen=True)
class Runs:
    """What a table says of its rows as instants: those that do not follow on, and what a row is
    called. ``times_s`` are the rows' times, if gaps make them differ from the count of rows.
    """

    breaks: Array = field(default_factory=lambda: np.empty(0, int))
    name_of: Callable[[int], str] = "row {}".format
    times_s: Array | None = None


def read_rows(path: Path, options: DataOptions, like: Like | None) -> Dataset:
    """One sample a row; or, for a model of signals, one instant a row."""
    if like and like.origin.categories and not (like.origin.has_real_names or options.header):
        options = replace(options, header="no")  # a row of new words would pass for names
    table = read_table(path, options, known_names(like))
    cuts = options.sample_rate if options.step else options.window  # a bare --step is of features
    is_signal = bool(like.sample_rate if like else cuts)
    if like is None:
        roles = roles_in_training(table, options, is_signal)
    else:
        roles = roles_as_trained(table, options, like)
    data = rows_of(table, roles, options, like, is_signal)
    if not is_signal:
        return as_features(data, table, roles, options, like)
    data, runs = timed(data, table, roles, options, like)
    return as_signal(data, options, like, runs)


def known_names(like: Like | None) -> tuple[str, ...]:
    """The names that mark a row as the header."""
    return feature_columns(like) if like and like.origin.has_real_names else ()


def rows_of(
    table: Table, roles: Roles, options: DataOptions, like: Like | None, is_signal: bool
) -> Dataset:
    """Each row's features, label and group. A missing feature is still NaN."""
    names = table.names.names
    layout = TableLayout(
        header=table.header is not None,
        columns=tuple(names),
        features=tuple(names[at] for at in roles.features),
        label=None if roles.label is None else names[roles.label],
        group=None if roles.group is None else names[roles.group],
    )
    features: list[str] = []
    columns: list[Array] = []
    for at in roles.features:
        words = roles.categories.get(at, ())
        features += [f"{names[at]}={word}" for word in words] or [names[at]]
        columns += indicators(table, at, words) if words else [table.numbers(at)]
    origin = Origin(table=layout, categories={names[at]: w for at, w in roles.categories.items()})
    ids = np.arange(1, len(table) + 1)
    x = _side_by_side(columns)
    data = Dataset(str(table.path), x, None, tuple(features), origin=origin, ids=ids)
    if options.labels:
        data = replace(data, y=read_labels(options, len(data), table.path))
    if roles.group is not None:
        data = replace(data, groups=as_labels(table.cells(roles.group)))
    if_missing = "stop" if is_signal else options.if_missing
    return _with_labels(replace(data, kind=Kind.TABLE), table, roles, like, if_missing)


def as_features(
    data: Dataset, table: Table, roles: Roles, options: DataOptions, like: Like | None
) -> Dataset:
    """The rows as samples, with no value missing."""
    rows = np.asarray(data.ids) - 1
    sources = [at for at in roles.features for _ in roles.categories.get(at, [None])]
    return without_gaps(data, options, like, lambda row, at: table.place(rows[row], sources[at]))


def timed(
    data: Dataset,
    table: Table,
    roles: Roles,
    options: DataOptions,
    like: Like | None,
    starts: Sequence[int] = (),
) -> tuple[Dataset, Runs]:
    """The rows as instants: with the clock's rate if no other is known, and broken off where the
    clock says so and at ``starts``.
    """
    runs = Runs(np.array(starts, int), lambda number: table.row_name(number - 1))
    if (clock := Clock.of(table, roles)) is None:
        return data, runs
    if (rate := settled_rate(data.source, None, options, like)) is None:
        data = replace(data, sample_rate=(rate := clock.rate()))
    if rate is None or not len(breaks := clock.breaks(rate, starts)):
        return data, runs
    return data, Runs(np.union1d(breaks, runs.breaks), runs.name_of, clock.times_s(rate))


def _side_by_side(columns: list[Array]) -> Array:
    """A few rows at a time, which stay in the processor's cache."""
    x = np.empty((len(columns[0]), len(columns)))
    for start in range(0, len(x), 4096):
        x[start : start + 4096].T[:] = [column[start : start + 4096] for column in columns]
    return x


def _with_labels(
    data: Dataset, table: Table, roles: Roles, like: Like | None, if_missing: str | None
) -> Dataset:
    """Rows need their labels and groups only to be trained on or scored."""
    needed = like is None or like.scoring
    spoilt = np.zeros(len(data), bool)
    for what, at in (("label", roles.label), ("group", roles.group)):
        if at is None or not (gaps := table.gaps(at)).any():
            continue
        if what == "label" and (gaps.all() or not needed):
            return data
        if needed and if_missing not in ("drop", "fill"):
            raise MissingValueError(
                f"{table.path}, {table.place(int(gaps.argmax()), at)}: the {what} is missing "
                f"({gaps.sum():,} in all); mend it, or use --if-missing drop"
                + " (--rule semi takes such rows as --unlabelled FILE)"
                * (what == "label")
            )
        spoilt |= gaps & needed
    data = without_rows(data, spoilt, "a missing label or group")
    return (
        data if roles.label is None else replace(data, y=_labels(table, roles.label, ~spoilt, like))
    )


def _labels(table: Table, at: int, kept: Array, like: Like | None) -> Array:
    """Numbers are spelt one way, unless that would merge codes such as 345.1 and 345.10."""
    words, codes = table.column(at)
    labels = as_labels(np.array(words)[codes[kept]])
    if labels.dtype.kind != "U" or not all(map(is_number, distinct := set(labels.tolist()))):
        return labels
    numbers = as_labels(table.numbers(at)[kept])
    if like is not None and like.classes:
        return labels if distinct <= set(like.classes) else numbers
    return (
        labels if len(np.unique(numbers)) < len(distinct) and numbers.dtype.kind == "U" else numbers
    )


def rate_of_rows(data: Dataset, options: DataOptions, like: Like | None) -> float:
    """The sample rate of rows that are instants. They cannot be cut without one."""
    rate = settled_rate(data.source, data.sample_rate, options, like)
    if rate is None:
        raise InputError(f"--window cuts the rows of {data.source} by time; give --sample-rate")
    return rate


def as_signal(
    data: Dataset, options: DataOptions, like: Like | None, runs: Runs | None = None
) -> Dataset:
    """Columns are channels. No window spans a break, or a change of label or group."""
    runs = runs or Runs()
    own_rate = rate_of_rows(data, options, like)
    x = np.asarray(data.x)
    check_limit("signal channels", x.shape[1], data.source)
    starts = run_starts(len(x), data.y, data.groups)
    rate = options.resample or own_rate
    framing = Framing.of(rate, options, like, 1.0)
    longest = round(np.diff(starts, append=len(x)).max() * rate / own_rate)
    if len(starts) > 1 and longest < framing.length:
        raise InputError(
            f"the rows of {data.source} are taken as instants, but the label changes after at most "
            f"{longest:,} of them, and a window takes {framing.length:,}; shorten --window or, if "
            "each row is a whole window, save the rows as x and the labels as y in an .npz"
        )
    starts = np.union1d(starts, runs.breaks)
    parts = np.split(x, starts[1:])
    signals = [resampled(data.source, Held(part.T), own_rate, options.resample) for part in parts]
    windows = Windows.over(data.source, signals, framing)
    named = replace(data.take(starts), ids=np.array([runs.name_of(row + 1) for row in starts]))
    data = windows.of_clips(replace(named, sample_rate=rate, kind=Kind.SIGNAL))
    if data.y is not None and not options.annotations:
        return data
    offsets_s = starts / own_rate if runs.times_s is None else runs.times_s[starts]
    return with_annotations(data, offsets_s, options, like)
