"""Tables with a header and an event in each row, such as those of BIDS, SzCORE and TUSZ."""

import logging
import re
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from hdc_reference.errors import InputError

from ...files import some
from ...options import DataOptions
from ...tables.cells import Row, read_side_rows
from ..source import Annotation
from .listing import ONE, Listing, is_blank, seconds, span
from .wording import Role, Wording

log = logging.getLogger(__name__)

_STARTS = ("onset", "start", "begin")
_ENDS = ("stop", "end", "offset")
_KINDS = (
    "eventtype", "trialtype", "type", "label", "description", "value", "event", "annotation",
    "text",
)  # fmt: skip
_FILES = ("file", "filename", "recording", "record")
_NO_SEIZURE = re.compile(
    r"(?i)bckg|background|art[ei]fact|inter.?ictal|no[nt]?.?(seizure|sz|ictal)"
)


def header_of(rows: list[Row]) -> int | None:
    """Which row names a column of starts."""
    return next((n for n, row in enumerate(rows[:200]) if _places(row, _STARTS)), None)


def read_events(path: Path, options: DataOptions) -> Listing:
    """Each row has a start, a duration or an end, and a kind. Without kinds, all are seizures."""
    rows = read_side_rows(path, options)
    wording = Wording(options.seizure_label)
    if (top := header_of(rows)) is None:
        raise InputError(f"{path} lists no seizures: it needs the columns onset and duration")
    header = rows[top]
    body = [row for row in rows[top + 1 :] if row.cells != header.cells and not row.is_comment]
    durations = _places(header, ("duration",))
    ends = _places(header, _ENDS)
    if not (durations or ends):
        raise InputError(f"{path} lacks the column duration, or end; add it, in seconds")
    start = _places(header, _STARTS)[0]
    stop = (durations or ends)[0]
    kind = _kind(header, {start, stop}, body, wording)
    if kind is None:
        log.warning(f"{path} has no column eventType or trial_type, so every row is a seizure")
    else:
        _note_rivals(path, header, kind, body, wording)
    files = {at: _texts(body, at) for at in _places(header, _FILES)}
    file = next((at for at, names in files.items() if len(names) > 1), None)
    sole = [name for names in files.values() for name in names if not is_blank(name)]
    marks: dict[str, list[Annotation]] = {ONE: []} if file is None else {}
    for line, cells in body:
        where = f"{path}, line {line}"
        if len(cells) <= max(start, stop, kind or 0, file or 0):
            raise InputError(f"{where}: the row has too few cells; mend it")
        if kind is not None and not cells[kind]:
            raise InputError(f"{where}: the event has no type; give it one, such as sz or bckg")
        if file is not None and not cells[file]:
            raise InputError(f"{where}: the event has no recording; give its file's name")
        text = "" if kind is None else cells[kind]
        if wording.role(text) is None:  # its times do not matter, and BIDS lets them be n/a
            mark = Annotation(0, None, text)
        elif is_blank(cells[stop]):
            mark = Annotation(seconds(cells[start], where, signed=True), None, text)
        elif durations:
            onset = seconds(cells[start], where, signed=True)
            mark = Annotation(onset, seconds(cells[stop], where), text)
        else:
            mark = span(cells[start], cells[stop], text, where)
        marks.setdefault(ONE if file is None else cells[file], []).append(mark)
    return Listing(path, marks, about=sole[0] if sole and file is None else "")


def _places(row: Row, names: Sequence[str]) -> list[int]:
    """The columns with these ``names``, in that order. ``Seizure start (s)`` is ``start``."""
    keys = [re.sub(r"[\W_]", "", cell[:80].lower()) for cell in row.cells[:200]]
    patterns = (f"(seizure|sz)?{name}(time)?(s|secs?|seconds)?" for name in names)
    exact = [at for name in names for at, key in enumerate(keys) if key == name]
    return exact or [at for p in patterns for at, key in enumerate(keys) if re.fullmatch(p, key)]


def _kind(header: Row, times: set[int], body: list[Row], wording: Wording) -> int | None:
    """The column that says what each event is.

    Among the filled ones of ``_KINDS``, it is the first with a text of ``--seizure-label``, or else
    the first. Without those, it is any that has such a text, or that names background.
    """
    usual = _places(header, _KINDS)
    others = [at for at in range(len(header.cells[:200])) if at not in (*usual, *times)]
    texts = {at: _texts(body, at) for at in (*usual, *others)}
    filled = [at for at in usual if not all(map(is_blank, texts[at]))]
    named = (at for at in filled or others if any(wording.place(t) is not None for t in texts[at]))
    telling = (at for at in others if any(map(_NO_SEIZURE.fullmatch, texts[at])))
    return next(chain(named if wording.labels else (), filled, telling, usual), None)


def _note_rivals(path: Path, header: Row, kind: int, body: list[Row], wording: Wording) -> None:
    """Point out seizures that only another column than that of the ``kind`` speaks of."""
    rest = [row for row in body if kind < len(row.cells) and not wording.role(row.cells[kind])]
    for at in () if wording.labels else _places(header, _KINDS):
        texts = sorted(_texts(rest, at) - {""})
        if found := [text for text in texts if wording.role(text) in (Role.NAME, Role.START)]:
            log.warning(
                f"{path}: the column {header.cells[kind]} says what the events are, so "
                f"{some(map(repr, found), 4)} in {header.cells[at]} is not counted; "
                "--seizure-label names those that count"
            )


def _texts(body: list[Row], at: int) -> set[str]:
    return {row.cells[at] for row in body if at < len(row.cells)}
