"""One task of an evaluation: train on a fold with one seed, and decide what it holds out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hdc_reference.front_ends.sampling import Sampling
from hdc_reference.samples import Array

from ..report.model import describe, selected_features
from ..samples import class_numbers
from .baselines import baselines, svm_kernel
from .centroids import Reduction, reduction
from .decisions import Decisions
from .reasons import Reasons, reasons_of
from .stress import stressed
from .study import Study


@dataclass(frozen=True)
class Trial:
    """The outcome of one fold under one seed.

    ``distances`` run from each held-out sample to each class; NaN to one that was not trained.

    ``selected`` names the features that were kept, and ``model`` describes the model.
    ``reduction`` is set for the one trial whose centroids a report shows, and ``reasons`` for a
    detector's trials in a report. ``stressed`` holds the decisions under each fault.
    """

    decisions: Decisions
    distances: Array
    selected: list[str]
    model: dict[str, Any]
    baselines: dict[str, Decisions]
    svm_kernel: str
    reduction: Reduction | None
    reasons: Reasons | None
    stressed: dict[str, Decisions]
    sampling: Sampling | None


Runs = Sequence[Sequence[Trial]]
"""For each seed, the trial of each fold."""


@dataclass(frozen=True)
class Setup:
    """What all trials have in common."""

    classifier: Any
    study: Study
    baseline: bool
    report: bool
    stress: bool


def run_trial(setup: Setup, task: tuple[int, int]) -> Trial:
    """``task`` is a seed and the number of a fold."""
    study = setup.study
    seed, number = task
    fold = study.folds[number]
    model = study.fit(setup.classifier, fold, seed=seed)
    symbols = model.symbols(study.held_out(fold))
    answers = model.search(symbols)
    decided = study.decisions(fold, model, answers)
    distances = np.full((len(fold.held), len(study.classes)), np.nan, np.float32)
    known = class_numbers(np.asarray(model.classes), study.classes)
    distances[:, known] = model.class_distances(answers.distances)
    shown = setup.report and seed == setup.classifier.seed
    faulty = stressed(model, study.held_out(fold), study.held.unit) if setup.stress else ()
    return Trial(
        study.with_parts(number, model, decided),
        distances,
        selected_features(model, study.data.names),
        describe(model),
        baselines(study, number, model) if setup.baseline else {},
        svm_kernel(study, model),
        reduction(study, fold, model) if shown and number == 0 else None,
        reasons_of(study, model, symbols, decided) if shown else None,
        {name: study.decisions(fold, model, each) for name, each in faulty},
        model.sampling,
    )
