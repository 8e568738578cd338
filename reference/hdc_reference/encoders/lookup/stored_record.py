"""Record encoding with the user's own vectors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...options import Settings
from ...samples import Array
from ...storage.codec import stored
from ..base import Source
from .base import BY_VALUE, Lookup, Term


@stored("stored-record")
@dataclass(frozen=True, eq=False)
class StoredRecord(Lookup):
    """``[item_vectors[i] ^ level_vectors[x_i] over features]``; a draw gives ``draw``'s bit."""

    item_vectors: Array
    level_vectors: Array
    draw: Array

    @classmethod
    def create(cls, settings: Settings, source: Source) -> "StoredRecord":
        raise InputError("stored vectors come from no seed; give them to hdcgen.from_vectors")

    @classmethod
    def of(cls, items: Array, levels: Array, draw: Array) -> "StoredRecord":
        """From binary vectors of one length. A constant ``draw`` costs the hardware no vote."""
        tie = "one" if draw.all() else "vector" if draw.any() else "zero"
        return cls(len(items), len(levels), len(draw), 0, tie, items, levels, draw)

    @cached_property
    def tie_vector(self) -> Array:
        return self.draw

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        still = np.zeros(self.count, int)
        return (
            Term(self.item_vectors, np.arange(self.count), still),
            Term(self.level_vectors, BY_VALUE, still),
        )
