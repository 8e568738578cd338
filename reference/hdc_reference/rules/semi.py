"""Self-training on samples without labels (SemiHD; Imani et al. 2019)."""

import logging
import math
from dataclasses import replace

import numpy as np

from ..samples import Array
from ..vectors.associative_memory import AssociativeMemory
from . import margin
from .engine.lessons import SETTLED, Lessons
from .engine.rule import Rule

logger = logging.getLogger(__name__)

SHARE = 0.05
"""The share of the unlabelled samples that a round labels."""


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """Train as ``margin`` does. Then, round by round, label the surest samples and train again.

    It stops when none are left, or a round changes the verdict on under 0.1% of them.
    """
    queries = examples.queries
    labels = examples.labels.copy()
    unlabelled = np.flatnonzero(labels < 0)
    passes = examples.most_passes(memory)
    if not len(unlabelled):
        logger.warning("--rule semi found no unlabelled samples, so it trains as margin does")
    latest = margin.learn(memory, examples)
    verdicts = np.full(len(unlabelled), -1)
    while (waiting := np.flatnonzero(labels[unlabelled] < 0)).size:
        distances = latest.class_distances(latest.distances(queries[unlabelled]), memory.classes)
        before = verdicts
        verdicts = distances.argmin(axis=1)
        if np.mean(before != verdicts) < SETTLED:
            break
        chosen = waiting[_surest(distances[waiting], math.ceil(SHARE * len(unlabelled)))]
        labels[unlabelled[chosen]] = verdicts[chosen]
        wider = Lessons(queries, labels, examples.settings, examples.tuning)
        start = wider.seeded(replace(memory, passes=latest.passes))
        latest = wider.retrain(start, passes, lambda _: margin.step)
    return latest


def _surest(distances: Array, count: int) -> Array:
    """The rows whose nearest class leads by most, each class in proportion to its rows.

    Taken over all classes at once, the easiest class would get every label.
    """
    nearest, second = np.partition(distances, 1, axis=1)[:, :2].T
    verdicts = distances.argmin(axis=1)
    ranks = np.empty(len(distances))
    for label in np.unique(verdicts):
        own = np.flatnonzero(verdicts == label)
        surest_first = own[np.argsort((nearest - second)[own], kind="stable")]
        ranks[surest_first] = np.arange(len(own)) / len(own)
    return np.argsort(ranks, kind="stable")[:count]


RULE = Rule(learn, takes_unlabelled=True)
