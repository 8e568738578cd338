"""How good a clustering is."""

from typing import Any

import numpy as np
from sklearn.metrics import adjusted_rand_score
from sklearn.metrics.cluster import contingency_matrix

from hdc_reference.samples import Array


def purity(classes: Array, labels: Array) -> float:
    """The share of samples that are of their cluster's most frequent class."""
    return float(contingency_matrix(classes, labels).max(axis=0).sum() / len(labels))


def scores(classes: Array | None, labels: Array) -> dict[str, Any]:
    """Purity rises with the number of clusters, so it never comes without the other two."""
    found: dict[str, Any] = {"clusters": len(np.unique(labels))}
    if classes is not None:
        found["purity"] = purity(classes, labels)
        found["adjusted_rand"] = float(adjusted_rand_score(classes, labels))
    return found


def heading(key: str) -> str:
    return key.replace("_", " ").replace("rand", "Rand")


def tabulate(rows: list[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    """Rows of scores as a header and cells."""
    return [heading(key) for key in rows[0]], [list(row.values()) for row in rows]
