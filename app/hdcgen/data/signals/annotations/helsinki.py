"""Helsinki's neonatal annotations: a column for each recording, and a 0 or 1 for each second."""

import logging
import re
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

import numpy as np

from hdc_reference.errors import InputError

from ...options import DataOptions
from ...tables.cells import Row, read_side_rows
from ..source import Annotation
from .listing import ONE, Listing, Sought, is_blank

log = logging.getLogger(__name__)

_BIT = re.compile(r"[01](?:[.,]0*)?")
_CLOCK = re.compile(r"(?i)(time|t|s|sec|seconds?|index|unnamed: 0|)(\W*s\W*|_s)?")
"""The name of a column that only counts the rows. pandas gives its index none."""


def is_per_second(rows: list[Row]) -> bool:
    """Whether most of what follows the first row is 0, 1 or blank."""
    rows = _under_titles(rows)
    first = sum(len(row.cells) > 1 and bool(_CLOCK.fullmatch(row.cells[0])) for row in rows[:1])
    cells = [cell for row in rows[1:200] for cell in row.cells[first:200] if not is_blank(cell)]
    return sum(bool(_BIT.fullmatch(cell)) for cell in cells) > max(0.9 * len(cells), 3)


def _under_titles(rows: list[Row]) -> list[Row]:
    """A title is a lone cell above the first row that has several, if that is a header."""
    top = next((n for n, row in enumerate(rows[:10]) if sum(map(bool, row.cells)) > 1), 0)
    is_header = bool(rows) and not all(_BIT.fullmatch(cell) for cell in rows[top].cells if cell)
    return rows[top:] if is_header else rows


def read_per_second(path: Path, options: DataOptions) -> Listing:
    """The header has the recordings' numbers or names. Blanks follow a recording's last second."""
    rows = _under_titles([row for row in read_side_rows(path, options) if not row.is_comment])
    if len(rows) < 2:
        raise InputError(f"{path} has no row of 0 and 1 under its header; copy it again")
    names = rows[0].cells
    if all(_BIT.fullmatch(name) for name in names) and names != ["1"]:
        if len(names) > 1:
            raise InputError(f"{path} does not say whose its columns are; add a header of names")
        names = [ONE]
        rows = [rows[0], *rows]
    if ragged := next((row for row in rows if any(row.cells[len(names) :])), None):
        raise InputError(f"{path}, line {ragged.line}: there are more cells than names; mend it")
    if len(names) * len(rows) > 4 * sum(len(row.cells) for row in rows) + 10**7:
        raise InputError(f"{path} has far more names than its rows have cells; copy it again")
    listing = _PerSecond(path, {})
    columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    for name, (_, *cells) in zip(names, columns, strict=False):
        if _CLOCK.fullmatch(name) and len(names) > 1:
            continue
        name = re.sub(r"(?<=[0-9])[.,]0+$", "", name)  # as a spreadsheet writes the number 12
        if name in listing.marks:
            raise InputError(f"{path} has two columns {name[:40]!r}; keep one")
        while cells and is_blank(cells[-1]):
            cells.pop()
        if odd := {cell for cell in set(cells) if not _BIT.fullmatch(cell)}:
            at = next(n for n, cell in enumerate(cells) if cell in odd)
            raise InputError(
                f"{path}, line {rows[at + 1].line}, column {name[:40] or 1}: {cells[at][:40]!r} "
                "is neither 0 nor 1; mend it"
            )
        edges = np.flatnonzero(np.diff([0, *(cell[0] == "1" for cell in cells), 0])).astype(float)
        listing.marks[name] = [Annotation(a, b - a, "") for a, b in edges.reshape(-1, 2).tolist()]
        listing.lengths[name] = len(cells)
    return listing


@dataclass
class _PerSecond(Listing):
    lengths: dict[str, int] = field(default_factory=dict)

    def name_of(self, recording: Path) -> str | None:
        """The column ``12`` is that of ``eeg12.edf``."""
        if (name := super().name_of(recording)) is not None:
            return name
        number = re.fullmatch(r"\D*0*([0-9]+)\D*", recording.stem)
        return number[1] if number and number[1] in self.marks else None

    def of(self, recording: Sought) -> list[Annotation] | None:
        name = self.name_of(recording.path)
        duration_s = recording.duration_s
        if name is not None and duration_s and abs(self.lengths[name] - duration_s) >= 1:
            log.warning(
                f"{self.path} has {self.lengths[name]:,} seconds for {recording.path.name}, which "
                f"lasts {duration_s:g} s; check that a row is a second, and the column this file's"
            )
        return super().of(recording)
