"""A memory with room for more centroids."""

from dataclasses import dataclass

import numpy as np

from ...samples import Array
from ...storage.codec import stored
from ...vectors.associative_memory import AssociativeMemory
from ...vectors.queries import Queries


@stored("growing-memory")
@dataclass(frozen=True, eq=False)
class GrowingMemory(AssociativeMemory):
    """Every class has the same number of slots, and an empty one is as far away as can be.

    No class can take another's slots, so a rare one always has room.
    """

    skips_empty = True

    @classmethod
    def of(cls, memory: AssociativeMemory, centroids: int) -> "GrowingMemory":
        """``memory`` with ``centroids`` slots a class, or as many as its largest class has."""
        each = max(centroids, int(np.bincount(memory.slot_class).max()))
        counters = np.zeros((memory.classes, each, memory.width), np.int64)
        for label in range(memory.classes):
            own = memory.counters[memory.slot_class == label]
            counters[label, : len(own)] = own
        slot_class = np.arange(memory.classes).repeat(each)
        return cls(
            counters.reshape(-1, memory.width), slot_class, memory.binary, passes=memory.passes
        )

    @property
    def kept(self) -> Array:
        """The slots in use, and the first of a class that has none."""
        used = ~self.empty.reshape(self.classes, -1)
        used[:, 0] |= ~used.any(axis=1)
        return np.flatnonzero(used)

    def trainable(self) -> AssociativeMemory:
        """Only the ``kept`` slots."""
        kept = self.kept
        return AssociativeMemory(
            self.counters[kept], self.slot_class[kept], self.binary, passes=self.passes
        )

    def distances(self, queries: Queries) -> Array:
        return np.where(self.empty, self.farthest, super().distances(queries))
