"""Tables as plain text."""

import numbers
import textwrap
from collections.abc import Sequence
from typing import Any

from ..report.cells import shown


def columns(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Numbers are set to the right, and a long heading takes several lines."""
    blocks = []
    for heading, *values in zip(header, *rows, strict=True):
        cells = list(map(shown, values))
        width = max(map(len, [*cells, *heading.split(), " "]))
        numeric = all(isinstance(value, numbers.Real | None) for value in values)
        lines = [*textwrap.wrap(heading, width), *cells]
        blocks.append([line.rjust(width) if numeric else line.ljust(width) for line in lines])
    height = max(map(len, blocks))
    padded = [[" " * len(block[0])] * (height - len(block)) + block for block in blocks]
    return "\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True))
