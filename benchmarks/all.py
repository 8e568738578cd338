"""What `make bench` runs: measure each section, and write its figures into the manual.

    python -m benchmarks.all [--jobs N] [SECTION ...]

A section is a script in this package that prints Markdown. As soon as it ends, what it printed
replaces the text between `<!-- bench: SECTION -->` and `<!-- /bench -->` in the manual. So a script
sends its progress to standard error. If one fails, its old figures stay and the others still run.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

ROOT = Path(__file__).parents[1]

SECTIONS = {
    "trained": "trained",
    "mutation": "mutation",
    "trained-cores": "trained_cores",
    "baselines": "race.baselines",
    "detector": "detector day",
    "hardware": "hardware",
    "alone": "alone",
    "activity": "activity",
    "currents": "currents",
    "gowin": "gowin",
    "software": "software",
    "processor": "processor",
    "estimate": "calibrate check",
    "long-table": "long_table",
    "long-recording": "long_recording --evaluate",
    "psd-speed": "psd_speed",
    "filter-speed": "electrodes speed",
    "filter-cells": "electrodes cells",
    "lbp-speed": "lbp_speed",
    "emg-rules": "emg_rules",
    "clustering": "clustering",
    "rules": "rules",
    "detector-harder": "detector harder",
    "detector-patients": "detector patients",
    "detector-first-day": "detector first-day",
    "detector-core": "detector core",
    "detector-memory": "detector memory",
    "signals": "topics signals",
    "electrodes": "electrodes scores",
    "excerpts": "topics excerpts",
    "selection": "topics selection",
    "languages": "topics languages",
    "graphs": "topics graphs",
    "prediction": "topics prediction",
    "response": "topics response",
    "papers-network": "papers network",
    "papers-widths": "papers widths",
    "papers-stopping": "papers stopping",
    "papers-start": "papers start",
    "papers-online": "papers online",
}
"""Each section's module and arguments, in the order in which they start: the long ones early."""

DRAWN = {"race": "race.table", "headline": "race.table headline"}
"""Sections that measure nothing. They are drawn again whenever one of ``RACERS`` has ended."""

RACERS = ("trained-cores", "baselines")

UNDISTURBED = "software"
"""This section reads the clock, so it runs last, with nothing beside it."""

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def pages(root: Path = ROOT) -> list[Path]:
    return [root / "README.md", *sorted(root.glob("docs/*.md"))]


def marked(name: str) -> re.Pattern[str]:
    """Matches the figures of a section, with their markers."""
    return re.compile(rf"(<!-- bench: {re.escape(name)} -->\n).*?(<!-- /bench -->)", re.DOTALL)


def rewrite(name: str, figures: str, root: Path = ROOT) -> None:
    """Put ``figures`` between the markers of section ``name``, on each page that has them."""
    found = [page for page in pages(root) if marked(name).search(page.read_text())]
    if not found:
        raise LookupError(f"no page has the marker <!-- bench: {name} -->")
    for page in found:
        text = marked(name).sub(lambda m: f"{m[1]}\n{figures.strip()}\n\n{m[2]}", page.read_text())
        page.write_text(text)


def measure(name: str) -> tuple[str | None, float]:
    """What the section printed, or ``None`` if it failed; and its seconds."""
    module, *arguments = (SECTIONS | DRAWN)[name].split()
    command = [sys.executable, "-m", f"benchmarks.{module}", *arguments]
    began = time.monotonic()
    variables = {**os.environ, **ONE_THREAD}
    done = subprocess.run(command, cwd=ROOT, env=variables, stdout=subprocess.PIPE, text=True)
    return None if done.returncode else done.stdout.strip() or None, time.monotonic() - began


def publish(name: str, figures: str | None, seconds: float) -> bool:
    """Show a section's figures and write them into the manual. False if that was not possible."""
    print(f"\n## {name}, in {seconds:.0f} s\n\n{figures or 'failed'}", flush=True)
    try:
        if figures:
            rewrite(name, figures)
    except LookupError as error:
        print(error, file=sys.stderr)
        return False
    return bool(figures)


def main() -> None:
    known = ", ".join(SECTIONS | DRAWN)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="SECTION", help=known)
    parser.add_argument("--jobs", type=int, default=2, help="sections at once (default: 2)")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SECTIONS | DRAWN):
        parser.error(f"no section {', '.join(sorted(unknown))}; choose from {known}")
    if "HDCGEN_DATA" not in os.environ:
        parser.error("set HDCGEN_DATA to the folder of real data sets; see docs/data-sets.md")
    os.environ["HDCGEN_DATA"] = str(Path(os.environ["HDCGEN_DATA"]).resolve())
    written = {}
    names = arguments.names or SECTIONS
    with ThreadPoolExecutor(max(1, arguments.jobs)) as pool:
        running = {pool.submit(measure, name): name for name in names if name != UNDISTURBED}
        for future in as_completed(running):
            name = running[future]
            written[name] = publish(name, *future.result())
            if name in RACERS:
                written |= {each: publish(each, *measure(each)) for each in DRAWN}
    if UNDISTURBED in names:
        written[UNDISTURBED] = publish(UNDISTURBED, *measure(UNDISTURBED))
    if failed := [name for name, done in written.items() if not done]:
        sys.exit(f"failed, so their figures are unchanged: {' '.join(failed)}")


if __name__ == "__main__":
    main()
