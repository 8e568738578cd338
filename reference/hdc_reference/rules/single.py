"""Single-pass training: a prototype is the bundle of its class's queries."""

from ..vectors.associative_memory import AssociativeMemory
from .engine.lessons import Lessons, settled_anew
from .engine.rule import OnChip, Rule
from .engine.step import Contest, Tuning, Updates


def step(contest: Contest, tuning: Tuning) -> Updates:
    return [(contest.own, 1)]


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """Add every query once, in the order given, to the nearest slot of its class."""
    learner = examples.learner(memory)
    if memory.slots > memory.classes:
        learner.run(step, examples.rows, examples.labels)
    else:
        for rows in examples.members:
            learner.bundle(memory.slot_class.tolist().index(examples.labels[rows[0]]), rows)
    return settled_anew(memory, learner.memory(passes=1))


RULE = Rule(learn, (), OnChip(step, "single"), plain_sum=True)
