"""Telling a table's title, header and data apart."""

import logging
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from hdc_reference.errors import InputError

from ..files import some
from ..names import column_key
from ..options import DataOptions
from .cells import Row, usual_width
from .clocks import is_named_as_place, is_stamp
from .numbers import gap_words, is_number, to_number

log = logging.getLogger(__name__)

LABEL_NAMES = ("label", "labels", "class", "target", "y", "diagnosis", "outcome", "category")
_OF_A_ROW = ("n", "no", "nr", "#", "name", "file", "subject")
_SAMPLE_CELLS = 20_000
_TOP_ROWS = 50


@dataclass(frozen=True)
class _Body:
    """What the table's lower half is like, and so what a row of data looks like.

    ``numeric`` are the columns of numbers, ``words`` the cells of the others and any word that is
    usual among numbers, ``used`` how many columns hold anything, and
    ``gaps`` the cells that mean no value.
    """

    width: int
    used: int
    numeric: list[int]
    words: set[tuple[int, str]]
    sample: list[list[str]]
    gaps: Collection[str]

    @classmethod
    def of(cls, rows: list[Row], gaps: Collection[str]) -> Self:
        width = usual_width(rows)
        even = [row.cells for row in rows if len(row.cells) == width]
        sample = even[len(even) // 2 :][-max(5, _SAMPLE_CELLS // width) :]
        numeric = []
        words = set()
        used = 0
        for at, cells in enumerate(zip(*sample, strict=True)):
            values = [cell for cell in cells if cell.lower() not in gaps]
            used += any(cells)
            if values and 2 * sum(map(is_number, values)) >= len(values):
                numeric.append(at)
                often = (c for c, n in Counter(values).items() if n >= max(3, len(values) / 5))
                words |= {(at, cell) for cell in often if not is_number(cell)}
            else:
                words |= {(at, cell) for cell in values}
        return cls(width, used, numeric, words, sample, gaps)

    def is_full(self, row: Row) -> bool:
        """Whether it is more than a title, or than a device's settings such as ``rate:128``."""
        keys = {found[1] for cell in row.cells if (found := re.match(r"([\w ]+)[:=] ?\S", cell))}
        if len(keys) > max(2, len(row.cells) / 2) and len(row.cells) != self.width:
            return False
        return len(row.cells) >= self.width - 1 and sum(map(bool, row.cells)) > self.used / 2

    def is_data(self, row: Row, below_names: bool) -> bool:
        """Whether a row holds a sample, and is no title, header or footer.

        Below the names, a row with slips in it still counts, so that they are reported.
        """
        places = (at for at in self.numeric if at < len(row.cells))
        cells = [row.cells[at] for at in places if (at, row.cells[at]) not in self.words]
        numbers = sum(map(is_number, cells))
        words = sum(cell.lower() not in self.gaps for cell in cells) - numbers
        if row.is_comment or not self.is_full(row):
            return len(row.cells) == self.width and numbers > 0 and not words
        if below_names and (numbers >= words or not self.words.isdisjoint(enumerate(row.cells))):
            return True
        return numbers > words or not words

    def is_header(self, row: Row, known: set[str]) -> bool:
        """For a first row that could be data, such as ``400,410,420,class`` or ``0,1,2``."""
        cells = [column_key(cell) for cell in row.cells]
        if len(known) > 1 and known <= set(cells):
            return True
        if not self.numeric:  # the words of a sample come again further down, and names do not
            again = sum(each in self.words for each in enumerate(row.cells))
            alone = self.sample == [row.cells] and not known
            return alone or 2 * again < len(row.cells)
        if _numbers_columns(row) and self._stands_out(row):
            return True
        numeric = set(self.numeric)
        return any(
            cell[:1].isalpha() and not is_number(cell) and cell not in self.gaps
            if at in numeric and (at, row.cells[at]) not in self.words
            else cell in ("label", "labels", "class") and (at, row.cells[at]) not in self.words
            for at, cell in enumerate(cells)
        )

    def _stands_out(self, row: Row) -> bool:
        """Whether a row of small whole numbers is unlike the data, which may hold such rows too."""
        others = [cells for cells in self.sample if cells is not row.cells]
        if (
            not all(cells[at].isdigit() for cells in others for at in self.numeric)
            and sum(map(is_number, row.cells)) > 2
        ):
            return True
        if (
            len(others) < 4
            or row.cells in others
            or not self.words.isdisjoint(enumerate(row.cells))
        ):
            return False
        unseen = (cell not in {cells[at] for cells in others} for at, cell in enumerate(row.cells))
        return len(row.cells) > 4 or all(unseen)

    def names_too_few(self, row: Row) -> bool:
        """Whether a short row is names for most of the columns, and no title."""
        words = [cell for cell in row.cells if cell and not is_number(cell)]
        terse = sum(" " not in word and ":" not in word for word in words) > 0.6 * len(words)
        return terse and max(3, self.width / 2) <= len(words) == len(row.cells) < self.width

    def is_remark(self, row: Row) -> bool:
        """A comment, or words alone under the table."""
        alone = not any(row.cells[1:]) and not is_number(row.cells[0])
        return row.is_comment or (alone and (self.used > 2 or len(row.cells) < self.used))


def _numbers_columns(row: Row, fewest_from_one: int = 5) -> bool:
    """``0,1,2,3``, as pandas heads nameless columns; a joined column of labels is ``0`` again.

    The numbers may start from 1 if there are enough of them: a few values could well be 1, 2, 3.
    """
    numbers = [cell for cell in row.cells if is_number(cell)]
    numbers = numbers[:-1] if numbers[2:] and numbers[-1] == "0" else numbers
    first = int(len(numbers) >= fewest_from_one and numbers[0] == "1")
    return len(numbers) > 1 and numbers == [str(first + n) for n in range(len(numbers))]


def split_header(
    path: Path, rows: list[Row], options: DataOptions, known: Collection[str], spaced: bool
) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of data.

    ``known`` are names that mark a row as the header. In a ``spaced`` table, any title has cells.
    """
    wanted = options.header
    body = _Body.of(rows, gap_words(options))
    keys = {column_key(name) for name in known}
    first = 0
    above = list[Row]()
    while first < min(len(rows), _TOP_ROWS) and not body.is_data(rows[first], bool(above)):
        above += [rows[first]] if body.is_full(rows[first]) else []
        first += 1

    def merit(row: Row) -> tuple[int, bool, int]:
        """Of a title, the names and a row of units, the names are the most varied."""
        names = {column_key(cell) for cell in row.cells if cell}
        return len(names & keys), len(row.cells) == body.width, len(names)

    header = max(reversed(above), key=merit, default=None)
    doubt = first < len(rows) and (header is None or len(header.cells) != body.width)
    if header is not None and doubt and not spaced and body.names_too_few(header):
        doubt = not any(map(is_number, rows[first].cells))
    if wanted == "no":
        first = rows.index(header) if header else first
        header = None
    elif doubt and ((wanted and not header) or body.is_header(rows[first], keys)):
        header = rows[first]
        first += 1
        if not wanted and sum(map(is_number, header.cells)) > body.used / 2:
            log.warning(f"{path}: line {header.line} is read as a header; see --header")
    elif doubt and not header and _numbers_columns(rows[first], fewest_from_one=3):
        line = rows[first].line
        log.warning(
            f"{path}: line {line} may number the columns, but is read as data; see --header"
        )
    short = first and body.names_too_few(rows[first - 1]) and not rows[first - 1].is_comment
    if header is None and short and (wanted == "yes" or not (wanted or spaced)):
        header = rows[first - 1]
    last = len(rows)
    while last > first and (body.is_remark(rows[last - 1]) or _ends_in_total(rows[first:last])):
        last -= 1
    repeat = header.cells if header and not all(map(is_number, header.cells)) else None
    data = [row for row in rows[first:last] if row.cells != repeat and not row.is_comment]
    if not data:
        raise InputError(f"{path} has no rows of data; check the file, or export it again")
    if skipped := [row.line for row in rows[:first] + rows[last:] if row is not header]:
        log.warning(f"{path}: lines left out as titles, remarks or totals: {some(skipped)}")
    return header, data


def _ends_in_total(rows: list[Row]) -> bool:
    """Whether the last row sums up the others, as a spreadsheet's often does."""
    *others, last = (row.cells for row in rows)
    named = last[0].lower().rstrip(":") in ("total", "totals", "grand total", "sum", "mean")
    return named and len(others) > 1 and all(cells[0] != last[0] for cells in others)


def _completed(path: Path, names: list[str], rows: list[list[str]]) -> list[str]:
    """A header that is too short, with a blank for each column that has no name, if that shows.

    R writes no name over its row names, which come first. Devices add markers at the end.
    """
    missing = len(rows[0]) - len(names)
    first = [cells[0] for cells in rows]
    row_names = _are_row_names(first)
    named = is_named_as_place(names[0]) or column_key(names[0]) in _OF_A_ROW
    own_name = named and (is_stamp(first[0]) or not _could_be_place(rows, 1))
    labelled = column_key(names[-1]) in LABEL_NAMES
    if missing == 1 and row_names and (labelled or not own_name):
        log.warning(
            f"{path}: the header is a name short, so the first column is row names; if it is the "
            "last that has no name, add one"
        )
        return ["", *names]
    markers = all(len({cells[-n - 1] for cells in rows}) <= 64 for n in range(missing))
    if markers and not labelled:
        last = "last column has" if missing == 1 else f"last {missing} columns have"
        log.warning(f"{path}: the header is too short, so the {last} no name")
        return [*names, *[""] * missing]
    return names


def _are_row_names(cells: list[str]) -> bool:
    """They all differ, and are words or the numbers of rows, perhaps of a larger table."""
    if len(set(cells)) < len(cells):
        return False
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    if len(numbers) < sum(map(is_number, cells)):
        return False
    return numbers == sorted(numbers) or max(numbers) <= 20 * len(cells)


def _could_be_place(rows: list[list[str]], at: int) -> bool:
    """Whether a column is words, or numbers that count up."""
    values = [to_number(cells[at].replace(",", "."), "point") for cells in rows[:200]]
    known = [value for value in values if value is not None]
    return known == sorted(known)


def squared(
    path: Path, header: Row | None, rows: list[Row], spare_cells: bool = False
) -> tuple[list[str] | None, list[Row]]:
    """A name and a cell for each column. Stray delimiters go, and a ragged table is refused.

    With ``spare_cells``, where the user has named the columns, rows may run on past the others.
    """
    usual = usual_width(rows)
    even = [row.cells for row in rows if len(row.cells) == usual]
    width = next(at + 1 for at in reversed(range(usual)) if any(cells[at] for cells in even))
    names = None
    if header is not None:
        names = [header.cells[0].removeprefix("#").strip() or header.cells[0], *header.cells[1:]]
        names = names[1:] if names[0] == "#" and len(names) > usual else names
        while not names[-1] and len(names) > width:
            names.pop()
        if len(names) < width:
            names = _completed(path, names, [cells[:width] for cells in even])
        if not width <= len(names) <= usual:
            raise InputError(
                f"{path}, line {header.line}: the header has {len(names)} names, but the rows have "
                f"{width} cells; mend the header, and quote any cell that holds the delimiter"
            )
        width = len(names)
    if spare_cells and (long := [row.line for row in rows if any(row.cells[width:])]):
        log.warning(f"{path}: cells past the first {width} are left out, on lines {some(long)}")
    for row in rows:
        if len(row.cells) < width or (any(row.cells[width:]) and not spare_cells):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells where other rows have {width}; "
                "mend that line, and quote any cell that holds the delimiter"
                + " (to pass over spare cells, give --pick and --label)"
                * (len(row.cells) > width)
            )
    return names, [Row(row.line, row.cells[:width]) for row in rows]
