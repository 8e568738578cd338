"""``hdcgen demo``."""

import argparse
from dataclasses import asdict

import numpy as np

import hdcgen

from ..outcome import Outcome
from .verify import outcome_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="DIR", default="build/demo", help="default: %(default)s"
    )


def run(arguments: argparse.Namespace) -> Outcome:
    """Train on four fifths of the digits, score and verify on the rest, and build."""
    digits = hdcgen.load("digits")
    held_out = np.arange(len(digits)) % 5 == 0
    train, test = digits.take(np.flatnonzero(~held_out)), digits.take(np.flatnonzero(held_out))
    classifier = hdcgen.Classifier(dim=2048, levels=17).fit(train)
    facts = {"accuracy": classifier.score(test, test.y)}
    design = hdcgen.generate(classifier, arguments.output, board="icebreaker")
    verified = outcome_of(design.verify(test, check=False))
    if verified.failure:
        return Outcome({**facts, **verified.facts}, failure=verified.failure)
    return Outcome({**facts, **verified.facts, **asdict(design.build())})
