"""Telling a table's title, header and data apart."""

import logging
from collections.abc import Collection
from pathlib import Path

from hdc_reference.errors import InputError

from ..names import column_key
from .cells import Row, no_rows, usual_width
from .numbers import is_number

log = logging.getLogger(__name__)

LABEL_NAMES = ("label", "labels", "class", "target", "y", "diagnosis", "outcome", "category")
_SAMPLE_CELLS = 20_000
_TOP_ROWS = 50


def split_header(
    path: Path, rows: list[Row], wanted: str | None, gaps: Collection[str], known: Collection[str]
) -> tuple[list[str] | None, list[Row]]:
    """The column names, if there are any, and the rows of data, all equally long.

    ``wanted`` is ``--header``, ``gaps`` are the cells that mean no value, and ``known`` are names
    that mark a row as the header.
    """
    if not rows:
        raise no_rows(path)
    width = usual_width(rows)
    numeric, used = _numeric_columns(rows, width, gaps)
    known = {column_key(name) for name in known}

    def is_full(row: Row) -> bool:
        return len(row.cells) >= width - 1 and sum(map(bool, row.cells)) > used / 2

    def is_data(row: Row) -> bool:
        cells = [row.cells[at] for at in numeric if at < len(row.cells)]
        numbers = sum(map(is_number, cells))
        words = sum(cell.lower() not in gaps for cell in cells) - numbers
        if not is_full(row):
            return len(row.cells) == width and numbers > 0 and not words
        return not row.cells[0].startswith("# ") and (numbers > words or not words)

    first = next((n for n, row in enumerate(rows[:_TOP_ROWS]) if is_data(row)), len(rows))
    above = [row for row in rows[:first] if is_full(row)]
    # Of a title, the names and a row of units, the names are the most varied.
    header = max(above[::-1], key=lambda row: _merit(row, width, known), default=None)
    if first < len(rows) and wanted != "no" and (header is None or len(header.cells) != width):
        below = rows[first + 1 : first + 1000]
        if (wanted and not header) or _names_columns(rows[first], below, numeric, gaps, known):
            header, first = rows[first], first + 1
            if not wanted and sum(map(is_number, header.cells)) > used / 2:
                log.warning(f"{path}: line {header.line} is read as a header; see --header")
    if wanted == "no" and header is not None:
        header, first = None, rows.index(header)
    last = len(rows)
    while last > first and _is_remark(rows[last - 1], used):
        last -= 1
    if skipped := [str(row.line) for row in rows[:first] + rows[last:] if row is not header]:
        lines = f"lines {', '.join(skipped)} are" if skipped[1:] else f"line {skipped[0]} is"
        if first < last:
            log.warning(f"{path}: {lines} not part of the table, and left out")
    body = [row for row in rows[first:last] if header is None or row.cells != header.cells]
    if not body:
        raise no_rows(path)
    return _squared(path, header, body)


def _numeric_columns(rows: list[Row], width: int, gaps: Collection[str]) -> tuple[list[int], int]:
    """The columns that hold numbers in the table's lower half, and how many hold anything."""
    even = [row.cells for row in rows if len(row.cells) == width]
    sample = even[len(even) // 2 :][-max(5, _SAMPLE_CELLS // width) :]
    numeric, used = [], 0
    for at, cells in enumerate(zip(*sample, strict=True)):
        values = [cell for cell in cells if cell.lower() not in gaps]
        used += any(cells)
        if values and 2 * sum(map(is_number, values)) >= len(values):
            numeric.append(at)
    return numeric, used


def _merit(row: Row, width: int, known: set[str]) -> tuple[int, bool, int]:
    names = {column_key(cell) for cell in row.cells if cell}
    return len(names & known), len(row.cells) == width, len(names)


def _names_columns(
    row: Row, below: list[Row], numeric: list[int], gaps: Collection[str], known: set[str]
) -> bool:
    """Whether a first row that could be data is a header, such as ``400,410,420,class``."""
    cells = [column_key(cell) for cell in row.cells]
    if not numeric or (len(known) > 1 and known <= set(cells)):
        return True
    counting = [cell for cell in cells if is_number(cell)]
    if len(counting) > 2 and counting == [str(number) for number in range(len(counting))]:
        later = (cell for each in below for cell in each.cells if is_number(cell))
        if not all(cell.isdigit() for cell in later):
            return True
    for at, cell in enumerate(cells):
        if at in numeric and cell[:1].isalpha() and not is_number(cell) and cell not in gaps:
            return True
        if cell in LABEL_NAMES[:4] and not any(row.cells[at] in each.cells for each in below):
            return True
    return False


def _is_remark(row: Row, used: int) -> bool:
    """A comment, or a line of words alone under the table."""
    filled = [cell for cell in row.cells if cell]
    alone = len(filled) == 1 and filled[0] == row.cells[0] and not is_number(filled[0])
    return row.cells[0].startswith("# ") or (alone and (used > 2 or len(row.cells) < used))


def _squared(path: Path, header: Row | None, body: list[Row]) -> tuple[list[str] | None, list[Row]]:
    """Refuse a ragged table, and cut off the columns that only a stray delimiter makes."""
    body = [row for row in body if not row.cells[0].startswith("# ")] or body
    usual = usual_width(body)
    even = [row.cells for row in body if len(row.cells) == usual] or [body[0].cells]
    width = next(at + 1 for at in range(len(even[0]))[::-1] if any(cells[at] for cells in even))
    names = None
    if header is not None:
        names = [header.cells[0].removeprefix("#").strip() or header.cells[0], *header.cells[1:]]
        names = names[1:] if names[0] == "#" and len(names) > usual else names
        while not names[-1] and len(names) > width:
            names.pop()
        # R writes no name over its row names.
        names = ["", *names] if len(names) == width - 1 else names
        if not width <= len(names) <= usual:
            raise InputError(
                f"{path}, line {header.line}: the header has {len(names)} names, but the rows have "
                f"{width} cells; mend the header, and quote any cell that holds the delimiter"
            )
        width = len(names)
    for row in body:
        if len(row.cells) < width or any(row.cells[width:]):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells where other rows have {width}; "
                "mend that line, and quote any cell that holds the delimiter"
            )
        del row.cells[width:]
    return names, body
