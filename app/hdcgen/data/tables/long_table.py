"""Long text tables. Their first and last lines show the layout, and pandas parses the rest.

The middle is taken in blocks. A block that holds anything but plain rows of that layout is split
cell by cell as a short table is, so the result and the messages are the same either way.
"""

import io
import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from .cells import Row, split, usual_width
from .numbers import gap_words
from .table import Column, Table

END = 1 << 17
"""Characters at each end of a file that are always split cell by cell."""

BLOCK = 1 << 23


@dataclass(frozen=True)
class _Block:
    """Consecutive rows from ``line`` on, which lie at ``span`` of the text."""

    line: int
    span: slice
    count: int
    floats: dict[int, Array]
    texts: dict[int, Column]


@dataclass(frozen=True)
class LongTable(Table):
    """``rows`` are only the rows outside the ``blocks``.

    The blocks hold the ``numeric`` columns as floats. ``parse`` reads a span of the file again.
    """

    blocks: list[_Block]
    numeric: Collection[int]
    parse: Callable[..., Any]

    @cached_property
    def lines(self) -> Array:
        return self._unsorted_lines[self._order]

    def is_text(self, at: int) -> bool:
        return at not in self.numeric and super().is_text(at)

    def _floats(self, at: int) -> Array:
        if at not in self.numeric:
            return super()._floats(at)
        try:
            parts = [self._rest.numbers(at), *(block.floats.pop(at) for block in self.blocks)]
        except InputError:
            return super()._floats(at)  # the same error, with the right row number
        floats: Array = np.concatenate(parts)[self._order]
        return floats

    def _read_column(self, at: int) -> Column:
        in_blocks = [
            block.texts.get(at) or _coded(self.parse(block.span, usecols=[at], dtype=object)[at])
            for block in self.blocks
        ]
        words, codes = Column.stacked([super()._read_column(at), *in_blocks])
        return Column(words, codes[self._order])

    @cached_property
    def _rest(self) -> Table:
        """The rows outside the blocks."""
        return Table(self.path, self.options, self.header, self.rows, self.delimiter)

    @property
    def _unsorted_lines(self) -> Array:
        runs = (block.line + np.arange(block.count) for block in self.blocks)
        return np.concatenate([[row.line for row in self.rows], *runs])

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self._unsorted_lines, kind="stable")


def read_long(text: str, delimiter: str, lay_out: Callable[[list[Row]], Table]) -> Table | None:
    """The table in ``text``, or ``None`` if it is short, or its layout is not one for pandas.

    ``lay_out`` makes a table of rows, by finding their header and leaving out what is no data.
    """
    spans = list(_spans(text)) if len(text) > 4 * END else []
    if len(spans) < 3 or (
        '"' in text and any(text.count('"', s.start, s.stop) % 2 for _, s in spans)
    ):
        return None  # a quoted cell may run over the cut

    def rows_of(line: int, span: slice) -> list[Row]:
        return list(split(text[span].split("\n"), delimiter, line))

    ends = [*rows_of(*spans[0]), *rows_of(*spans[-1])]
    cells = usual_width(ends)
    if (layout := _layout(ends, lay_out)) is None:
        return None
    sample, mark, numeric = layout

    def parse(span: slice, **how: Any) -> Any:
        import pandas

        return pandas.read_csv(
            io.BytesIO(text[span].encode()),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            skipinitialspace=True,
            skip_blank_lines=False,
            keep_default_na=False,
            low_memory=False,
            decimal="," if mark == "comma" else ".",
            **how,
        )

    gaps = [f(word) for word in gap_words(sample.options) for f in (str, str.upper, str.title)]
    types = {at: float if at in numeric else object for at in range(cells)}
    has_gaps = False

    def typed(span: slice) -> Any:
        """Looking for missing values takes a fifth of the time, so it begins at the first."""
        nonlocal has_gaps
        if not has_gaps:
            with suppress(ValueError):
                return parse(span, dtype=types, na_filter=False)
        has_gaps = True
        return parse(span, dtype=types, na_values=dict.fromkeys(numeric, (*gaps, "NaN")))

    rows = rows_of(*spans[0])
    blocks = []
    for (line, span), (after, _) in pairwise(spans[1:]):
        try:
            frame = typed(span)
            texts = {at: _coded(frame[at]) for at in range(cells) if at not in numeric}
            regular = frame.shape == (after - line, cells) and _is_regular(texts, sample.width)
        except (ValueError, LookupError):
            regular = False
        if regular:
            floats = {at: frame[at].to_numpy() for at in numeric}
            blocks.append(_Block(line, span, len(frame), floats, texts))
        else:
            rows += rows_of(line, span)
    rest = lay_out(rows + rows_of(*spans[-1]))
    if (rest.header, rest.width) != (sample.header, sample.width):
        return None
    options = replace(rest.options, decimal=mark)
    return LongTable(rest.path, options, rest.header, rest.rows, delimiter, blocks, numeric, parse)


def _layout(
    ends: list[Row], lay_out: Callable[[list[Row]], Table]
) -> tuple[Table, str, set[int]] | None:
    """The table of a file's ``ends``, its decimal mark, and the columns to parse as floats."""
    quiet = logging.getLogger(lay_out.__module__.rpartition(".")[0])
    level = quiet.level
    quiet.setLevel(logging.ERROR)  # the notes come when the table is laid out for good
    try:
        sample = lay_out(ends)
    except InputError:
        return None
    finally:
        quiet.setLevel(level)
    marks = {sample.options.decimal} if sample.options.decimal else sample.marks
    # The last column stays text, as it is most often the label.
    numeric = {at for at in range(sample.width - 1) if not sample.is_text(at)}
    if len(marks) != 1 or not numeric or (marks == {"comma"} and sample.delimiter == ","):
        return None
    return sample, marks.pop(), numeric


def _spans(text: str) -> Iterator[tuple[int, slice]]:
    """Runs of whole lines, each with the number of its first: an end, blocks, and the other end."""
    line = 1
    start = 0
    tail = text.rfind("\n", 0, len(text) - END) + 1
    while start < tail:
        stop = min(text.find("\n", start + (BLOCK if start else END)) + 1 or tail, tail)
        yield line, slice(start, stop)
        line += text.count("\n", start, stop)
        start = stop
    yield line, slice(tail, len(text))


def _coded(series: Any) -> Column:
    codes, words = series.fillna("").factorize()
    return Column([word.strip() for word in words], codes)


def _is_regular(texts: dict[int, Column], width: int) -> bool:
    """Whether each row is filled up to column ``width`` and no further, and none is a remark."""
    last = texts[width - 1]
    if 0 in texts and any(word.startswith("#") for word in texts[0].words):
        return False
    spare = {word for at, column in texts.items() if at >= width for word in column.words}
    return "" not in last.words and spare <= {""}  # pandas pads a short row in silence
