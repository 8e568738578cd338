"""Outputs are written whole or not at all."""

import os
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError


def write_files(files: Mapping[Path, bytes | str]) -> None:
    """Write all ``files`` beside their places first, then move them in."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in files}
    try:
        for path, content in files.items():
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder; name a file")
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def write_file(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Replace one file in a single step."""
    write_files({Path(path).absolute(): content})
