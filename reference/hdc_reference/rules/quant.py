"""Integer counters, retrained against their projection (QuantHD; Imani et al. 2019)."""

from dataclasses import replace

import numpy as np

from ..vectors.associative_memory import AssociativeMemory
from . import retrain
from .engine.lessons import Lessons
from .engine.rule import RETRAINING, Rule
from .memories.ternary import TernaryWeights

BATCHES = 32
"""How often in a pass the counters are projected again. Just once, and the passes oscillate."""


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """The projection finds the mistakes and the counters take the corrections.

    The result searches binary queries, also where ``memory`` searched integer ones.
    """
    kind = TernaryWeights if examples.settings.projection == "ternary" else AssociativeMemory
    start = examples.seeded(memory)
    signs = examples.queries.binarised()
    learner = examples.learner(start)
    latest = kind(start.counters, start.slot_class)
    best = latest
    top = examples.score(best)
    passes = 0
    while passes < examples.most_passes(memory) and top < 1:
        passes += 1
        for rows in np.array_split(examples.order(passes), BATCHES):
            for row, distances in zip(rows, latest.distances(signs[rows]), strict=True):
                contest = learner.contest(distances, examples.labels[row])
                learner.apply(row, retrain.step(contest, examples.tuning))
            latest = replace(latest, counters=learner.memory().counters)
        if (score := examples.score(latest)) >= top:
            best = latest
            top = score
    return replace(best, passes=start.passes + passes)


RULE = Rule(learn, (*RETRAINING, "projection"), keeps_memory=False, binary_only=True)
