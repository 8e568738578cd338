"""A text file or a workbook as rows of cells."""

import csv
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..content import Content, content_of
from ..files import read_text, reading
from ..options import DataOptions
from .numbers import is_number
from .workbook import read_sheet

log = logging.getLogger(__name__)

_DELIMITERS = ("\t", ";", ",", "|", " ")
"""In order of preference. A space stands for any run of spaces and tabs."""


class Row(NamedTuple):
    """The cells of one row of a table, as text.

    ``line`` counts from 1, as an editor or a spreadsheet does.
    """

    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith("# ")


def read_rows(path: Path, options: DataOptions) -> tuple[list[Row], str | None]:
    """The rows that are not empty, with their cells trimmed, and the delimiter if there is one."""
    if content_of(path) is Content.WORKBOOK:
        return [Row(*row) for row in read_sheet(path, options.sheet)], None
    text, delimiter = read_delimited(path, options)
    with reading(path, "a table"):
        return list(split(text.split("\n"), delimiter)), delimiter


def read_side_rows(path: Path, options: DataOptions) -> list[Row]:
    """The rows of a file of labels or annotations. ``--sheet`` is about the data, and not it."""
    return read_rows(path, replace(options, sheet=None))[0]


def read_delimited(path: Path, options: DataOptions) -> tuple[str, str]:
    """A text table, and its delimiter: the one that Excel's ``sep=`` declares, or the likeliest."""
    text = read_text(path, options.charset)
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*$', text, re.IGNORECASE | re.MULTILINE):
        return text[declared.end() :], declared[1]
    lines = [line[0] for line in islice(re.finditer(".+", text), 10_000)] or [""]
    if mark := _end_mark(lines):
        ending = re.compile(rf"{re.escape(mark)}[ \t]*$", re.MULTILINE)
        delimiter = delimiter_of([ending.sub("", line) for line in lines])
        if delimiter != mark:
            log.warning(f"{path}: the {mark!r} that ends each row is left out")
            return ending.sub("", text), delimiter
    return text, delimiter_of(lines)


def _end_mark(lines: list[str]) -> str | None:
    """The sign that ends most rows. A full stop counts only where it spoils a number."""
    ends = [line.rstrip()[-40:] for line in lines[:200] if line.strip()] or [" "]
    mark, count = Counter(end[-1] for end in ends).most_common(1)[0]
    if mark == ".":
        count = sum(bool(re.search(r"[0-9]\.[0-9]+\.$", end)) for end in ends)
    return mark if mark in ";,|\\." and count > 0.5 * len(ends) else None


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells in a row; a lone cell is a title unless there is no more."""
    counts = Counter(len(row.cells) for row in rows if not row.is_comment)
    return max(counts, key=lambda width: (width > 1, counts[width], width), default=1)


def split(lines: Iterable[str], delimiter: str, first: int = 1) -> Iterator[Row]:
    """The rows in ``lines``, which start at line number ``first``."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    for raw in reader:
        cells = [cell.strip() for cell in raw]
        if any(cells):
            yield Row(reader.line_num + first - 1, cells)


def delimiter_of(lines: list[str]) -> str:
    """The one under which most rows are equally long and most cells are numbers."""
    count = max(20, 20_000 // (1 + max(map(len, lines[:50]))))
    sample = list(islice((line for line in lines if line.strip()), 30 + count))

    fits = {delimiter: _Fit.of(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=lambda delimiter: fits[delimiter].merit)
    if best == ",":  # cutting decimal commas makes numbers too
        rivals = (each for each in "\t;" if fits[each].has_decimal_commas)
        return next((each for each in rivals if fits[each].share >= fits[best].share), best)
    return best


class _Fit(NamedTuple):
    """How well a delimiter splits some lines. ``share`` of them have the usual number of cells."""

    merit: tuple[bool, float]
    share: float = 0
    has_decimal_commas: bool = False

    @classmethod
    def of(cls, lines: list[str], delimiter: str) -> "_Fit":
        try:
            rows = list(split(lines, delimiter))
        except csv.Error:
            return cls((False, -1))
        width = usual_width(rows)
        even = [row.cells[:200] for row in rows if len(row.cells) == width]
        numbers = [cell for cells in even for cell in cells if is_number(cell)]
        filled = sum(bool(cell) for cells in even for cell in cells)
        share = len(even) / max(len(rows), 1)
        # Spaces also come inside cells, and cut a number from "class 1".
        trust = share * (0.6 if delimiter == " " else 1)
        splits = width > 1 and (bool(numbers) or share > 0.5)
        commas = width > 1 and any("," in number[:-1] for number in numbers)
        return cls((splits, trust * (len(numbers) / (filled or 1) + 0.01)), share, commas)
