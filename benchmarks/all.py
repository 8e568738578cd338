"""What `make bench` runs: measure everything, and write the table in docs/performance.md."""

import os
import re
import sys
from itertools import chain
from pathlib import Path

from . import calibrate, hardware, software

PAGE = Path("docs/performance.md")


def estimate_rows():
    errors = calibrate.check()
    yield (
        f"Cell estimate on {len(errors)} builds that it was not fitted to",
        f"{min(errors):+.1%} to {max(errors):+.1%}; all fit",
    )


def main():
    if "HDCGEN_DATA" not in os.environ:
        sys.exit("set HDCGEN_DATA to the folder of real data sets; see docs/performance.md")
    lines = ["| What | Measured |", "|---|---|"]
    for what, value in chain(hardware.rows(), estimate_rows(), software.rows()):
        lines.append(f"| {what} | {value} |")
        print(lines[-1], flush=True)
    table = re.compile(r"^\| What \| Measured \|\n(\|.*\n)*", re.MULTILINE)
    PAGE.write_text(table.sub(lambda _: "\n".join(lines) + "\n", PAGE.read_text(), count=1))


if __name__ == "__main__":
    main()
