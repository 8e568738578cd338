"""Prototypes by gradient descent (after LeHDC; Duan et al. 2022)."""

import math
from dataclasses import replace

import numpy as np

from ..descent import prototypes, weights
from ..descent.passes import Passes
from ..samples import Array
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.few_bit_memory import FewBitMemory
from . import margin
from .engine.lessons import Lessons
from .engine.rule import Rule

PASSES = 60
STEPS = 4000
"""Where the user does not say: this many passes, or as many as make this many steps."""


def learn(memory: AssociativeMemory, examples: Lessons) -> AssociativeMemory:
    """Descend from a blank memory. One that is trained already carries on as ``margin`` does.

    Descent needs all classes side by side, and would forget those that new samples lack.
    """
    settings = examples.settings
    rows = examples.rows
    if not memory.empty.all() or len(examples.members) < 2 or settings.passes == 0:
        return margin.learn(memory, examples)
    present = np.unique(examples.labels[rows])
    passes = Passes.of(examples.labels, settings)
    count = settings.passes or min(PASSES, -(-STEPS // passes.steps))
    counters = memory.counters.copy()
    slots = [memory.slot_class.tolist().index(c) for c in present]
    if isinstance(memory, FewBitMemory):
        real = weights.descend(examples.queries, passes, count, memory.prototype_bits)
        counters[slots] = _clear_of_edges(real, memory)
    else:
        signs, sureness = prototypes.descend(examples.queries, passes, count)
        # The more samples stand behind a bit and the surer it is, the more corrections it resists.
        strength = min(4 * math.sqrt(len(rows) / len(present)), examples.tuning.limits[1])
        counters[slots] = signs * np.ceil(strength * (0.1 + 0.9 * sureness.astype(float)) - 1e-9)
    return replace(memory, counters=counters, passes=memory.passes + count)


def _clear_of_edges(real: Array, memory: FewBitMemory) -> Array:
    """Counters for weights from -1 to 1. Descent leaves many a weight on the edge between two
    steps, where one correction would tip it, so each moves halfway to the middle of its step.
    """
    exact = np.floor(real * memory.reach).clip(-memory.reach, memory.reach - 1).astype(np.int64)
    counters: Array = (exact + memory.with_weights(exact >> memory.shift).counters) >> 1
    return counters


RULE = Rule(learn, on_chip=margin.RULE.on_chip, takes_integers=False)
