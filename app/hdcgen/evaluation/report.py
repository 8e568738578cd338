"""The page that ``evaluate --report`` writes."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..report import name_of, plots
from ..report.page import Page
from .alarm_report import add_alarms
from .centroid_report import add_centroids
from .decisions import Decisions
from .folds import parse
from .reason_report import add_reasons
from .scoring import tables
from .scoring.scores import roc_parts
from .study import Study
from .trial import Runs, Trial

MOST_FEATURES = 30


def evaluation_page(study: Study, runs: Runs, scores: dict[str, Any]) -> Page:
    """The report on an evaluation.

    Figures show the first seed, but any score that they name is that of the tables.
    """
    trials = runs[0]
    page = Page(f"Evaluation of {name_of(study.data.source)}", held_out(study))
    if study.parts:
        page.table(*tables.by_part(scores))
        page.section("Validation")
    page.tiles(_headlines(scores))
    _window_figures(page, study, runs, scores)
    if study.detects_events:
        add_alarms(page, study, _by_model(trials), scores)
    if trials[0].reduction is not None:
        add_centroids(page, trials[0].reduction, len(trials))
    if "baselines" in scores:
        page.section("Against baselines")
        tuned = (alarm := trials[0].decisions.alarm) is not None and alarm.tuned
        last = "budget and tuning of its alarm" if tuned else "count of windows for an alarm"
        page.text(f"Each baseline has the same folds, features and {last}.")
        page.table(*tables.by_model(scores), marked=[0])
    if "stress" in scores:
        page.section("Under faults of the electrodes")
        page.text("The same models, on the held-out data with one simulated fault at a time.")
        page.table(*tables.by_fault(scores), marked=[0])
    if "by_subject" in scores:
        page.section("By subject")
        page.table(*tables.by_subject(scores))
    if chosen := Counter(name for trial in trials for name in trial.selected):
        page.section("Selected features")
        page.text(
            f"Each fold chose from its own training data: {len(chosen):,} features in all."
            + (f" The {MOST_FEATURES} most chosen:" if len(chosen) > MOST_FEATURES else "")
        )
        page.table(["feature", f"folds, of {len(trials)}"], chosen.most_common(MOST_FEATURES))
    page.section("By class")
    page.table(*tables.by_class(scores))
    if len(trials) > 1:
        page.section("By fold")
        page.table(*tables.by_fold(scores))
    if "by_seed" in scores:
        page.section("By seed")
        page.text(
            "Scores, the ROC curves and the dots among the alarms are means over these seeds. "
            "All else in the figures is of the first."
        )
        page.table(*tables.table(scores["by_seed"], "seed"))
    if study.detects_events:
        add_reasons(page, study, trials)
    page.section("Model")
    smooth = study.protocol.smooth
    page.facts(trials[0].model | ({} if smooth is None else {"alarm": f"majority of {smooth:g} s"}))
    page.text("Made by hdcgen, a research tool and not a medical device.")
    return page


def held_out(study: Study) -> str:
    """The protocol in a sentence or two."""
    kind, count = parse(study.protocol.cv)
    samples = sum(len(fold.held) for fold in study.folds)
    if study.held is not study.data:
        name = name_of(study.held.source)
        text = f"Trained on {len(study.data):,} samples, and scored on the {samples:,} of {name}."
    else:
        how = {
            "k": "",
            "group": ", keeping groups whole" if count else ", each leaving one group out",
            "subject": ", each leaving one subject out",
            "seizure": ", each leaving one seizure out",
            "past": ", each trained on the past only",
        }[kind]
        text = f"{samples:,} held-out samples in {len(study.folds)} folds{how}."
        text += " Scores are means over the folds."
        if study.detects_events:
            text += " Events are counted over all folds of a subject, and subjects are averaged."
    if study.parts:
        test = study.parts["test"].held
        text += f" The test data is {name_of(test.source)}."
        text += " Scores that do not say otherwise are those of validation."
    if (times := study.protocol.background) is not None:
        text += f" Background is drawn at {times:g} times the seizure time."
    return text


def _headlines(scores: dict[str, Any]) -> dict[str, Any]:
    keys = ["balanced_accuracy", "accuracy", "sensitivity", "specificity", "auc"]
    if "event_f1" in scores:
        keys = ["balanced_accuracy", "sensitivity", "specificity", "event_f1"]
    figures = {tables.NAMES[key]: scores.get(key) for key in keys}
    if "seizures" in scores:
        figures["seizures found"] = f"{scores['seizures_found']:.4g} of {scores['seizures']}"
        figures["latency"] = scores["latency_s"] and f"{scores['latency_s']:.1f} s"
    if scores.get("false_alarms_per_day") is not None:
        figures["false alarms a day"] = f"{scores['false_alarms_per_day']:,.1f}"
    return figures


def _window_figures(page: Page, study: Study, runs: Runs, scores: dict[str, Any]) -> None:
    trials = runs[0]
    truth = study.truth[np.concatenate([trial.decisions.rows for trial in trials])]
    distances = np.concatenate([trial.distances for trial in trials])
    if study.trained == 2:
        order = [1 - study.positive, study.positive]
        clouds = [(study.classes[k], distances[truth == k][:, order]) for k in order]
        labels = [f"distance to {plots.short(study.classes[k])}" for k in order]
        caption = "Each sample's distance to the two classes. The diagonal divides the decisions."
        seeds = [_by_model(run) for run in runs]
        curves = {
            name: [part for seed in seeds for part in roc_parts(study, seed[name])]
            for name in seeds[0]
        }
        shows = "ROC of the held-out samples, with the area that the tables give."
    else:
        known = np.nan_to_num(distances, nan=float(np.nanmax(distances)))
        own = np.arange(len(study.classes)) == truth[:, None]
        pairs = np.stack([known[own], np.where(own, np.inf, known).min(axis=1)], axis=1)
        right = truth == np.concatenate([trial.decisions.predicted for trial in trials])
        clouds = [("right", pairs[right]), ("wrong", pairs[~right])]
        labels = ["distance to its own class", "distance to the nearest other"]
        caption = "Each sample's distances. Above the diagonal its own class is the nearest."
        nearest, second = np.partition(known, 1, axis=1).T[:2]
        curves = {
            name: [(truth == k, np.where(known[:, k] == nearest, second, nearest) - known[:, k])]
            for k, name in enumerate(study.classes[: study.trained])
            if 0 < np.sum(truth == k) < len(truth)
        }
        shows = "ROC of each class against the rest, over all held-out samples."
    with page.figure(caption, height=3.1) as axes:
        plots.distance_plot(axes, clouds, labels)
    with page.figure("Confusion matrix of all held-out samples.", height=3.1) as axes:
        plots.confusion_plot(axes, np.array(scores["confusion"]), study.classes)
    if any(curves.values()):
        with page.figure(shows, height=3.1) as axes:
            plots.roc_plot(axes, curves)


def _by_model(trials: Sequence[Trial]) -> dict[str, list[Decisions]]:
    runs = {"HDC": [trial.decisions for trial in trials]}
    return runs | {tables.MODELS[n]: [t.baselines[n] for t in trials] for n in trials[0].baselines}
