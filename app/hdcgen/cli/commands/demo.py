"""``hdcgen demo``."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

import hdcgen
from hdc_fpga import tools

from ..arguments import command_line
from ..outcome import Outcome, listing
from ..parser import Parser
from .build import totals
from .verify import outcome_of

EXAMPLE = "hdcgen demo -o build/demo"

MODEL: dict[str, Any] = {
    "encoder": "trained",
    "dim": 96,
    "levels": 4,
    "binds": 32,
    "query_bits": 2,
    "prototype_bits": 2,
}
FOLDING: dict[str, Any] = {"lanes": 4, "items": 8}


def add_arguments(parser: Parser) -> None:
    parser.add(
        "-o",
        "--output",
        metavar="DIR",
        default="build/demo",
        help="the folder to write (default: %(default)s)",
    )
    parser.set_defaults(updates=["output"])


def run(arguments: argparse.Namespace) -> Outcome:
    """Train vectors on four fifths of the digits, score and verify on the rest, and build."""
    digits = hdcgen.load("digits")
    held_out = np.arange(len(digits)) % 5 == 0
    train = digits.take(np.flatnonzero(~held_out))
    test = digits.take(np.flatnonzero(held_out))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(_prepare_yosys)
        classifier = hdcgen.Classifier(**MODEL).fit(train)
        facts = {"accuracy": classifier.score(test, test.y)}
        design = hdcgen.generate(classifier, arguments.output, board="icebreaker", **FOLDING)
        verified = outcome_of(design.verify(test, check=False))
    if verified.failure:
        return Outcome({**facts, **verified.facts}, failure=verified.failure)
    built = design.build()
    facts = {**facts, **verified.facts, **asdict(built)}
    summary = (
        f"Trained vectors of {MODEL['dim']} two-bit dimensions, each of which binds "
        f"{MODEL['binds']} pixels, get {facts['accuracy']:.1%} of {len(test)} unseen digits right."
        f"\nThe iCEBreaker design takes {built.logic_cells:,} logic cells, and its core gives "
        f"{built.results_per_second:,.0f} results a second."
    )
    then = command_line("run", arguments.output, "digits", port="virtual", limit=5)
    return Outcome(facts, f"{listing(totals(facts))}\n\n{summary}", next_step=then)


def _prepare_yosys() -> None:
    """Run yosys once, so that the build need not wait while the packaged one compiles itself.

    A failure here goes unheeded: the build meets it again, and says why.
    """
    with tempfile.TemporaryDirectory() as folder:
        tools.run("yosys", ["--version"], Path(folder))
