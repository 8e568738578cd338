"""``hdcgen response``."""

import argparse
import logging
from typing import Any

import hdcgen
from hdc_reference.options import Settings
from hdc_reference.options.option import check_options

from ... import trajectories
from ...data.options import DataOptions
from ...parallel import Workers
from ...trajectories.options import ResponseOptions, TableOptions
from ..arguments import add_options, given
from ..columns import columns
from ..outcome import Outcome, listing

log = logging.getLogger(__name__)

SCORES = ("accuracy", "balanced_accuracy", "sensitivity", "specificity", "auc")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", metavar="DATA", help="a table with one row a subject and visit")
    parser.add_argument("--compare", action="store_true", help="also score an SVM")
    add_options(parser, "table options", TableOptions)
    add_options(parser, "response options", ResponseOptions)
    add_options(parser, "parallel options", Workers)
    add_options(parser, "data options", DataOptions)
    add_options(parser, "model options", Settings, DataOptions, ResponseOptions)


def run(arguments: argparse.Namespace) -> Outcome:
    options, reading = given(arguments, ResponseOptions), given(arguments, DataOptions)
    classifier = hdcgen.Classifier(**given(arguments, Settings)).set_params(positive=None)
    check_options(classifier)
    if reading.get("if_missing", "drop") != "drop":
        log.warning("--if-missing does not apply: visits that lack data are always left out")
    roles = {"subject": None, "visit": None, **given(arguments, TableOptions)}
    table = trajectories.read(arguments.data, score=options.pop("score", None), **roles, **reading)
    facts = trajectories.predict_response(
        classifier, table, compare=arguments.compare, **options, **given(arguments, Workers)
    )
    counts = {
        "subjects": facts["folds"],
        "responders": facts["responders"],
        "visits": facts["samples"],
    }
    rows = _rows("hdcgen", facts) + (_rows("SVM", facts["svm"]) if "svm" in facts else [])
    header = ["model", "by", *(score.replace("_", " ") for score in SCORES)]
    return Outcome(facts, f"{listing(counts)}\n\n{columns(header, rows)}")


def _rows(model: str, facts: dict[str, Any]) -> list[list[Any]]:
    units = {"subject": facts, "visit": facts["by_visit"]}
    return [[model, unit, *(scores[key] for key in SCORES)] for unit, scores in units.items()]
