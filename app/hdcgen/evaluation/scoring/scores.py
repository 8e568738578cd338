"""From the decisions of each fold to scores. A score that nothing defines is ``None``."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hdc_reference.samples import Array

from ..decisions import Decisions
from ..study import Study
from .event_scores import HeldFile, event_scores, held_files

Scores = dict[str, Any]


def score(study: Study, folds: Sequence[Decisions]) -> Scores:
    """A score of samples is the mean over the folds that define it. Events are pooled.

    A class's recall is averaged first, so folds that lack a class do not tilt balanced accuracy.
    """
    truths = [study.truth[fold.rows] for fold in folds]
    right = [truth == fold.predicted for truth, fold in zip(truths, folds, strict=True)]
    recalls = _recalls(truths, right, len(study.classes))
    scores: Scores = {
        "accuracy": mean(each.mean() for each in right),
        "balanced_accuracy": mean(recalls),
    }
    if study.trained == 2:
        scores["sensitivity"] = recalls[study.positive]
        scores["specificity"] = recalls[1 - study.positive]
        scores["auc"] = mean(_auc(*part) for part in roc_parts(study, folds))
    if study.detects_events:
        scores |= event_scores(*held_alarms(study, folds))
    elif study.held.seizures is not None and study.held.timeline is None:
        scores |= _clip_scores(study, folds)
    return {**scores, "samples": sum(map(len, truths)), "folds": len(folds)}


def files_of(study: Study, folds: Sequence[Decisions]) -> list[HeldFile]:
    """The time that ``folds`` hold out between them, file by file."""
    rows = np.concatenate([fold.rows for fold in folds])
    return held_files(study.held, study.truth == study.positive, rows)


def held_alarms(study: Study, folds: Sequence[Decisions]) -> tuple[list[HeldFile], Array, float]:
    """What events are counted from.

    That is the held-out files, for each row of the held-out data whether its fold had the alarm
    up, and the seconds within which two alarms are one.
    """
    raised = np.zeros(len(study.held), bool)
    for fold in folds:
        raised[fold.rows] = fold.raised
    return files_of(study, folds), raised, study.protocol.merge


def roc_parts(study: Study, folds: Sequence[Decisions]) -> list[tuple[Array, Array]]:
    """The truths and gaps behind each of the ROC curves whose mean area is ``auc``.

    There is one a fold; but one for all folds together, if one of them has a single class.
    """
    parts = [(study.truth[fold.rows] == study.positive, fold.gaps) for fold in folds]
    if not all(np.unique(positive).size == 2 for positive, _ in parts):
        positive, gaps = map(np.concatenate, zip(*parts, strict=True))
        parts = [(positive, gaps)] if np.unique(positive).size == 2 else []
    return parts


def mean(values: Iterable[Any]) -> float | None:
    known = [value for value in values if value is not None]
    return float(np.mean(known)) if known else None


def average(each: Sequence[Scores]) -> Scores:
    """The mean of every score. One that does not vary stays exactly as it is."""
    columns = {key: [scores[key] for scores in each] for key in each[0]}
    return {key: v[0] if len(set(v)) == 1 else mean(v) for key, v in columns.items()}


def confusion(study: Study, folds: Sequence[Decisions]) -> Array:
    """Samples by true class (rows) and chosen class (columns), over all folds."""
    counts = np.zeros((len(study.classes),) * 2, np.int64)
    for fold in folds:
        np.add.at(counts, (study.truth[fold.rows], fold.predicted), 1)
    return counts


def _recalls(truths: Sequence[Array], right: Sequence[Array], classes: int) -> list[float | None]:
    shares = np.zeros(classes)
    present = np.zeros(classes)
    for truth, correct in zip(truths, right, strict=True):
        members = np.bincount(truth, minlength=classes)
        shares += np.bincount(truth, correct, classes) / np.maximum(members, 1)
        present += members > 0
    return [float(s / n) if n else None for s, n in zip(shares, present, strict=True)]


def _auc(positive: Array, gaps: Array) -> float:
    from sklearn.metrics import roc_auc_score

    return float(roc_auc_score(positive, gaps))


def _clip_scores(study: Study, folds: Sequence[Decisions]) -> Scores:
    """A seizure's clips follow one another, so the first that is caught gives the latency."""
    held = study.held
    if held.seizures is None or held.sample_rate is None:
        return {}
    caught = np.zeros(len(held), bool)
    scored = np.zeros(len(held), bool)
    for fold in folds:
        caught[fold.rows] = fold.predicted == study.positive
        scored[fold.rows] = True
    numbers, firsts = np.unique(held.seizures, return_index=True)
    numbers = numbers[(numbers >= 0) & scored[firsts]]
    clips = [caught[held.seizures == number] for number in numbers]
    waits = [
        (each.argmax() + 1) * held.x.shape[-1] / held.sample_rate for each in clips if each.any()
    ]
    return {"seizures": len(clips), "seizures_found": len(waits), "latency_s": mean(waits)}
