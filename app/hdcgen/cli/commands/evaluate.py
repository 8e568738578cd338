"""``hdcgen evaluate``."""

import argparse

import hdcgen
from hdc_reference.options import Settings

from ...data.options import DataOptions
from ..arguments import DATA_HELP, add_options, given
from ..outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", metavar="DATA", help=DATA_HELP)
    held_out = parser.add_mutually_exclusive_group()
    held_out.add_argument("--test", metavar="DATA", help="score on this data")
    held_out.add_argument("--cv", metavar="K|seizure", help="cross-validate (default: 5)")
    add_options(parser, "data options", DataOptions)
    add_options(parser, "model options", Settings, DataOptions)


def run(arguments: argparse.Namespace) -> Outcome:
    reading = given(arguments, DataOptions)
    data = hdcgen.load(arguments.data, **reading)
    test = hdcgen.load(arguments.test, **reading) if arguments.test else None
    classifier = hdcgen.Classifier(**given(arguments, Settings))
    return Outcome(hdcgen.evaluate(classifier, data, test=test, cv=arguments.cv))
