"""``hdcgen verify``."""

import argparse
import logging
from dataclasses import replace
from typing import Any

import hdcgen
from hdc_reference.options.option import flag
from hdc_sim.findings import Findings
from hdc_sim.verify import Checks

from ...data.options import DataOptions
from ..arguments import DATA_HELP, add_data_options, add_main, command_line, given
from ..outcome import Outcome, listing
from ..parser import Parser

logger = logging.getLogger(__name__)

EXAMPLE = "hdcgen verify build/iris --data iris --limit 20"

MISSED = 8
"""The text lists this many of the lines, toggles or scenarios that were not reached."""


def add_arguments(parser: Parser) -> None:
    parser.add("folder", metavar="DIR", help="a folder from `hdcgen generate`")
    parser.add("--data", metavar="DATA", help=f"{DATA_HELP} (default: seeded inputs)")
    add_main(parser, Checks)
    add_data_options(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    design = hdcgen.Design(arguments.folder)
    reading = given(arguments, DataOptions)
    data = None
    if arguments.data is not None:
        data = hdcgen.load(arguments.data, like=design, **reading)
    elif reading:
        logger.warning("without --data, %s has no effect", flag(next(iter(reading))))
    outcome = outcome_of(design.verify(data, check=False, **given(arguments, Checks)))
    if "block" in design.summary():
        return replace(outcome, next_step=f"add {design.verilog} to a design of your own")
    return replace(outcome, next_step=command_line("build", arguments.folder))


def outcome_of(findings: Findings) -> Outcome:
    facts: dict[str, object] = {
        "compared": findings.compared,
        "mismatches": findings.mismatches,
        "cycle_mismatches": findings.cycle_mismatches,
        "clocks": findings.clocks,
        "clocks_per_second": round(findings.clocks / max(findings.seconds, 1e-9)),
    }
    if findings.stage is not None:
        facts["first_wrong_stage"] = findings.stage
    failure = "\n  ".join(["the Verilog differs from the reference:", *findings.lines])
    text = listing(facts)
    if findings.coverage is not None:
        facts["coverage"] = findings.coverage
        text += f"\n\n{listing(_coverage(findings.coverage))}"
    return Outcome(facts, text, None if findings.passed else failure)


def _coverage(coverage: dict[str, Any]) -> dict[str, object]:
    """Each share as a percentage, and the first of what was missed. The JSON has it all."""
    shown: dict[str, object] = {}
    for kind in ("lines", "toggles", "scenarios"):
        if coverage[kind] is not None:
            missed = coverage[f"missed_{kind}"]
            more = [f"and {len(missed) - MISSED} more"] * (len(missed) > MISSED)
            shown[f"{kind} covered"] = f"{coverage[kind]:.1%}"
            shown[f"{kind} missed"] = [*map(str, missed[:MISSED]), *more]
    return shown
