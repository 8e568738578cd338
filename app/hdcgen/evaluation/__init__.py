"""Training and scoring on held-out data."""

from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.metrics import accuracy_score, balanced_accuracy_score
from sklearn.model_selection import StratifiedKFold

from ..data.dataset import Dataset


def evaluate(
    classifier: Any, data: Dataset, *, test: Dataset | None = None, cv: int | str | None = None
) -> dict[str, Any]:
    """Scores of ``classifier`` trained on ``data``: on ``test``, or the mean over ``cv``'s folds."""
    pairs = [(data, test)] if test is not None else _folds(data, cv or 5)
    results = [(held.y, clone(classifier).fit(train).predict(held)) for train, held in pairs]
    return {
        "accuracy": float(np.mean([accuracy_score(*pair) for pair in results])),
        "balanced_accuracy": float(np.mean([balanced_accuracy_score(*pair) for pair in results])),
        "samples": sum(len(held) for _, held in pairs),
        "folds": len(pairs),
    }


def _folds(data: Dataset, cv: int | str) -> list[tuple[Dataset, Dataset]]:
    if cv == "seizure" and data.seizures is not None:
        fold, count = data.seizures.copy(), data.seizures.max() + 1
        background = fold < 0
        fold[background] = np.arange(background.sum()) * count // background.sum()
        splits = [(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(count)]
    else:
        splits = list(StratifiedKFold(int(cv), shuffle=True, random_state=0).split(data.y, data.y))
    return [(data.take(train), data.take(held)) for train, held in splits]
