"""How many clusters there are, by how many random centres find members (Ge, algorithm 1)."""

import logging

import numpy as np

from ..samples import Array
from ..vectors.algebra import binarise, bipolar, pack
from ..vectors.queries import Queries
from ..vectors.sequence import random_bits
from .iterate import assign, iterate
from .starts import draw, memory_of

log = logging.getLogger(__name__)

TRIALS = 25
MOST_CENTRES = 64
MOST_SAMPLES = 200
MOST_DIMENSIONS = 1024
"""Which random centre wins depends on the shares of dimensions that differ, not on their number."""


def trials(queries: Queries, seed: int) -> Array:
    """Clusters in use in each trial (rows), starting from 1, 2, ... random centres (columns)."""
    signed = queries.signed(draw(len(queries), MOST_SAMPLES, seed))
    signed = signed[:, draw(queries.width, MOST_DIMENSIONS, seed)]
    data = pack(binarise(signed)) if queries.binary else signed
    sample = Queries(data, signed.shape[1], queries.binary)
    shape = min(len(sample), MOST_CENTRES), sample.width
    rows = []
    for trial in range(TRIALS):
        log.info("counting clusters: trial %d of %d", trial + 1, TRIALS)
        rows.append(in_use(sample, bipolar(random_bits(seed, f"centres/{trial}", *shape))))
    return np.array(rows)


def in_use(queries: Queries, centres: Array) -> list[int]:
    """Clusters in use after iterating from the first centre, from the first two, and so on.

    A centre that draws no sample in the first pass is left out. Most further centres draw none,
    and so need no run of their own.
    """
    distances = memory_of(centres, queries.binary).distances(queries)
    counts = [1]
    for newest in range(1, len(centres)):
        drawn = np.unique(distances[:, : newest + 1].argmin(axis=1))
        if drawn[-1] == newest:
            memory, _ = iterate(memory_of(centres[drawn], queries.binary), queries)
            counts.append(len(np.unique(assign(memory, queries))))
        else:
            counts.append(counts[-1])
    return counts


def modes(used: Array) -> Array:
    """For each number of centres, the most frequent number in use; among equals, the lowest."""
    return np.array([np.bincount(column).argmax() for column in used.T])


def estimate(used: Array) -> int:
    """The most frequent of the modes."""
    return int(np.bincount(modes(used)).argmax())
