"""The tables of a folder, one below the other."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from ..files import name_within
from .table import Column, Table


@dataclass(frozen=True)
class JoinedTable(Table):
    """It has the columns of the first of its ``parts``. The others match by name, or without
    headers by position. Where a part lacks a column, the cells are empty.
    """

    parts: list[Table]

    @cached_property
    def files(self) -> Array:
        """What each part is called in the folder."""
        return np.array([name_within(self.path, part.path) for part in self.parts])

    @cached_property
    def starts(self) -> Array:
        """Each part's first row."""
        return np.cumsum([0, *map(len, self.parts[:-1])])

    @cached_property
    def owners(self) -> Array:
        """Each row's part."""
        return np.repeat(np.arange(len(self.parts)), list(map(len, self.parts)))

    @cached_property
    def lines(self) -> Array:
        return np.concatenate([part.lines for part in self.parts])

    @property
    def width(self) -> int:
        return self.parts[0].width

    def place(self, row: int, at: int) -> str:
        owner = self.owners[row]
        within = self.parts[owner].place(row - self.starts[owner], self._places[owner][at] or 0)
        return f"{self.files[owner]}, {within}"

    def row_name(self, row: int) -> str:
        owner = self.owners[row]
        return f"{self.files[owner]}:{row - self.starts[owner] + 1}"

    def require(self, columns: list[int]) -> None:
        """Refuse a part that lacks one of the ``columns``."""
        wanted = [self.names.names[at] for at in columns]
        for part in self.parts if self.header else ():
            if part.header:
                part.names.match(wanted, self.parts[0].path.name, "see --drop")

    def is_text(self, at: int) -> bool:
        return any(place is not None and part.is_text(place) for part, place in self._each(at))

    def is_categorical(self, at: int) -> bool:
        return self.parts[0].is_categorical(at)

    def _floats(self, at: int) -> Array:
        return np.concatenate(
            [np.full(len(p), np.nan) if n is None else p.numbers(n) for p, n in self._each(at)]
        )

    def _read_column(self, at: int) -> Column:
        return Column.stacked(
            Column([""], np.zeros(len(part), int)) if place is None else part.column(place)
            for part, place in self._each(at)
        )

    def _each(self, at: int) -> list[tuple[Table, int | None]]:
        return [(part, places[at]) for part, places in zip(self.parts, self._places, strict=True)]

    @cached_property
    def _places(self) -> list[list[int | None]]:
        """Where each part has each column."""
        places: list[list[int | None]] = []
        for part in self.parts:
            if self.header and part.header:
                places.append(part.names.places(self.names.names))
            elif part.width == self.width:
                places.append(list(range(self.width)))
            else:
                raise InputError(
                    f"{part.path} has {part.width} columns, but {self.parts[0].path.name} has "
                    f"{self.width}; all files need the same columns, or name one file"
                )
        return places
