"""Which files are recordings, and opening each with the reader for its format."""

import logging
import re
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from ..files import RECORDINGS, files_in, is_recording, name_within, some
from ..sizes import COMPRESSED
from .edf import EdfFile
from .mne_file import MneFile
from .source import RecordingFile
from .wfdb_file import WfdbFile
from .xdf_file import XdfFile

log = logging.getLogger(__name__)

_OWN = (".edf", ".bdf")
"""The formats that need no optional package."""

_OPENERS: dict[str, Callable[[Path], RecordingFile]] = {
    **dict.fromkeys(_OWN, EdfFile.open),
    **dict.fromkeys((".vhdr", ".set", ".fif", ".gz", ".gdf"), MneFile.open),
    ".hea": WfdbFile.open,
    ".xdf": XdfFile.open,
}
_PACKAGES = (
    ("mne", "mne", MneFile.open),
    ("wfdb", "wfdb", WfdbFile.open),
    ("xdf", "pyxdf", XdfFile.open),
)
"""The extra and the module that each of the other readers needs."""

_OTHER_MODALITIES = ("ecg", "ekg", "emg", "eog", "mov", "motion", "acc", "meg", "nirs", "physio")
_NO_RECORDING = re.compile(
    r".*([-_](epo|ave|ica|cov|fwd|inv|trans|src|bem|sol|proj|eve|annot|head|fiducials)"
    r"|_split-(?!0*1_)[0-9]+_.*|(raw|meg|eeg|sss)-[0-9]+)\.fif(\.gz)?"
)
"""What else MNE keeps in FIF files, and the later parts of a split recording."""


def stem_of(recording: Path) -> str:
    return recording.name[:-7] if recording.name.lower().endswith(".fif.gz") else recording.stem


def open_recording(path: Path) -> RecordingFile:
    return _OPENERS[path.suffix.lower()](path)


def recording_files(source: Path) -> list[tuple[Path, RecordingFile]]:
    """The recordings of a folder and of those below it, or the one file."""
    return [(path, open_recording(path)) for path in _paths(source)]


def _paths(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    found = files_in(source, (*RECORDINGS, *COMPRESSED), deep=True)
    paths = list(filter(is_recording, found))
    unpacked = set(paths)
    packed = [p for p in found if p not in unpacked and is_recording(p.with_suffix(""))]
    if names := some((p.name for p in packed if p.with_suffix("") not in unpacked), 4):
        log.warning(f"{source}: left out, until they are unpacked: {names}")

    def leave_out(spare: list[Path], reason: str) -> None:
        if spare and len(spare) < len(paths):
            names = some((Path(name_within(source, path)).name for path in spare), 4)
            log.warning(f"{source}: left out, as {reason}: {names}")
            paths[:] = sorted(set(paths) - set(spare), key=order.__getitem__)

    order = {path: place for place, path in enumerate(paths)}
    leave_out([p for p in paths if _NO_RECORDING.fullmatch(p.name.lower())], "no recordings")
    if any(_modality(path) in ("eeg", "ieeg") for path in paths):
        leave_out([path for path in paths if _is_other_modality(path)], "not EEG")
    own = {_bare(path) for path in paths if path.suffix.lower() in _OWN}
    foreign = [path for path in paths if path.suffix.lower() not in _OWN]
    for extra, module, opener in _PACKAGES:
        if not find_spec(module):
            unread = [path for path in foreign if _OPENERS[path.suffix.lower()] == opener]
            leave_out(unread, f"they need {extra.upper()} (pip install 'hdcgen[{extra}]')")
    twins = [path for path in foreign if _bare(path) in own and path in paths]
    leave_out(twins, "EDF or BDF files have the same names")
    return paths


def _modality(path: Path) -> str:
    """In BIDS, the last part of a name says what was measured."""
    return stem_of(path).lower().rpartition("_")[2]


def _is_other_modality(path: Path) -> bool:
    modality = _modality(path)
    in_its_folder = path.name.startswith("sub-") and path.parent.name == modality
    return modality in _OTHER_MODALITIES or (in_its_folder and modality not in ("eeg", "ieeg"))


def _bare(path: Path) -> str:
    return re.sub(r"[-_](raw|i?eeg)$", "", stem_of(path).lower())
