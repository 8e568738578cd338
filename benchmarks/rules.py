"""Every training rule and a random forest on four data sets, as the table in docs/results.md.

    HDCGEN_DATA=... python -m benchmarks.rules [NAME ...]

Each fold is encoded once, so a time is that of the rule alone: CPU seconds on one thread.
"""

import logging
import os
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import balanced_accuracy_score

import hdcgen
from hdc_reference import chip, training
from hdc_reference.options import Settings
from hdc_reference.rules import RULES
from hdc_reference.rules.engine.lessons import Lessons
from hdc_reference.samples import Array, gather
from hdc_reference.vectors.associative_memory import AssociativeMemory
from hdc_reference.vectors.queries import Queries
from hdcgen.data.dataset import Dataset
from hdcgen.estimator import settings_of
from hdcgen.evaluation.options import Protocol
from hdcgen.evaluation.study import Study

from .section import table

SETS: dict[str, tuple[str, dict[str, Any], dict[str, Any]]] = {
    # the data, what is held out, and the model options
    "Dog_1": ("kaggle-dog1", {"cv": "seizure"}, {"select": "fisher:16"}),
    "chb01 excerpts": ("chb01", {"cv": "seizure"}, {"select": "fisher:16"}),
    "Bonn": ("bonn.npz", {"cv": 5}, {}),
    "ISOLET": ("isolet-train.npz", {"test": "isolet-test.npz"}, {"dim": 10_000, "levels": 10}),
}

VARIANTS: dict[str, dict[str, Any]] = {
    "single": {},
    "retrain": {},
    "retrain --no-subtract": {"subtract": False},
    "margin": {},
    "online": {},
    "online --subtract": {"subtract": True},
    "online --equal-weights": {"equal_weights": True},
    "multicentroid": {},
    "multicentroid --passes 30": {"passes": 30},
    "adapt": {},
    "quant": {},
    "quant --projection ternary": {"projection": "ternary"},
    "margin --vectors integer": {"vectors": "integer"},
    "margin --vectors integer --compress 8": {"vectors": "integer", "compress": 8},
    "margin --network": {"network": True},
    "margin, a tenth labelled": {},
    "semi, a tenth labelled": {},
    "retrain, once on a blank core": {},
    "margin, once on a blank core": {},
}
FOREST = "random forest, 100 trees"

NODE_BITS = 64
"""A forest's size is counted as a 32-bit threshold, a feature and a child for each node."""


class Result(NamedTuple):
    score: float
    passes: float
    prototypes: float
    bits: float
    seconds: float


def folds(name: str, root: Path) -> Iterator[tuple[Settings, Dataset, Dataset]]:
    source, held, options = SETS[name]
    data = hdcgen.load(root / source)
    settings = settings_of(Settings(**options), data)
    if "test" in held:
        yield settings, data, hdcgen.load(root / held["test"], like=data)
        return
    for fold in Study.create(settings, data, None, Protocol(**held)).folds:
        yield settings, data.take(fold.train), data.take(fold.held)


def a_tenth(labels: Array) -> Array:
    """Every tenth label of each class; -1 for the others."""
    kept = np.full(len(labels), -1)
    for label in np.unique(labels):
        kept[np.flatnonzero(labels == label)[::10]] = label
    return kept


def on_chip(
    memory: AssociativeMemory, queries: Queries, labels: Array, settings: Settings
) -> AssociativeMemory:
    """What a core learns from one pass in the default order, with no bundle to start from."""
    name = str(settings.rule)
    examples = Lessons(queries, labels, settings, RULES[name].tuning(settings, queries.width))
    learner = examples.learner(memory)
    learner.run(chip.on_chip(name).step, examples.order(), labels)
    return learner.memory(passes=1)


def trial(settings: Settings, train: Dataset, test: Dataset) -> dict[str, Result]:
    classes, labels = np.unique(np.asarray(train.y), return_inverse=True)
    model, symbols = training.prepare(settings, train.x, labels, list(classes), train.about)
    both = (symbols, model.symbols(test.x))
    encoded = {kind: [model.encoder.queries(s, kind) for s in both] for kind in (True, False)}
    results = {}
    for name, options in VARIANTS.items():
        chosen = replace(model.settings, rule=name.split()[0].strip(","), **options)
        binary = chosen.vectors == "binary"
        known = a_tenth(labels) if "tenth" in name else labels
        (queries, held) = encoded[binary]
        began = time.process_time()
        blank = replace(model.memory, binary=binary)
        rule = on_chip if "core" in name else RULES[str(chosen.rule)]
        memory = rule(blank, queries, known, chosen)
        seconds = time.process_time() - began
        score = balanced_accuracy_score(test.y, classes[memory.decide(memory.distances(held))])
        results[name] = Result(score, memory.passes, memory.slots, memory.bits, seconds)
    features, unseen = (gather(each.x, model.features) for each in (train, test))
    began = time.process_time()
    forest = RandomForestClassifier(100, random_state=0).fit(features, labels)
    seconds = time.process_time() - began
    score = balanced_accuracy_score(test.y, classes[forest.predict(unseen)])
    nodes = sum(tree.tree_.node_count for tree in forest.estimators_)
    return {**results, FOREST: Result(score, np.nan, np.nan, nodes * NODE_BITS, seconds)}


def row(variant: str, trials: dict[str, list[dict[str, Result]]]) -> list[str]:
    """The score on each set and their mean, then the cost on the last set."""
    means = [Result(*np.mean([fold[variant] for fold in each], axis=0)) for each in trials.values()]
    scores = [mean.score for mean in means]
    last = means[-1]
    counts = (last.passes, last.prototypes, last.bits / 1000)
    return [
        variant,
        *(f"{100 * score:.1f}" for score in scores),
        f"**{100 * np.mean(scores):.1f}**",
        *("" if np.isnan(count) else f"{count:,.0f}" for count in counts),
        f"{last.seconds:.1f}",
    ]


def main() -> None:
    logging.disable(logging.WARNING)
    root = Path(os.environ["HDCGEN_DATA"])
    names = sys.argv[1:] or list(SETS)
    trials = {name: [trial(*fold) for fold in folds(name, root)] for name in names}
    header = ["`--rule`", *names, "Mean", "Passes", "Prototypes", "kbit", "Seconds"]
    table(header, (row(variant, trials) for variant in (*VARIANTS, FOREST)))


if __name__ == "__main__":
    main()
