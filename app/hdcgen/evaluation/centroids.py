"""How a rule grew its centroids and reduced them: figures 5 and 7 of Pale et al. (2022)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hdc_reference.model import Answers, Model
from hdc_reference.rules.engine.lessons import Lessons
from hdc_reference.samples import Array

from ..samples import class_numbers
from .folds import Fold
from .inputs import labels_of
from .scoring.scores import score
from .study import Study


@dataclass(frozen=True)
class Reduction:
    """The centroids of one fold's model.

    ``populations`` gives each class's centroids before reduction, the largest first, as shares of
    the samples that the class showed. The other lists have an entry for each step of reduction,
    from none to one centroid a class: the ``centroids`` left, and their balanced accuracy on the
    ``training`` and the ``held_out`` rows. The rule stopped with ``kept`` centroids.
    """

    populations: dict[Any, Array]
    centroids: list[int]
    training: list[float]
    held_out: list[float]
    kept: int


def reduction(study: Study, fold: Fold, model: Model) -> Reduction | None:
    """Repeat the training of ``model`` step by step; ``None`` unless it grew centroids."""
    rule = model.rule
    settings = model.settings
    if rule.stages is None:
        return None
    data = study.training(fold)
    queries = model.queries(model.symbols(data.x))
    held = model.queries(model.symbols(study.held_out(fold)))
    labels = class_numbers(labels_of(data), model.classes)
    training_set = Lessons(queries, labels, settings, rule.tuning(settings, queries.width))
    blank = model.encoder.blank_memory(len(model.classes), model.positive, queries.binary)
    stages = list(rule.stages(blank, training_set))
    training = []
    held_out = []
    for memory, _ in stages:
        right = memory.decide(memory.distances(queries)) == labels
        training.append(float(np.mean([right[rows].mean() for rows in training_set.members])))
        distances = memory.distances(held)
        answers = Answers(memory.decide(distances), distances)
        decided = study.decisions(fold, replace(model, memory=memory), answers)
        held_out.append(score(study, [decided])["balanced_accuracy"])
    grown, uses = stages[0]
    sizes = {name: uses[grown.slot_class == n] for n, name in enumerate(model.classes)}
    populations = {name: np.sort(own)[::-1] / own.sum() for name, own in sizes.items()}
    counts = [stage.memory.slots for stage in stages]
    return Reduction(populations, counts, training, held_out, model.memory.slots)
