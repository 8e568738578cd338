"""Several centroids for a class with several patterns (Pale et al. 2022)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..samples import Array
from ..vectors.associative_memory import AssociativeMemory
from . import retrain
from .engine.lessons import Lessons
from .engine.rule import RETRAINING, OnChip, Rule, Stage
from .engine.step import Contest, Tuning, Updates
from .memories.growing import GrowingMemory

STEP = 0.1
"""The share of the grown centroids that one step of reduction takes away."""

TOLERANCE = 0.03
"""How far reduction may lower the training score."""


def step(contest: Contest, tuning: Tuning) -> Updates:
    """A mistaken sample starts a centroid if its class has room; any other joins its nearest."""
    starts = contest.spare if contest.wrong else None
    return [(contest.own if starts is None else starts, 1)]


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """Grow in one pass, reduce, and retrain if passes are asked for.

    A trained memory is not reduced: new samples cannot say which old centroids matter.
    """
    kept = next(steps := stages(memory, examples))
    if memory.empty.all():
        floor = examples.score(kept.memory) - TOLERANCE
        for smaller in steps:
            if examples.score(smaller.memory) < floor:
                break
            kept = smaller
    return examples.retrain(kept.memory, examples.settings.passes or 0, lambda _: retrain.step)


def stages(memory: AssociativeMemory, examples: Lessons) -> Iterator[Stage]:
    """The centroids as they grow in one pass, then after each step down to one a class."""
    roomy = GrowingMemory.of(memory, examples.settings.centroids)
    learner = examples.learner(roomy)
    joined = Counter(slot for ((slot, _),) in learner.run(step, examples.order(), examples.labels))
    roomy = replace(roomy, counters=learner.memory().counters, passes=memory.passes + 1)
    memory = roomy.trainable()
    uses = np.array([joined[slot] for slot in roomy.kept])
    yield Stage(memory, uses)
    count = max(1, round(STEP * memory.slots))
    while examples.settings.reduce != "none" and memory.slots > memory.classes:
        for _ in range(min(count, memory.slots - memory.classes)):
            memory, uses = _without_least_used(memory, uses, examples)
        yield Stage(memory, uses)


def _without_least_used(
    memory: AssociativeMemory, uses: Array, examples: Lessons
) -> tuple[AssociativeMemory, Array]:
    """One centroid fewer. A class keeps its last."""
    shared = np.flatnonzero(np.bincount(memory.slot_class)[memory.slot_class] > 1)
    gone = shared[uses[shared].argmin()]
    counters, slot_class, left = (
        np.delete(each, gone, axis=0) for each in (memory.counters, memory.slot_class, uses)
    )
    if examples.settings.reduce == "merge":
        kin = np.flatnonzero(slot_class == memory.slot_class[gone])
        nearest = kin[((counters[kin] < 0) != (memory.counters[gone] < 0)).sum(axis=1).argmin()]
        counters[nearest] += memory.counters[gone]
        left[nearest] += uses[gone]
        if memory.binary:
            counters[nearest] = counters[nearest].clip(*examples.tuning.limits)
    return replace(memory, counters=counters, slot_class=slot_class), left


RULE = Rule(
    learn,
    (*RETRAINING, "centroids", "reduce"),
    OnChip(step, "multicentroid", grows=True),
    keeps_memory=False,
    stages=stages,
)
