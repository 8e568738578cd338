"""The table of annotation formats: how each is recognised, where it lies, and what reads it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hdc_reference.errors import InputError

from ....protection import glancing
from ...files import WORKBOOKS, reading
from ...options import DataOptions
from ...sizes import expanded
from ...tables.cells import read_side_rows
from ...tables.numbers import is_number
from ..limits import check
from .chb_mit import FILE_LINE, read_summary
from .events import header_of, read_events
from .helsinki import is_per_second, read_per_second
from .listing import Listing
from .seizeit import read_start_stop
from .siena import read_siena
from .tusz import read_tse, read_tusz_csv
from .wfdb_marks import read_wfdb_marks


@dataclass(frozen=True)
class Format:
    """A file is of this format if it has one of the ``suffixes`` and starts with the ``sign``.

    ``sign`` is a regular expression that is sought in a first line with the file's name, followed
    by the start of its text. ``beside`` are the endings that make a recording's name that of its
    annotations. ``shared`` matches the names of files that list a whole folder; with
    ``one_per_expert``, several of those are rival opinions.
    """

    read: Callable[[Path, DataOptions], Listing]
    suffixes: tuple[str, ...]
    sign: str
    beside: tuple[str, ...] = ()
    shared: str | None = None
    one_per_expert: bool = False


_TABLES = (".tsv", ".csv", ".txt")
FORMATS = {
    "Siena": Format(
        read_siena, (".txt",), r"registration\s+(start|end)\s+time", shared=r"seizures?.list.*\.txt"
    ),
    "CHB-MIT": Format(read_summary, (".txt",), FILE_LINE.pattern, shared=r".*summary.*\.txt"),
    "BIDS": Format(
        read_events,
        _TABLES,
        r"\A(.*\n){1,20}?(?!#\s)(?=.*\bonset\b).*\bduration\b",
        beside=("_events.tsv",),
    ),
    "TUSZ": Format(
        read_tusz_csv,
        (".csv_bi", ".csv"),
        r"\A.*_bi$|^(?=.*\bchannel\b)(?=.*\bstart.?time\b).*\bstop.?time\b",
        beside=(".csv_bi", ".csv"),
    ),
    "TUSZ 1": Format(read_tse, (".tse_bi", ".tse"), "", beside=(".tse_bi", ".tse")),
    "WFDB": Format(read_wfdb_marks, (".seizures", ".atr"), ""),
    "SeizeIT1": Format(
        read_start_stop, _TABLES, r"^\W*source\W+seizeit", beside=("_a1.tsv", "_a2.tsv")
    ),
    "Helsinki": Format(
        read_per_second,
        (".csv",),
        r"\Aannotations_2017",
        shared=r"annotations_2017.*\.csv",
        one_per_expert=True,
    ),
}


def format_of(path: Path) -> Format | None:
    """The format of a file that shows by itself that it holds annotations, and no data."""
    possible = [each for each in FORMATS.values() if path.suffix.lower() in each.suffixes]
    if not possible:
        return None
    with glancing(), reading(path, "text"), path.open("rb") as file:
        # The signs are ASCII, so this finds them under any character set.
        start = re.sub(rb"[\x80-\xff]+", b" ", file.read(1 << 16).replace(b"\0", b""))
    text = "\n".join([path.name, *(line[:2000] for line in start.decode().splitlines())])
    flags = re.IGNORECASE | re.MULTILINE
    return next((each for each in possible if re.search(each.sign, text, flags)), None)


def read_listing(path: Path, options: DataOptions) -> Listing:
    """Read a file that is known to hold annotations."""
    with reading(path, "a list of annotations"):
        check(path, "bytes of annotations", path.stat().st_size)
        if path.suffix.lower() not in WORKBOOKS:
            content = expanded(path)
            check(path, "bytes of annotations", len(content))
            check(path, "lines of annotations", max(map(content.count, (b"\n", b"\r"))))
            check(path, "cells of annotations", max(map(content.count, (b",", b";", b"\t"))))
    known = format_of(path)
    listing = (known.read if known else _by_shape(path, options))(path, options)
    check(path, "annotations", sum(map(len, listing.marks.values())))
    return listing


def _by_shape(path: Path, options: DataOptions) -> Callable[[Path, DataOptions], Listing]:
    rows = read_side_rows(path, options)
    if header_of(rows) is not None:
        return read_events
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    if is_per_second(rows):
        return read_per_second
    if is_number(re.split(r"[\s,;]", rows[0].cells[0])[0]) if rows else path.stem[-3:-1] == "_a":
        return read_start_stop
    raise InputError(
        f"{path} lists no seizures: it needs the columns onset and duration, in seconds, "
        f"or one of the forms of {', '.join(name for name in FORMATS if name != 'TUSZ 1')}"
    )
