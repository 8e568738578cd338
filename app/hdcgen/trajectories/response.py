"""Predicting who responds to treatment, leaving one subject out (Ge, ch. 7)."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from hdc_reference.errors import InputError
from hdc_reference.options.option import check_options
from hdc_reference.samples import Array

from ..data.files import some
from ..data.visits.table import Trajectories
from ..keywords import check_keywords
from ..notes import each_note_once
from ..parallel import Workers
from .options import ResponseOptions
from .outcomes import outcomes

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Visits:
    """A row for each usable follow-up visit: its features, outcome and subject's number.

    ``responders`` has one entry for every subject of the table.
    """

    x: Array
    y: Array
    subject: Array
    responders: Array


@each_note_once()
def predict_response(
    classifier: Any,
    table: Trajectories,
    *,
    compare: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Any,
) -> dict[str, Any]:
    """The figures that ``hdcgen response --json`` prints. ``options`` are its response options.

    Each subject's visits are classified by a copy of ``classifier`` trained on everyone else's,
    and a subject counts as a responder if any visit does. ``compare`` adds an SVM.
    """
    check_keywords(predict_response, options, ResponseOptions)
    workers = Workers(jobs=jobs, scheduler=scheduler)
    visits = follow_ups(table, ResponseOptions(**options))
    used = np.unique(visits.subject)
    truth = visits.responders[used]
    if min(len(np.unique(visits.subject[visits.y == outcome])) for outcome in (True, False)) < 2:
        raise InputError(
            f"{table.source} has {truth.sum()} responders among {len(used)} usable subjects; it "
            "takes two subjects for each outcome, so see --improvement and --until"
        )

    def scored(model: Any) -> dict[str, Any]:
        chosen, leads = zip(
            *workers.map(_held_out, (model, visits), [*used], "subject"), strict=True
        )
        predicted = np.array([each.any() for each in chosen])
        return {
            **_scores(truth, predicted, np.array([each.max() for each in leads])),
            "by_visit": _scores(visits.y, np.concatenate(chosen), np.concatenate(leads)),
            "predicted": predicted.tolist(),
        }

    facts = {
        "samples": len(visits.y),
        "folds": len(used),
        "responders": int(truth.sum()),
        **scored(classifier),
        "responded": truth.tolist(),
        "subjects": table.subjects[used].tolist(),
        "left_out": np.delete(table.subjects, used).tolist(),
    }
    if compare:
        facts["svm"] = scored(make_pipeline(StandardScaler(), SVC(class_weight="balanced")))
    return facts


def follow_ups(table: Trajectories, options: ResponseOptions) -> Visits:
    """Features are the visit's time, each value's baseline, and its change since then.

    No feature may give the outcome away. So the score's change is one only with ``until``, when
    the outcome is that of the later visits. Nothing is filled in.
    """
    check_options(options)
    outcome, score = outcomes(table, options)
    shape = outcome.shape
    changes = table.values - table.baselines[:, None]
    last_baseline = np.isfinite(table.values).argmax(axis=1).max(axis=1)
    wanted = np.arange(shape[1]) > last_baseline[:, None]
    if options.until is None:
        changes = np.delete(changes, score, axis=2)
    else:
        later = table.visits > options.until
        if later[1] or not later.any():
            raise InputError(
                f"--until {options.until:g} must leave follow-up visits on both sides; "
                f"those of {table.source} run from {table.visits[1]:g} to {table.visits[-1]:g}"
            )
        outcome = np.repeat(np.fmax.reduce(outcome[:, later], axis=1)[:, None], shape[1], axis=1)
        wanted &= ~later
    times = np.broadcast_to(table.visits[:, None], (*shape, 1))
    x = np.dstack([times, np.broadcast_to(table.baselines[:, None], table.values.shape), changes])
    usable = wanted & np.isfinite(x).all(axis=2) & np.isfinite(outcome)
    _note_missing(table, wanted, usable)
    x = x[usable]
    varying = (x != x[:1]).any(axis=0)
    varying[0] = True
    responders = (outcome == 1).any(axis=1)
    return Visits(x[:, varying], outcome[usable] == 1, np.nonzero(usable)[0], responders)


def _note_missing(table: Trajectories, wanted: Array, usable: Array) -> None:
    if (late := np.isnan(table.values[:, 0]).any(axis=1) & usable.any(axis=1)).any():
        names = some(table.subjects[late])
        log.warning("%d subjects take a baseline from a later visit (%s)", late.sum(), names)
    if lacking := (wanted & ~usable).sum():
        log.warning("%d of %d follow-up visits lack data and are left out", lacking, wanted.sum())
    if (lost := ~usable.any(axis=1)).any():
        names = some(table.subjects[lost])
        log.warning("%d subjects have no usable visit and are left out (%s)", lost.sum(), names)


def _held_out(shared: tuple[Any, Visits], subject: int) -> tuple[Array, Array]:
    """For each of one subject's visits: whether it is called a response, and by what lead."""
    model, visits = shared
    own = visits.subject == subject
    fitted = clone(model).fit(visits.x[~own], visits.y[~own].astype(int))
    return fitted.predict(visits.x[own]) == 1, fitted.decision_function(visits.x[own])


def _scores(truth: Array, predicted: Array, leads: Array) -> dict[str, float | None]:
    right = truth == predicted
    found = float(right[truth].mean()) if truth.any() else None
    cleared = None if truth.all() else float(right[~truth].mean())
    scores = {"accuracy": float(right.mean()), "sensitivity": found, "specificity": cleared}
    if found is None or cleared is None:
        return {**scores, "balanced_accuracy": None, "auc": None}
    auc = float(roc_auc_score(truth, leads))
    return {**scores, "balanced_accuracy": (found + cleared) / 2, "auc": auc}
