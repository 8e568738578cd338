"""Retraining that also corrects a narrow win, which leaves room for samples not yet seen."""

from ..vectors.associative_memory import AssociativeMemory
from .engine.lessons import Lessons
from .engine.rule import OnChip, Rule
from .engine.step import Correction

step = Correction(narrow_wins=True)


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """Bundle, then pass over the samples until the score settles."""
    return examples.retrain(examples.seeded(memory), examples.most_passes(memory), lambda _: step)


RULE = Rule(learn, on_chip=OnChip(step, "margin", lambda tuning: tuning.rate, bundles_first=True))
