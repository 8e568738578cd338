"""The user's samples and labels as the reference takes them."""

from typing import Any

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array, Mapped, Samples, Subset

from .data.dataset import Dataset

UNLABELLED = ("-1", "-1.0", "", "?", "None", "nan", "<NA>")
"""How a label that stands for none reads as text. Only ``rule="semi"`` takes it so."""


def plain_samples(X: Any) -> Samples:
    """A loaded data set, lines of text or anything like an array."""
    if isinstance(X, Dataset):
        return X.x
    if isinstance(X, Mapped | Subset):
        return X
    return np.array(list(X), dtype=object) if is_text(X) else np.asarray(X)


def is_text(X: Any) -> bool:
    """Whether ``X`` is a flat collection of strings."""
    flat = isinstance(X, list | tuple) or getattr(X, "ndim", None) == 1
    return flat and len(X) > 0 and all(isinstance(line, str) for line in X)


def has_label(labels: Array, rule: str | None) -> Array:
    """Which samples have a label, as ``rule`` sees it."""
    if rule != "semi":
        return np.ones(len(labels), bool)
    known = np.array([str(label).strip() not in UNLABELLED for label in labels.tolist()])
    if not known.any():
        raise InputError("no sample has a label; --rule semi needs some of each class")
    return known


def class_numbers(labels: Array, classes: Any, unseen: int | None = None) -> Array:
    """Each label's position in ``classes``; for a new label ``unseen``, or an error."""
    numbers = {_key(label): number for number, label in enumerate(classes)}
    distinct, inverse = np.unique(labels, return_inverse=True)
    new = [str(label) for label in distinct if _key(label) not in numbers]
    if new and unseen is None:
        known = ", ".join(map(str, classes))
        raise InputError(f"the label {new[0]!r} is not one of the model's classes ({known})")
    positions: Array = np.array([numbers.get(_key(label), unseen) for label in distinct])[inverse]
    return positions


def _key(label: Any) -> str:
    """1, 1.0 and "1" are one label."""
    whole = isinstance(label, float | np.floating) and float(label).is_integer()
    return str(int(label) if whole else label)
