"""A model from vectors that were made elsewhere."""

from dataclasses import replace
from typing import Any

import numpy as np
from bitarray import bitarray

from hdc_reference import training
from hdc_reference.encoders.lookup.stored_record import StoredRecord
from hdc_reference.errors import InputError
from hdc_reference.limits import check_limit
from hdc_reference.options import Settings
from hdc_reference.quantiser import Quantiser
from hdc_reference.samples import Array
from hdc_reference.vectors.associative_memory import AssociativeMemory

from .classifier import Classifier
from .keywords import check_keywords

SETTLED = ("dim", "encoder", "features", "select", "span")
"""Model options that the vectors leave no room for."""


def from_vectors(
    items: Any,
    levels: Any,
    prototypes: Any = None,
    *,
    classes: Any = None,
    low: Any = None,
    high: Any = None,
    tie: Any = "zero",
    **options: Any,
) -> Classifier:
    """A fitted classifier that encodes records with exactly these vectors.

    ``items`` has a vector for each feature, ``levels`` one for each level and ``prototypes`` one
    for each of ``classes`` (default: 0, 1, ...). Vectors are bitarrays, or rows of 0 and 1, or of
    +1 and -1 where -1 stands for the bit 1. Without ``prototypes``, train with ``partial_fit``.

    Values from ``low`` to ``high`` (numbers, or one a feature) go to the nearest level; without
    them, a value is the level's number. ``tie`` is what a draw among an even number of features
    gives: ``"zero"``, ``"one"`` or a vector. ``options`` are further model options, as ``rule``.
    """
    check_keywords(from_vectors, options, Settings)
    if settled := [name for name in SETTLED if name in options]:
        raise InputError(f"{settled[0]} is settled by the stored vectors; leave it out")
    items = _bits(items, "items", "features")
    features, dim = items.shape
    check_limit("dimensions", dim, "items")
    levels = _bits(levels, "levels", "levels", dim)
    if prototypes is not None:
        prototypes = _bits(prototypes, "prototypes", "classes", dim)
    names = _class_names(classes, prototypes)
    encoder = StoredRecord.of(items, levels, _draw(tie, dim))

    # The blank model's own encoder is dropped, and with two levels any dimensions do for it.
    settings = Settings(dim=dim, levels=2, features="none", tie=encoder.tie, **options)
    blank = training.blank(replace(settings, positive=None), features, len(names))
    memory = blank.memory
    if prototypes is not None:
        memory = replace(memory, counters=AssociativeMemory.from_prototypes(prototypes).counters)
    model = replace(
        blank,
        settings=replace(blank.settings, levels=len(levels), positive=settings.positive),
        quantiser=_quantiser(low, high, features, len(levels)),
        encoder=encoder,
        memory=memory,
        classes=names,
        positive=training.positive_class(names, settings.positive),
        trained=prototypes is not None,
    )
    return Classifier.from_model(model)


def _bits(vectors: Any, name: str, counts: str, dim: int | None = None) -> Array:
    """A copy of ``vectors`` as rows of bits. ``counts`` names the limit on their number."""
    array = _numbers(vectors, name)
    if array.ndim != 2:
        raise InputError(f"{name} takes one vector a row, not an array of shape {array.shape}")
    if dim is not None and array.shape[1] != dim:
        raise InputError(f"{name} has {array.shape[1]:,} dimensions, but items has {dim:,}")
    check_limit(counts, len(array), name)
    if np.isin(array, (0, 1)).all():
        return array.astype(np.uint8)
    if np.isin(array, (-1, 1)).all():
        return (array < 0).astype(np.uint8)
    raise InputError(f"{name} must hold only 0 and 1, or only +1 and -1; binarise it first")


def _numbers(values: Any, name: str) -> Array:
    try:
        array = np.asarray(_plain(values))
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be an array of real numbers")
    return array


def _plain(values: Any) -> Any:
    """numpy would read a bitarray's bytes, and cannot read a tensor on a GPU or with gradients."""
    if isinstance(values, bitarray):
        return np.frombuffer(values.unpack(), np.uint8)
    if isinstance(values, list | tuple):
        return [_plain(each) for each in values]
    return values.detach().cpu().numpy() if hasattr(values, "detach") else values


def _draw(tie: Any, dim: int) -> Array:
    if not isinstance(tie, str):
        return _bits(_numbers(tie, "tie").reshape(1, -1), "tie", "features", dim).ravel()
    if tie not in ("zero", "one"):
        raise InputError(f"tie cannot be {tie!r}; give 'zero', 'one' or the tie vector itself")
    return np.full(dim, tie == "one", np.uint8)


def _class_names(classes: Any, prototypes: Array | None) -> tuple[Any, ...]:
    if classes is None:
        if prototypes is None:
            raise InputError("give prototypes, or the classes to train")
        return tuple(range(len(prototypes)))
    if np.ndim(classes) != 1:
        raise InputError(f"classes takes a list of labels, not {classes!r}")
    names = tuple(np.asarray(classes).tolist())
    check_limit("classes", len(names), "classes")
    if len(set(names)) < len(names):
        raise InputError("classes has a label twice; give one prototype a class")
    if prototypes is not None and len(names) != len(prototypes):
        raise InputError(f"there are {len(names)} classes for {len(prototypes)} prototypes")
    return names


def _quantiser(low: Any, high: Any, features: int, levels: int) -> Quantiser:
    if low is None and high is None:
        return Quantiser.identity(features, levels)
    if low is None or high is None:
        raise InputError("give both low and high, or neither if the values are level numbers")
    ends = [_numbers(end, name) for end, name in ((low, "low"), (high, "high"))]
    if any(end.shape not in ((), (features,)) for end in ends):
        raise InputError(f"low and high each take a number, or one for each of {features} features")
    bottom = np.full(features, ends[0], float)
    top = np.full(features, ends[1], float)
    if not (np.isfinite(bottom) & np.isfinite(top) & (bottom <= top)).all():
        raise InputError("low and high must be finite, and low no more than high")
    return Quantiser(bottom, top, levels)
