"""Starting centres: random ones (HDCluster), or groups by distance from one sample (Ge, ch. 6)."""

from collections.abc import Callable

import numpy as np

from ..errors import InputError
from ..samples import Array
from ..vectors.algebra import bipolar
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries
from ..vectors.sequence import random_bits
from .iterate import bundle_members

CANDIDATES = 10
"""How many samples are tried as the starting sample."""


def random(queries: Queries, count: int, seed: int) -> AssociativeMemory:
    """Random vectors. Some may never draw a sample."""
    return memory_of(bipolar(random_bits(seed, "centres", count, queries.width)), queries.binary)


def kmeans(queries: Queries, count: int, seed: int) -> AssociativeMemory:
    """k-means on the distances from the starting sample."""
    from sklearn.cluster import KMeans

    def group(distances: Array) -> Array:
        fitted = KMeans(min(count, len(np.unique(distances))), n_init=1, random_state=seed)
        return np.asarray(fitted.fit_predict(distances[:, None]))

    return _tightest(queries, _groupings(queries, seed, group))


def bin_width(queries: Queries, count: int, seed: int) -> AssociativeMemory:
    """Bins of equal width over the distances from the starting sample."""

    def group(distances: Array) -> Array:
        # Its distance from itself says nothing of the data, and would stretch the first bin.
        edges = np.linspace(np.sort(distances)[:2].max(), distances.max(), count + 1)
        return np.digitize(distances, edges[1:-1])

    groupings = _groupings(queries, seed, group)
    filled = [len(np.unique(bins)) for bins in groupings]
    if max(filled) < count:
        raise InputError(
            f"--method bin-width leaves {count - max(filled)} of {count} bins empty; "
            "use --method bin-height or kmeans, or fewer --clusters"
        )
    return _tightest(queries, [g for g, n in zip(groupings, filled, strict=True) if n == count])


def bin_height(queries: Queries, count: int, seed: int) -> AssociativeMemory:
    """Bins of equal count, to within one, in order of distance from the starting sample."""

    def group(distances: Array) -> Array:
        return distances.argsort(kind="stable").argsort() * count // len(distances)

    return _tightest(queries, _groupings(queries, seed, group))


def _groupings(queries: Queries, seed: int, group: Callable[[Array], Array]) -> list[Array]:
    """What ``group`` makes of the distances from each candidate for the starting sample."""
    candidates = queries[draw(len(queries), CANDIDATES, seed)]
    return [group(column.astype(float)) for column in distances_to(queries, candidates).T]


def _tightest(queries: Queries, groupings: list[Array]) -> AssociativeMemory:
    """The centres that lie nearest the queries in sum.

    Clusters that are equally far from a starting sample look like one, so the choice matters.
    """
    starts = (centres_of(queries, groups) for groups in groupings)
    return min(starts, key=lambda memory: float(memory.distances(queries).min(axis=1).sum()))


def distances_to(queries: Queries, others: Queries) -> Array:
    """From each of ``queries`` (rows) to each of ``others`` (columns)."""
    memory = AssociativeMemory(others.signed(), np.arange(len(others)), others.binary)
    return memory.distances(queries)


def draw(population: int, count: int, seed: int) -> Array:
    """Up to ``count`` different rows, in ascending order, from the project's own generator."""
    keys = np.packbits(random_bits(seed, "draw", population, 32), axis=1).view(">u4")[:, 0]
    return np.sort(keys.argsort(kind="stable")[:count])


def centres_of(queries: Queries, groups: Array) -> AssociativeMemory:
    """The bundle of each group."""
    names, slots = np.unique(groups, return_inverse=True)
    blank = AssociativeMemory.blank(len(names), queries.width, queries.binary)
    return bundle_members(blank, queries, slots)


def memory_of(counters: Array, binary: bool) -> AssociativeMemory:
    """A memory in which each row of ``counters`` is a cluster."""
    return AssociativeMemory(counters.astype(np.int64), np.arange(len(counters)), binary)
