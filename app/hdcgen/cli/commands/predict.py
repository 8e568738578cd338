"""``hdcgen predict``."""

import argparse

import hdcgen
from hdc_reference.storage import model_file

from ...data.options import DataOptions
from ..arguments import DATA_HELP, add_options, given
from ..outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("data", metavar="DATA", help=DATA_HELP)
    add_options(parser, "data options", DataOptions)


def run(arguments: argparse.Namespace) -> Outcome:
    model = model_file.load(arguments.model)
    answers = model.predict(
        hdcgen.load(arguments.data, like=model, **given(arguments, DataOptions)).x
    )
    labels = [model.classes[number] for number in answers.labels]
    facts = {"labels": labels, "distances": model.class_distances(answers.distances)}
    return Outcome({**facts, "classes": model.classes}, "\n".join(map(str, labels)))
