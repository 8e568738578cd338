"""Assign each query to its nearest centre, bundle again, and repeat."""

from dataclasses import replace

import numpy as np

from ..samples import Array, batches
from ..vectors.algebra import cosine
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries

SETTLED = 0.01
"""A centre is at rest once a pass moves it by less: a share of its bits, or 1 - cosine.

This default is the dissertation's."""

MOST_PASSES = 300


def assign(memory: AssociativeMemory, queries: Queries) -> Array:
    """Each query's nearest slot; among equals, the lowest."""
    slots: Array = memory.distances(queries).argmin(axis=1)
    return slots


def bundle_members(memory: AssociativeMemory, queries: Queries, slots: Array) -> AssociativeMemory:
    """Each slot's counters become the sum of its members. A slot with none keeps its own."""
    counters = memory.counters.copy()
    for slot in np.unique(slots):
        counters[slot] = 0
        for rows in batches(np.flatnonzero(slots == slot), queries.width):
            counters[slot] += queries.signed(rows).sum(axis=0, dtype=np.int64)
    return replace(memory, counters=counters)


def assign_and_bundle(
    memory: AssociativeMemory, queries: Queries
) -> tuple[AssociativeMemory, Array]:
    """One pass, as a chip makes it: the new memory, and the slot that each query joined.

    The centres stay fixed during the pass. Counters start from zero, and afterwards their sign
    bits are the new centres, so a draw gives 0. An empty cluster keeps its centre.
    """
    slots = assign(memory, queries)
    return bundle_members(memory, queries, slots), slots


def movement(before: AssociativeMemory, after: AssociativeMemory) -> float:
    """How far the most restless centre moved, on the scale of ``SETTLED``."""
    if before.binary:
        return float((before.prototypes != after.prototypes).mean(axis=1).max())
    moved = (before.counters != after.counters).any(axis=1)
    alike = cosine(before.counters[moved], after.counters[moved]).diagonal()
    return float(1 - alike.min(initial=1))


def iterate(
    memory: AssociativeMemory, queries: Queries, passes: int = MOST_PASSES, settled: float = SETTLED
) -> tuple[AssociativeMemory, int]:
    """The memory once every centre is at rest, or after ``passes``; and the passes made."""
    for done in range(1, passes + 1):
        before = memory
        memory, _ = assign_and_bundle(memory, queries)
        if movement(before, memory) < settled:
            return memory, done
    return memory, passes
