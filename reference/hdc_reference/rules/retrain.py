"""Retraining: correct the prototypes wherever they mistake a sample (BinHD, when binary)."""

from ..vectors.associative_memory import AssociativeMemory
from .engine.lessons import Lessons
from .engine.rule import RETRAINING, OnChip, Rule
from .engine.step import Correction

step = Correction()


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """Bundle, then pass over the samples until the score settles."""
    return examples.retrain(examples.seeded(memory), examples.most_passes(memory), lambda _: step)


RULE = Rule(
    learn, RETRAINING, OnChip(step, "retrain", lambda tuning: tuning.rate, bundles_first=True)
)
