"""A table's named columns, each typed when it is asked for."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from ..names import Names
from ..options import DataOptions
from ..values import missing_numbers
from .cells import Row
from .numbers import decimal_marks, gap_words, is_number, to_number

log = logging.getLogger(__name__)


class Column(NamedTuple):
    """A column's distinct cells, and for each row which of them it holds."""

    words: list[str]
    codes: Array

    @classmethod
    def stacked(cls, parts: Iterable["Column"]) -> "Column":
        """The ``parts`` one below the other."""
        known: dict[str, int] = {}
        codes = []
        for part in parts:
            places = np.array([known.setdefault(word, len(known)) for word in part.words])
            codes.append(places[part.codes])
        return cls(list(known), np.concatenate(codes))


@dataclass(frozen=True)
class Table:
    """A table's cells, which can be read by column as numbers or as text.

    ``header`` is as the file has it, if it has one. Columns are given by their index, ``at``.
    """

    path: Path
    options: DataOptions
    header: list[str] | None
    rows: list[Row]
    delimiter: str | None

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def lines(self) -> Array:
        """Each row's line in the file."""
        return np.array([row.line for row in self.rows])

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    @cached_property
    def names(self) -> Names:
        """A column without a name is ``column N``, and the second ``a`` is ``a (2)``."""
        names = []
        seen = dict[str, int]()
        for at, name in enumerate(self.header or [""] * self.width):
            name = " ".join(name.split()) or f"column {at}"
            seen[name] = seen.get(name, 0) + 1
            names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
        return Names(self.path, names)

    def place(self, row: int, at: int) -> str:
        """Where a cell is, for a message."""
        named = self.header is not None and self.header[at]
        column = repr(self.names.names[at]) if named else at
        return f"line {self.lines[row]} (row {row + 1}), column {column}"

    def row_name(self, row: int) -> str:
        return f"row {row + 1}"

    def column(self, at: int) -> Column:
        if at not in self._columns:
            self._columns[at] = self._read_column(at)
        return self._columns[at]

    def cells(self, at: int) -> list[str]:
        words, codes = self.column(at)
        return [words[code] for code in codes.tolist()]

    def gaps(self, at: int) -> Array:
        """Which of a column's cells hold no value."""
        gaps: Array = self._are_gaps(self.column(at).words)[self.column(at).codes]
        return gaps

    def is_text(self, at: int) -> bool:
        """Whether most of a column's values are not numbers."""
        if self._plain(at) is not None:
            return False
        words, codes = self.column(at)
        counts = np.bincount(codes) * ~self._are_gaps(words)
        return bool(2 * counts[list(map(is_number, words))].sum() < counts.sum())

    def is_categorical(self, at: int) -> bool:
        """Whether the file itself declares a column's words to be categories."""
        return False

    def numbers(self, at: int) -> Array:
        """A column as floats, with NaN for a missing value. Any other word is an error."""
        if at not in self._numbers:
            self._numbers[at] = self._floats(at)
        numbers = self._numbers[at]
        codes = missing_numbers(self.options)
        return np.where(np.isin(numbers, codes), np.nan, numbers) if codes else numbers

    def typed(self, at: int) -> Array:
        """A column as numbers or, if it is text, as strings that are empty where missing."""
        if self.is_text(at):
            return np.where(self.gaps(at), "", self.cells(at))
        return self.numbers(at)

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the whole table proves, if it has a comma at all."""
        if not any("," in "".join(row.cells) for row in self.rows):
            return {"point"}
        return decimal_marks({cell for row in self.rows for cell in row.cells})

    @cached_property
    def _columns(self) -> dict[int, Column]:
        return {}

    @cached_property
    def _numbers(self) -> dict[int, Array]:
        return {}

    def _read_column(self, at: int) -> Column:
        known: dict[str, int] = {}
        codes = [known.setdefault(row.cells[at], len(known)) for row in self.rows]
        return Column(list(known), np.array(codes))

    def _are_gaps(self, cells: list[str]) -> Array:
        words = gap_words(self.options)
        codes = missing_numbers(self.options)
        return np.array(
            [c.lower() in words or (bool(codes) and to_number(c, "point") in codes) for c in cells]
        )

    def _plain(self, at: int) -> Array | None:
        """The quick way: a column's distinct numbers, if they are written as Python writes them."""
        words = self.column(at).words
        if self.options.decimal != "comma" and "comma" not in self.marks:
            with suppress(ValueError):
                return None if "_" in "".join(words) else np.array(words, float)
        return None

    def _floats(self, at: int) -> Array:
        words, codes = self.column(at)
        if (numbers := self._plain(at)) is None:
            distinct = set(compress(words, ~self._are_gaps(words)))
            mark = self._decimal_mark(at, distinct)
            values = {cell: to_number(cell, mark) for cell in distinct}
            if None in values.values():
                row, cell = next(
                    c for c in enumerate(self.cells(at)) if values.get(c[1], 0) is None
                )
                if is_number(cell):
                    way = f" with a decimal {mark}; mend it, or set --decimal"
                else:
                    way = "; mend it, name it in --missing, or --drop the column"
                raise InputError(
                    f"{self.path}, {self.place(row, at)}: {cell[:40]!r} is not a number{way}"
                )
            numbers = np.array([values.get(cell, np.nan) for cell in words], float)
        floats: Array = numbers[codes]
        return floats

    def _decimal_mark(self, at: int, cells: set[str]) -> str:
        """What the option says, or the column proves, or else the table."""
        if self.options.decimal:
            return self.options.decimal
        own = decimal_marks(cells)
        if own:
            return max(own, key=lambda mark: sum(to_number(c, mark) is not None for c in cells))
        open_cells = {
            cell for cell in cells if to_number(cell, "point") != to_number(cell, "comma")
        }
        if not open_cells:
            return "point"
        row, cell = next((n, c) for n, c in enumerate(self.cells(at)) if c in open_cells)
        marks = self.marks or {"comma" if self.delimiter == ";" else "point"}
        if len(marks) == 1 and (self.marks or self.delimiter == ";" or "." in cell):
            (mark,) = marks
            if ("," in cell) == (mark == "point"):
                value = to_number(cell, mark)
                log.warning(f"{self.path}: {cell} is read as {value:.0f}; see --decimal")
            return mark
        raise InputError(
            f"{self.path}, {self.place(row, at)}: {cell} may have a decimal mark or a thousands "
            "separator; give --decimal point or --decimal comma"
        )
