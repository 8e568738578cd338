"""Holding MNE's formats to the limits. MNE itself makes room for whatever a file declares."""

import gzip
import re
import struct
from pathlib import Path

from hdc_reference.storage.bounded import ARRAYS

from ..sizes import check_mat
from .limits import check


def check_sizes(path: Path) -> None:
    """Refuse a BrainVision, EEGLAB, GDF or FIF file that declares or expands to too much."""
    {".vhdr": _brainvision, ".set": _eeglab, ".gdf": _gdf}.get(path.suffix.lower(), _fif)(path)


def _brainvision(path: Path) -> None:
    check(path, "bytes of annotations", path.stat().st_size)
    header = path.read_bytes().decode("latin-1")
    for count in re.findall(r"(?im)^NumberOfChannels\s*=\s*([0-9]+)", header):
        check(path, "channels", float(count))
    named = [path.parent / name.strip() for name in re.findall(r"(?im)^MarkerFile\s*=(.+)", header)]
    for markers in filter(Path.is_file, [*named, path.with_suffix(".vmrk")]):
        check(markers, "bytes of annotations", markers.stat().st_size)


def _eeglab(path: Path) -> None:
    """The fields are a MAT file's variables, or in older files those of its variable ``EEG``."""
    from pymatreader import read_mat

    check_mat(path)
    fields = read_mat(path, variable_names=["EEG", "nbchan"])
    check(path, "channels", float(fields.get("EEG", fields).get("nbchan", 1)))


def _gdf(path: Path) -> None:
    """The fixed header ends with the number of records, their length and that of the channels."""
    with path.open("rb") as file:
        header = file.read(256)
    if not header.startswith(b"GDF "):
        raise ValueError("it does not start as one")
    channels = int.from_bytes(header[252 : 256 if header[4:5] == b"1" else 254], "little")
    check(path, "channels", channels)
    records = int.from_bytes(header[236:244], "little", signed=True)
    if records * channels > path.stat().st_size:
        raise ValueError(f"its header promises {records:,} data records")


def _fif(path: Path) -> None:
    """A FIF file is a chain of tags: a kind, a type, a size, where the next is, and the bytes."""
    packed = path.suffix.lower() == ".gz"
    at = 0
    count = 0
    with gzip.open(path) if packed else path.open("rb") as file:
        while len(tag := file.read(16)) == 16:
            _, _, size, following = struct.unpack(">iiii", tag)
            if size < 0 or 0 < following <= at:
                raise ValueError("its tags lead backwards")
            if not count and size != 20:
                raise ValueError("it does not start as one")
            end = at + 16 + size
            count += 1
            check(path, "FIF tags", count)
            ARRAYS.check(path, max(end, following))
            if following < 0:
                break
            at = file.seek(following or end)
