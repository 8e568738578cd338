"""Clustering of queries: choose starting centres, then assign and bundle until they rest."""

from collections.abc import Callable
from typing import TypeAlias

from ..registry import Registry
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries

Method: TypeAlias = Callable[[Queries, int, int], AssociativeMemory]
"""From queries, a number of clusters and a seed, to the starting centres."""

METHODS: Registry[Method] = Registry(
    "clustering method",
    __name__,
    {
        "random": "starts:random",
        "kmeans": "starts:kmeans",
        "bin-width": "starts:bin_width",
        "bin-height": "starts:bin_height",
        "affinity": "affinity:start",
    },
)

SELF_COUNTING = ("affinity",)
"""Methods that find their own number of clusters."""

AUTO = "auto"
SILHOUETTE = "silhouette"
ESTIMATES = (AUTO, SILHOUETTE)
"""Ways to estimate the number of clusters for the other methods."""
