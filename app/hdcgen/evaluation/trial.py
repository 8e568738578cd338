"""One task of an evaluation: train on a fold with one seed, and decide what it holds out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hdc_reference.model import Model
from hdc_reference.samples import Array

from ..samples import class_numbers
from .baselines import baselines, svm_kernel
from .study import Decisions, Study


@dataclass(frozen=True)
class Trial:
    """``distances`` run from each held-out sample to each class; NaN to one that was not trained.

    ``selected`` names the features that were kept, and ``model`` describes the model.
    """

    decisions: Decisions
    distances: Array
    selected: list[str]
    model: dict[str, Any]
    baselines: dict[str, Decisions]
    svm_kernel: str


def run_trial(shared: tuple[Any, Study, bool], task: tuple[int, int]) -> Trial:
    (classifier, study, compare), (seed, number) = shared, task
    fold = study.folds[number]
    model = study.fit(classifier, fold, seed=seed)
    answers = model.predict(study.held_out(fold))
    distances = np.full((len(fold.held), len(study.classes)), np.nan, np.float32)
    known = class_numbers(np.asarray(model.classes), study.classes)
    distances[:, known] = model.class_distances(answers.distances)
    return Trial(
        study.decisions(fold, model, answers),
        distances,
        selected_features(model, study.data.names),
        describe(model),
        baselines(study, fold, model) if compare else {},
        svm_kernel(study, model),
    )


def selected_features(model: Model, inputs: tuple[str, ...]) -> list[str]:
    """None, unless the model keeps some of its features as they are."""
    if model.selection is None or model.selection.projection is not None:
        return []
    numbered = [f"ch{number}" for number in range(model.front_end.shape[0])]
    signal = model.settings.features != "none"
    names = model.front_end.feature_names(inputs or (numbered if signal else ()))
    return [names[column] for column in model.selection.columns]


def describe(model: Model) -> dict[str, Any]:
    """The main options, with those that the data decided filled in."""
    settings = model.settings
    return {
        "features": settings.features,
        "select": settings.select,
        "encoder": settings.encoder,
        "rule": settings.rule or model.encoder.default_rule,
        "vectors": settings.vectors,
        "dim": settings.dim,
        "levels": None if model.quantiser is None else settings.levels,
        "alarm": model.alarm and f"{model.alarm.needed}/{model.alarm.windows}",
        "seed": settings.seed,
    }
