"""Estimating the number of clusters, on a seeded draw of the samples and the dimensions."""

import numpy as np

from ..samples import Array
from ..vectors.algebra import binarise, bipolar, pack
from ..vectors.queries import Queries
from ..vectors.sequence import random_bits
from .iterate import assign, iterate
from .starts import distances_to, draw, kmeans, memory_of

MOST_SAMPLES = 200
MOST_DIMENSIONS = 1024
TRIALS = 1000
MOST_CENTRES = 64
MOST_BY_SILHOUETTE = 12


def trials(queries: Queries, seed: int) -> Array:
    """Clusters in use in each trial (rows) with 1, 2, ... random centres (Ge, algorithm 1).

    A trial is one pass. Later passes seldom empty a cluster, and cost far more.
    """
    sample = _sample(queries, seed)
    shape = min(len(sample), MOST_CENTRES), sample.width
    centres = (bipolar(random_bits(seed, f"centres/{trial}", *shape)) for trial in range(TRIALS))
    return np.array([in_use(memory_of(each, sample.binary).distances(sample)) for each in centres])


def in_use(distances: Array) -> Array:
    """How many centres (columns) are some sample's nearest: of the first, the first two, ..."""
    numbers = np.arange(distances.shape[1])
    nearer = np.diff(np.minimum.accumulate(distances, axis=1), prepend=distances[:, :1]) < 0
    nearest = np.maximum.accumulate(nearer * numbers, axis=1)
    used = np.zeros((len(numbers), len(numbers)), bool)
    used[numbers, nearest] = True
    counts: Array = used.sum(axis=1)
    return counts


def modes(used: Array) -> Array:
    """For each number of centres, the most frequent number in use; among equals, the lowest."""
    return np.array([np.bincount(column).argmax() for column in used.T])


def by_modes(used: Array) -> int:
    """The most frequent of the modes."""
    return int(np.bincount(modes(used)).argmax())


def by_silhouette(queries: Queries, seed: int) -> int:
    """The number for which ``kmeans`` parts the samples best; 1 if they cannot be parted."""
    sample = _sample(queries, seed)
    scores = {}
    for count in range(2, min(len(sample) - 1, MOST_BY_SILHOUETTE) + 1):
        memory, _ = iterate(kmeans(sample, count, seed), sample)
        labels = assign(memory, sample)
        if len(np.unique(labels)) == count:
            scores[count] = silhouette(sample, labels) or 0.0
    return max(scores, key=scores.__getitem__, default=1)


def silhouette(queries: Queries, labels: Array) -> float | None:
    """Rousseeuw's, from -1 to 1, by the distance between queries."""
    from sklearn.metrics import silhouette_score

    if not 1 < len(np.unique(labels)) < len(labels):
        return None
    distances = np.maximum(distances_to(queries, queries), 0).astype(float)
    np.fill_diagonal(distances, 0)
    return float(silhouette_score(distances, labels, metric="precomputed"))


def _sample(queries: Queries, seed: int) -> Queries:
    signed = queries.signed(draw(len(queries), MOST_SAMPLES, seed))
    signed = signed[:, draw(queries.width, MOST_DIMENSIONS, seed)]
    data = pack(binarise(signed)) if queries.binary else signed
    return Queries(data, signed.shape[1], queries.binary)
