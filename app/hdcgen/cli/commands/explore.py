"""``hdcgen explore``."""

import argparse
from functools import partial

import hdcgen
from hdc_gen.request import Request
from hdc_reference.options import Settings

from ...data.options import DataOptions
from ...exploration import front
from ...exploration.sweep import CUTTING, MAIN, Sweep
from ..arguments import add_board, add_main, add_options, command_line, given
from ..columns import columns
from ..outcome import Outcome
from ..parser import Parser
from .evaluate import (
    add_main_arguments,
    add_other_arguments,
    reader_of_test,
    study_options,
    training_command,
)

EXAMPLE = "hdcgen explore iris --dim 128,512 --rule single,margin"


SWEEPS = """

Any model option takes values with commas between, and every combination is
tried. `default` stands for an option left out, and `--select all` for no
selection. With nothing to sweep, --dim runs from 256 to 8192; with --board, a
table is tried with each kind of model that may win there."""


def add_arguments(parser: Parser) -> None:
    parser.description = f"{parser.description}{SWEEPS}"
    add_main_arguments(parser)
    add_main(parser, Settings, *MAIN, swept=True)
    add_board(parser, "the board that a core must fit")
    add_options(parser, "hardware", Request)
    add_other_arguments(parser, swept=True)


def run(arguments: argparse.Namespace) -> Outcome:
    from ...exploration import rules

    swept = given(arguments, Settings)
    reading = {k: v for k, v in given(arguments, DataOptions).items() if k not in CUTTING}
    found = hdcgen.explore(
        hdcgen.Classifier(),
        partial(hdcgen.load, arguments.data, **reading),
        test=reader_of_test(arguments),
        board=arguments.board,
        **swept,
        **study_options(arguments),
        **given(arguments, Request),
    )
    device = f"the {found['device']} at {found['clock_mhz']:g} MHz"
    parts = [
        columns(*front.table(found["points"])),
        f"* on the Pareto front. Estimates for {device}.",
    ]
    fixed = Sweep.of(swept).fixed
    for point in found["points"]:
        point["command"] = training_command(arguments, fixed | point["options"])
    ranked = front.ranked(found["points"])
    if best := [point for point in ranked if point["pareto"]]:
        hardware = given(arguments, Request)
        generate = command_line("generate", "model.hdc", board=arguments.board, **hardware)
        lines = [f"  {point['command']}  # {point['balanced_accuracy']:.3f}" for point in best]
        parts.append(
            "\n".join(["To train a point of the front:", *lines, "and then:", f"  {generate}"])
        )
    if found.get("rule_comparison"):
        parts.append(columns(*rules.table(found["rule_comparison"])))
    if arguments.report is not None:
        found["report"] = arguments.report
    return Outcome(found, "\n\n".join(parts), next_step=ranked[0]["command"])
