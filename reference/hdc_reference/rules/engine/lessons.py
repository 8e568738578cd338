"""The labelled samples that a rule learns from, and passes over them."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...options import Settings
from ...samples import Array
from ...vectors.associative_memory import AssociativeMemory
from ...vectors.queries import Queries
from ...vectors.sequence import random_order
from .few_bit_learner import learner_for
from .kernel import quickest_learner
from .learner import Learner
from .step import Step, Tuning

logger = logging.getLogger(__name__)

PASSES = 30
SETTLED = 0.001
PATIENCE = 3
"""Retraining stops when this many passes have not raised the score by that much."""


class Lessons:
    """A training set: ``queries`` with their class numbers.

    Those with the label -1 are in no pass or score.
    """

    def __init__(
        self, queries: Queries, labels: Array, settings: Settings, tuning: Tuning | None = None
    ) -> None:
        self.queries = queries
        self.labels = labels
        self.settings = settings
        self.tuning = tuning or Tuning.of(settings, queries.width)
        self.rows = np.flatnonzero(labels >= 0)
        self.members = [np.flatnonzero(labels == label) for label in np.unique(labels[self.rows])]

    def learner(self, memory: AssociativeMemory) -> Learner:
        return learner_for(memory, self.queries, self.tuning)

    def order(self, number: int = 0) -> Array:
        """The rows of pass ``number``. Every labelled sample is among them at least once."""
        rows = self.rows
        if self.settings.order == "given":
            return rows
        if self.settings.order == "balanced":
            # One huge class among many would otherwise multiply the length of a pass.
            most = min(max(map(len, self.members)), 2 * len(rows) // len(self.members))
            rows = np.concatenate(
                [
                    np.resize(self._shuffled(own, number), max(most, len(own)))
                    for own in self.members
                ]
            )
        return self._shuffled(rows, number)

    def share(self, marked: Array) -> float:
        """The share of samples that are ``marked``; under a balanced order, its mean by class."""
        groups = self.members if self.settings.order == "balanced" else [self.rows]
        return float(np.mean([marked[group].mean() for group in groups]))

    def score(self, memory: AssociativeMemory) -> float:
        """The accuracy on these samples, balanced if the order is."""
        return self.share(memory.decide(memory.distances(self.queries)) == self.labels)

    def most_passes(self, memory: AssociativeMemory) -> int:
        """More than one pass over new samples alone would make a trained memory forget the old."""
        default = PASSES if memory.empty.all() else 1
        return default if self.settings.passes is None else self.settings.passes

    def seeded(self, memory: AssociativeMemory) -> AssociativeMemory:
        """``memory`` with each class that it has not met yet bundled into its first slot."""
        learner = self.learner(memory)
        rows = self.order()
        empty = memory.empty
        new = [c for c in np.unique(self.labels[rows]) if empty[memory.slot_class == c].all()]
        for label in new:
            learner.bundle(
                int(np.argmax(memory.slot_class == label)), rows[self.labels[rows] == label]
            )
        return settled_anew(memory, learner.memory(passes=int(bool(new))))

    def retrain(
        self, memory: AssociativeMemory, passes: int, step_for: Callable[[list[float]], Step]
    ) -> AssociativeMemory:
        """Up to ``passes`` passes, of which the best is kept; among equals, the latest.

        ``step_for`` gives a pass's step, from the error rates so far. A pass is judged by the share
        of samples that it is right about, and then by the share that needed no update.
        """
        if not passes:
            return memory
        learner = quickest_learner(memory, self.queries, self.tuning)
        best = memory
        scores = [self.share(learner.decide() == self.labels)]
        calm = [0.0]
        for number in range(1, passes + 1):
            step = step_for([1 - score for score in scores])
            rows = self.order(number)
            calm.append((len(rows) - learner.correct(step, rows, self.labels)) / len(rows))
            scores.append(self.share(learner.decide() == self.labels))
            logger.info("pass %d: training score %.4f", number, scores[-1])
            if scores[-1] >= max(scores):
                best = learner.memory()
            if calm[-1] == 1 or (_stalled(scores) and _stalled(calm)):
                break
        return replace(best, passes=memory.passes + len(scores) - 1)

    def _shuffled(self, rows: Array, number: int) -> Array:
        """numpy's shuffles may change between releases; this one cannot."""
        shuffled: Array = rows[random_order(self.settings.seed, f"pass {number}", len(rows))]
        return shuffled


def settled_anew(before: AssociativeMemory, after: AssociativeMemory) -> AssociativeMemory:
    """``after``, with the slots that were empty ``before`` made ready for searching."""
    return after.settled(np.flatnonzero(before.empty & ~after.empty))


def _stalled(scores: list[float]) -> bool:
    """Whether the last few scores brought nothing new."""
    return len(scores) > PATIENCE and max(scores[-PATIENCE:]) < max(scores[:-PATIENCE]) + SETTLED
