"""Labels and missing values, whatever file they came from."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from .dataset import Dataset
from .files import some
from .names import column_key
from .options import DataOptions, listed
from .origin import Like

log = logging.getLogger(__name__)

_WHOLE = re.compile(r"([-+]?[0-9]{1,18})(?:[.,]0{0,2}|\.0+)?")
_FRACTION = re.compile(r"-?[0-9]*\.[0-9]+")


class MissingValueError(InputError):
    """A gap that ``--if-missing`` would get past."""


def as_labels(values: Sequence[str] | Array) -> Array:
    """Labels as integers if they all are whole numbers, and else as text."""
    labels = np.asarray(values)
    if labels.dtype.kind == "f":
        whole = (labels == np.rint(labels)).all() and (np.abs(labels) < 2.0**63).all()
        return labels.astype(np.int64 if whole else str)
    if labels.dtype.kind in "biu":
        return labels
    if labels.dtype.kind == "S":
        labels = np.char.decode(labels, "utf-8", "replace")
    distinct, inverse = np.unique(labels.astype(str), return_inverse=True)
    distinct = np.char.strip(distinct)  # MATLAB pads the rows of a matrix of text
    matches = [_WHOLE.fullmatch(label) for label in distinct]
    if all(matches):
        numbers = np.array([int(match[1]) for match in matches if match], np.int64)
        if merged := _alike(distinct.tolist(), numbers.tolist()):
            log.warning(f"spellings of one number are taken as one label: {some(merged)}")
        distinct = numbers
    typed: Array = distinct[inverse]
    return typed


def note_twin_labels(data: Dataset) -> None:
    """Point out classes whose names differ only in case, spacing, punctuation or trailing zeros."""
    if data.y is None or data.y.dtype.kind != "U":
        return
    labels = sorted(set(data.y.tolist()))
    if twins := _alike(labels, list(map(loose_key, labels))):
        log.warning(f"{data.source}: labels spelt almost alike are separate classes: {some(twins)}")


def spelt_as(words: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each new word, the ``known`` one that it is but for case, spacing and punctuation.

    Words that are spelt almost alike within either list are meant to differ, and stay as they are.
    """
    own = set(words)
    others = set(known)
    twins = Counter(map(loose_key, own))
    rivals = Counter(map(loose_key, others))
    by_key = {loose_key(word): word for word in others}
    keys = {word: loose_key(word) for word in sorted(own - others) if not _FRACTION.fullmatch(word)}
    return {word: by_key[key] for word, key in keys.items() if twins[key] == rivals[key] == 1}


def with_known_labels(data: Dataset, classes: Iterable[object]) -> Dataset:
    """``data`` with its labels spelt as the training data's ``classes`` are."""
    if data.y is None or data.y.dtype.kind != "U":
        return data
    labels, codes = np.unique(data.y, return_inverse=True)
    if not (spelling := spelt_as(labels.tolist(), (c for c in classes if isinstance(c, str)))):
        return data
    pairs = some(f"{own!r} as {known!r}" for own, known in spelling.items())
    log.warning(
        f"{data.source}: labels that differ from the training data's only in punctuation, case or "
        f"spacing are taken as those: {pairs}"
    )
    return replace(data, y=np.array([spelling.get(label, label) for label in labels])[codes])


def loose_key(word: str) -> str:
    """Equal for words that differ only in case, spacing, punctuation or trailing zeros."""
    if _FRACTION.fullmatch(word):
        return word.rstrip("0")
    marks = r"""[\s_"']|(?<![0-9])[.,;:!]|[.,;:!]$|(?<=\w)-(?=\w)"""
    return re.sub(marks, "", column_key(word))


def _alike(labels: list[str], keys: Sequence[object]) -> list[str]:
    """The different ``labels`` that share their key with another."""
    distinct = dict(zip(labels, keys, strict=True))
    counts = Counter(distinct.values())
    return [label for label, key in distinct.items() if counts[key] > 1]


def renumbered(seizures: Array) -> Array:
    """Each sample's seizure, counted from 0 with no number skipped. -1 stays -1."""
    numbers = seizures.copy()
    inside = seizures >= 0
    numbers[inside] = np.unique(seizures[inside], return_inverse=True)[1]
    return numbers


def run_starts(count: int, *columns: Array | None) -> Array:
    """The first of ``count`` rows, and each at which one of the ``columns`` changes its value."""
    begins = np.arange(count) == 0
    for values in columns:
        if values is not None:
            begins[1:] |= values[1:] != values[:-1]
    return np.flatnonzero(begins)


def missing_numbers(options: DataOptions) -> list[float]:
    """The codes of ``--missing`` that are numbers."""
    numbers = []
    for code in listed(options.missing):
        with suppress(ValueError):
            numbers.append(float(code))
    return numbers


def without_gaps(
    data: Dataset, options: DataOptions, like: Like | None, place: Callable[[int, int], str]
) -> Dataset:
    """A table with its NaNs dropped or filled. ``place`` names a row and column for the error."""
    x = np.asarray(data.x)
    gaps = ~np.isfinite(x)
    medians = _medians(x, gaps) if like is None else like.origin.medians
    if medians is not None:
        data = replace(data, origin=replace(data.origin, medians=tuple(medians)))
    if not gaps.any():
        return data
    count = int(gaps.sum())
    spoilt = gaps.any(axis=1)
    if options.if_missing == "drop":
        return without_rows(data, spoilt, "missing values")
    if options.if_missing != "fill":
        row, column = np.argwhere(gaps)[0].tolist()
        raise MissingValueError(
            f"{data.source}, {place(row, column)}: the value is missing or infinite "
            f"({count:,} in all); use --if-missing drop or --if-missing fill"
        )
    if medians is None or len(medians) != x.shape[1]:
        raise InputError(
            f"the model holds no medians to fill the gaps in {data.source}; use --if-missing drop"
        )
    whose = "their columns'" if like is None else "the training data's"
    log.warning(f"{data.source}: missing values filled with {whose} medians: {count:,}")
    return replace(data, x=np.where(gaps, np.array(medians, x.dtype), x), filled=gaps)


def without_rows(data: Dataset, spoilt: Array, reason: str, what: str = "rows") -> Dataset:
    """``data`` less the samples marked in ``spoilt``, with a note that counts them."""
    if not spoilt.any():
        return data
    if spoilt.all():
        raise InputError(
            f"all {what} of {data.source} have {reason}; --drop the columns or channels at fault"
        )
    log.warning(f"{data.source}: {spoilt.sum():,} of {len(data):,} {what} left out for {reason}")
    return data.take(np.flatnonzero(~spoilt))


def _medians(x: Array, gaps: Array) -> list[float]:
    spoilt = np.asarray(gaps.any(axis=0) if gaps.any() else np.zeros(x.shape[1], bool))
    known = (x[~gaps[:, at], at] if spoilt[at] else x[:, at].copy() for at in range(x.shape[1]))
    return [_median(values) if len(values) else 0.0 for values in known]


def _median(values: Array) -> float:
    """As numpy's, but several times as fast, since it seeks one place. It reorders ``values``."""
    middle = len(values) // 2
    values.partition(middle)
    below = values[middle] if len(values) % 2 else values[:middle].max()
    return float(np.mean([below, values[middle]]))
