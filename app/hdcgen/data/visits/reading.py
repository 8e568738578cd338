"""Reading a long table: one row a subject and visit."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.origin import Form, Origin
from hdc_reference.samples import Array

from ...keywords import check_keywords
from ...notes import SUMMARY
from ..dataset import Dataset
from ..files import some
from ..forms.detect import form_of
from ..options import DataOptions, means_no_label, options_from
from ..tables.reading import read_table
from ..tables.table import Table
from .pivot import series_at
from .table import Trajectories

log = logging.getLogger(__name__)

USUAL_CODES = (-9, -99, -999, -9999)


def read(
    path: str | os.PathLike[str],
    *,
    subject: str | int | None,
    visit: str | int | None,
    values: str | Sequence[str | int] | None = None,
    score: str | int | None = None,
    **options: Any,
) -> Trajectories:
    """Columns are names or indices; ``options`` are the data options, such as ``missing=-9``.

    Without ``values``, every other column of numbers is one. A ``score`` is always among them.
    """
    check_keywords(read, options, DataOptions)
    path = Path(path).expanduser()
    chosen = options_from(options if values is None else {**options, "pick": values})
    if form_of(path, chosen) is not Form.TABLE:
        raise InputError(f"{path} is no table; trajectories take one row a subject and visit")
    if subject is None or visit is None:
        raise InputError("a table of trajectories needs both --subject COL and --visit COL")
    table = read_table(path, chosen)
    roles = {"subject": subject, "visit": visit, "score": score, "label": chosen.label}
    if means_no_label(chosen.label):
        roles["label"] = None
    at = {r: table.names.find(f"--{r}", str(word)) for r, word in roles.items() if word is not None}
    if len(set(at.values())) < len(at):
        raise InputError(f"{', '.join(f'--{role}' for role in at)} must name different columns")
    for role in ("subject", "visit"):
        if (gaps := table.gaps(at[role])).any():
            place = table.place(int(gaps.argmax()), at[role])
            raise InputError(f"{path}, {place}: the {role} is missing; mend or delete the row")
    names = table.names.names
    columns = {names[n]: _numbers(table, n) for n in _value_columns(table, chosen, at)}
    labels = None
    if "label" in at:
        labels = np.where(table.gaps(at["label"]), "", table.cells(at["label"]))
    made = Trajectories.from_rows(
        table.cells(at["subject"]), table.typed(at["visit"]), columns, labels, str(path)
    )
    log.log(
        SUMMARY,
        f"{path}: {len(made.subjects):,} subjects in {names[at['subject']]!r} at "
        f"{len(made.visits):,} visits in {names[at['visit']]!r}; values: {some(columns)}",
    )
    reading = {role: names[n] for role, n in at.items() if role != "label"}
    return replace(made, reading={**reading, "missing": chosen.missing})


def series_like(path: str | os.PathLike[str], origin: Mapping[str, Any], **options: Any) -> Dataset:
    """The series in another long table, made as those were that a model remembers in ``origin``."""
    how = Origin.of(origin).trajectories
    if how is None or not how.reading:
        raise InputError("this model's trajectories came from no file; pass it their series")
    given = {name: value for name, value in options.items() if value is not None}
    table = read(path, **{**how.reading, **given, "values": how.names})
    visits = np.array(how.visits)
    stretch = how.stretch
    return series_at(
        replace(table, labels=None) if stretch else table.at(visits),
        visits,
        how.subtract_baseline,
        stretch,
        given.get("if_missing", how.if_missing),
    )


def _value_columns(table: Table, options: DataOptions, roles: dict[str, int]) -> list[int]:
    names = table.names
    places = names.find_all("--values", options.pick) or [
        at for at in range(table.width) if not table.is_text(at) and not table.gaps(at).all()
    ]
    taken = {*roles.values(), *names.find_all("--drop", options.drop)}
    places = [at for at in places if at not in taken]
    if places and not options.pick:
        log.warning("the values are %s; see --values", some(names.names[at] for at in places))
    if "score" in roles:
        places.insert(0, roles["score"])
    if not places:
        raise InputError(f"{table.path} has no column of numbers left to use; see --values")
    return places


def _numbers(table: Table, at: int) -> Array:
    numbers = table.numbers(at)
    negative = set(numbers[numbers < 0].tolist())
    if len(negative) == 1 and (code := negative.pop()) in USUAL_CODES:
        log.warning(
            "%s: %g is the only negative value of %r; if it means missing, give --missing=%g",
            *(table.path, code, table.names.names[at], code),
        )
    return numbers
