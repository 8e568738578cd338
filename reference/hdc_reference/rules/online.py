"""One pass in which a sample counts for as much as it is new (OnlineHD, as Pale et al. use it)."""

from ..vectors.associative_memory import AssociativeMemory
from .engine.lessons import Lessons
from .engine.rule import OnChip, Rule
from .engine.step import Contest, Tuning, Updates


def step(contest: Contest, tuning: Tuning) -> Updates:
    novelty = int(contest.own_distance) >> tuning.shift
    if not contest.wrong:
        return [(contest.own, novelty)]
    likeness = int(tuning.width - contest.rival_distance) >> tuning.shift
    return tuning.correction(contest, novelty, novelty if tuning.equal_weights else likeness)


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    learner = examples.learner(memory)
    learner.run(step, examples.order(), examples.labels)
    return learner.memory(passes=1)


# Subtracting by likeness takes away more than is added, which ruins classes whose queries are much
# alike. So the rule subtracts only if asked to.
RULE = Rule(
    learn,
    ("order", "subtract", "equal_weights"),
    OnChip(step, "online", lambda tuning: tuning.width >> tuning.shift),
    subtracts=False,
)
