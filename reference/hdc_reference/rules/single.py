"""Single-pass training: a prototype is the bundle of its class's queries."""

from dataclasses import replace

import numpy as np

from ..options import Settings
from ..samples import Array, batches
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries


def train(
    memory: AssociativeMemory, queries: Queries, labels: Array, settings: Settings
) -> AssociativeMemory:
    """Add every query to the first slot of its class."""
    counters = memory.counters.copy()
    for label in np.unique(labels):
        slot = np.flatnonzero(memory.slot_class == label)[0]
        for rows in batches(np.flatnonzero(labels == label), queries.width):
            counters[slot] += queries.signed(rows).sum(axis=0, dtype=np.int64)
    return replace(memory, counters=counters)
