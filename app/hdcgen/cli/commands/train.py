"""``hdcgen train``."""

import argparse

import hdcgen
from hdc_reference.options import Settings
from hdc_reference.options.option import check_options

from ...data.options import DataOptions
from ..arguments import DATA_HELP, add_options, given
from ..outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", metavar="DATA", help=DATA_HELP)
    parser.add_argument("-o", "--output", metavar="MODEL", required=True, help="the file to write")
    add_options(parser, "data options", DataOptions)
    add_options(parser, "model options", Settings, DataOptions)


def run(arguments: argparse.Namespace) -> Outcome:
    classifier = hdcgen.Classifier(**given(arguments, Settings))
    check_options(classifier)
    data = hdcgen.load(arguments.data, **given(arguments, DataOptions))
    classifier.fit(data).save(arguments.output)
    model = classifier.model_
    return Outcome(
        {
            "model": arguments.output,
            "samples": len(data),
            "classes": model.classes,
            "prototypes": model.memory.slots,
        }
    )
