"""BrainVision, EEGLAB, FIF and GDF files, and ``Raw`` objects, through the optional package MNE."""

import io
import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from dataclasses import dataclass
from functools import cached_property, lru_cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from ..files import reading
from .limits import check
from .mne_sizes import check_sizes
from .source import Annotation, Channel, Signal, Stretch, invalid_instants

log = logging.getLogger(__name__)

_FORMATS = {".vhdr": "BrainVision", ".set": "EEGLAB", ".fif": "FIF", ".gz": "FIF", ".gdf": "GDF"}
_UNITS = {107: "uV", 112: "T", 201: "T/m"}
"""By FIF's codes. MNE holds voltages in volts."""

_BREAK = re.compile(r"((edge|bad) )?boundary|new segment/.*", re.IGNORECASE)
"""Where pieces were joined, in the words of MNE, EEGLAB and BrainVision."""


@contextmanager
def using_mne(path: Path) -> Iterator[Any]:
    """MNE, kept off standard output. Its errors name ``path``, and lost annotations get a note."""
    kind = _FORMATS[path.suffix.lower()]
    if not find_spec("mne"):
        raise InputError(
            f"{path} is a recording in the {kind} format, which is read through MNE; "
            "install that with pip install 'hdcgen[mne]', or convert the recording to EDF"
        )
    import mne

    with (
        reading(path, f"a recording in the {kind} format"),
        warnings.catch_warnings(record=True, action="always") as caught,
        redirect_stdout(io.StringIO()),
        mne.use_log_level("warning"),
    ):
        try:
            check_sizes(path)
            yield mne
        except FileNotFoundError as error:
            part = Path(error.filename).name if error.filename else "a file of the same recording"
            raise InputError(f"{path} needs {part} beside it; copy that too") from None
        except TypeError as error:
            if "number of trials" not in str(error):
                raise
            raise InputError(
                f"{path} holds epochs, and no continuous recording; in Python, give "
                "mne.read_epochs_eeglab(...) as the data, or save that as NAME-epo.fif"
            ) from None
    for message in (str(each.message).splitlines()[0] for each in caught if str(each.message)):
        if re.search(r"(?i)annotation|marker|truncat|invalid tag", message):
            log.warning(f"{path}: MNE says: {message[:200]}")


def channels_of(info: Any) -> list[Channel]:
    """The channels that MNE's ``info`` describes."""
    channels = []
    for about, kind in zip(info["chs"], info.get_channel_types(), strict=True):
        unit = "" if kind == "stim" else _UNITS.get(int(about["unit"]), "")
        scale = 1e6 if unit == "uV" else 1.0
        name = str(about["ch_name"])
        rate = float(info["sfreq"])
        doubt = "marked as bad, and read unless --drop names them" if name in info["bads"] else ""
        channels.append(Channel(name, rate, unit, scale, trigger=kind == "stim", doubt=doubt))
    return channels


def annotations_of(held: Any, zero_s: float, rate: float) -> list[Annotation]:
    """MNE's annotations, in seconds after ``zero_s``. One that lasts a sample marks an instant."""
    rows = zip(held.onset.tolist(), held.duration.tolist(), held.description, strict=True)
    return [
        Annotation(round(onset - zero_s, 6), round(span, 6) if span > 1.5 / rate else None, text)
        for onset, span, text in ((a, b, str(c).strip()) for a, b, c in rows)
        if text
    ]


@dataclass(frozen=True)
class MneFile:
    """The file ``path``, which is opened again wherever it is needed, or a ``Raw`` that is held."""

    path: Path | None
    held: Any = None

    @classmethod
    def open(cls, path: Path) -> Self:
        _opened.cache_clear()  # its markers or samples, in other files, may have changed
        file = cls(path.absolute())
        check(path, "samples a second", file.rate)
        check(path, "seconds", file.duration_s)
        with reading(path, "as long as it declares"):
            file.raw.get_data([0], max(file.raw.n_times - 1, 0), verbose="error")
        return file

    @property
    def raw(self) -> Any:
        return self.held if self.path is None else _opened(self.path, _version(self.path))

    @cached_property
    def rate(self) -> float:
        return float(self.raw.info["sfreq"])

    @cached_property
    def duration_s(self) -> float:
        return int(self.raw.n_times) / self.rate

    @property
    def clock_s(self) -> float | None:
        if (date := self.raw.info["meas_date"]) is None:
            return None
        return float(date.hour * 3600 + date.minute * 60 + date.second + self.raw.first_time)

    def channels(self) -> list[Channel]:
        return channels_of(self.raw.info)

    def contents(self, rate: float) -> tuple[list[Stretch], list[Annotation]]:
        raw = self.raw
        rate = self.rate
        length = int(self.raw.n_times)
        marks = annotations_of(raw.annotations, raw.first_time, rate)
        breaks = {round(mark.onset_s * rate) for mark in marks if _BREAK.fullmatch(mark.text)}
        check(self.path or "the recording", "gaps", len(breaks))
        edges = pairwise([0, *sorted(at for at in breaks if 0 < at < length), length])
        stretches = [Stretch(a / rate, (b - a) / rate, a, b) for a, b in edges]
        return stretches, [mark for mark in marks if not _BREAK.fullmatch(mark.text)]

    def signal(self, picked: Sequence[int], stretch: Stretch) -> Signal:
        every = self.channels()
        scales = np.array([every[at].scale for at in picked])
        return _Samples(self, list(picked), scales, stretch.first, stretch.last)


@dataclass(frozen=True)
class _Samples:
    """The channels ``picked``, from the sample ``first`` up to ``last``, as a signal."""

    file: MneFile
    picked: list[int]
    scales: Array
    first: int
    last: int

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.picked), self.last - self.first)

    @property
    def invalid(self) -> Array:
        return invalid_instants(self)

    def read(self, start: int, stop: int) -> Array:
        path = self.file.path
        raw = self.file.raw
        with reading(path, "the file that it was") if path else nullcontext():
            start = self.first + start
            stop = self.first + stop
            values = raw.get_data(self.picked, start, stop, verbose="error")
        scaled: Array = values * self.scales[:, None]
        return scaled


def _version(path: Path) -> int:
    with reading(path, "a recording"):
        return path.stat().st_mtime_ns


@lru_cache(maxsize=2)
def _opened(path: Path, version: int) -> Any:
    with using_mne(path) as mne:
        return mne.io.read_raw(path)
