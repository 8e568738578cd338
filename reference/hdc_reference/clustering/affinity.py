"""Starting centres by affinity propagation (Frey and Dueck) on the similarity of every pair."""

import warnings

import numpy as np

from ..errors import InputError
from ..samples import Array
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries
from .starts import centres_of, distances_to

MOST_SAMPLES = 10_000
"""It holds five N x N matrices: 4 GB at this size."""

ATTEMPTS = ((0.5, 200), (0.9, 1000))
"""Damping and iterations: the usual, and then what calms the swings that equal samples cause."""


def start(queries: Queries, count: int, seed: int) -> AssociativeMemory:
    """The bundle of each exemplar's group. ``count`` plays no part."""
    if len(queries) > MOST_SAMPLES:
        raise InputError(
            f"--method affinity compares every pair, so its limit is {MOST_SAMPLES:,} samples, "
            f"not {len(queries):,}; use --method kmeans"
        )
    groups = propagate(distances_to(queries, queries), seed)
    if groups is None:
        raise InputError(
            "affinity propagation does not settle on this data; try another --seed or --method"
        )
    return centres_of(queries, groups)


def propagate(distances: Array, seed: int) -> Array | None:
    """Each sample's group, with the median as every preference; ``None`` if it never settles."""
    from sklearn.cluster import affinity_propagation
    from sklearn.exceptions import ConvergenceWarning

    similarity = -distances.astype(float)
    for damping, iterations in ATTEMPTS:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "All samples have mutually equal")
            warnings.simplefilter("error", ConvergenceWarning)
            try:
                _, groups = affinity_propagation(
                    similarity, damping=damping, max_iter=iterations, random_state=seed
                )
            except ConvergenceWarning:
                continue
        return np.asarray(groups)
    return None
