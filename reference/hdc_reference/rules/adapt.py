"""Retraining at a rate that adapts (AdaptHD; Imani et al. 2019)."""

import math
from statistics import fmean

from ..vectors.associative_memory import AssociativeMemory
from .engine.lessons import PATIENCE, Lessons
from .engine.rule import RETRAINING, Rule
from .engine.step import Contest, Step, Tuning, Updates

LEVELS = 5
"""The weight runs from ``rate`` to this many times ``rate``."""

WIDE_GAP = 0.02
"""A sample that loses by this share of the dimensions gets the highest weight."""


def step_for(kind: str, errors: list[float]) -> Step:
    """The step of a pass, after passes with the error rates ``errors``."""
    recent = min(1, fmean(errors[-PATIENCE:]) / errors[0]) if errors[0] else 0

    def step(contest: Contest, tuning: Tuning) -> Updates:
        if not contest.wrong:
            return []
        gap = min(1, -contest.lead / (WIDE_GAP * tuning.width))
        need = {"errors": recent, "gap": gap, "both": (recent + gap) / 2}[kind]
        weight = tuning.rate * max(1, math.ceil(LEVELS * need))
        return tuning.correction(contest, weight, weight)

    return step


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    kind = examples.settings.adapt
    passes = examples.most_passes(memory)
    return examples.retrain(examples.seeded(memory), passes, lambda errors: step_for(kind, errors))


RULE = Rule(learn, (*RETRAINING, "adapt"))
