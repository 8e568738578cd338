"""The data of an evaluation, cut into folds; and what a model decides on one of them."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.model import Answers, Model
from hdc_reference.options import Settings
from hdc_reference.options.option import check_options
from hdc_reference.samples import Array
from hdc_reference.training import positive_class

from ..data import load
from ..data.dataset import BACKGROUND, Dataset, Recording, Timeline
from ..samples import class_numbers, plain_samples
from . import events
from .background import draw_background
from .folds import Fold, parse, split
from .options import Protocol

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Decisions:
    """For some held-out ``rows``: the class chosen, how strongly each leans to the positive class,
    and in recordings whether the alarm is up.
    """

    rows: Array
    predicted: Array
    gaps: Array
    raised: Array | None = None

    def only(self, among: Array) -> "Decisions":
        """Those on the rows that ``among`` marks, of all the held-out data."""
        own = among[self.rows]
        raised = None if self.raised is None else self.raised[own]
        return Decisions(self.rows[own], self.predicted[own], self.gaps[own], raised)


@dataclass(frozen=True)
class Study:
    """Each fold trains on rows of ``data`` and is scored on rows of ``held``, often the same.

    ``truth`` gives the class of each row of ``held``. The first ``trained`` of the ``classes`` are
    those of ``data``.
    """

    data: Dataset
    held: Dataset
    folds: list[Fold]
    classes: tuple[Any, ...]
    trained: int
    positive: int
    truth: Array
    protocol: Protocol

    @classmethod
    def create(
        cls, settings: Settings, data: Any, test: Any, protocol: Protocol, ngrams: bool = False
    ) -> Self:
        """``ngrams`` says that some model will be one of N-grams, whatever ``settings`` say."""
        check_options(protocol)
        if test is not None and protocol.cv is not None:
            raise InputError("give --test or --cv, not both")
        parse(protocol.cv)
        data = _dataset(data, None)
        held = None if test is None else _dataset(test, data)
        if held is None:
            data = _with_overlaps(data, settings)
        if protocol.background is not None:
            data = draw_background(data, protocol.background, settings.seed)
        names, labels = np.unique(_labels(data), return_inverse=True)
        if len(names) < 2:
            raise InputError(
                f"{data.source} has only one class, {str(names[0])!r}; it takes two or more"
            )
        classes = tuple(names.tolist())
        positive = positive_class(classes, settings.positive)
        if held is None:
            ordered = (ngrams or settings.encoder == "ngram") and len(data.x.shape) > 1
            folds = split(data, labels, protocol.cv, settings.seed, ordered)
            return cls(data, data, folds, classes, len(names), positive, labels, protocol)
        classes += _unseen(held, classes)
        folds = [Fold(np.arange(len(data)), np.arange(len(held)))]
        truth = class_numbers(_labels(held), classes)
        return cls(data, held, folds, classes, len(names), positive, truth, protocol)

    @property
    def detects_events(self) -> bool:
        """Whether these are recordings, and the positive class is their seizures."""
        line = self.data.timeline
        annotated = line is not None and any(each.events for each in line.recordings)
        timed = self.held.timeline is not None
        return annotated and timed and self.classes[self.positive] != BACKGROUND

    def timeline(self, rows: Array) -> Timeline:
        """Where some rows of the held-out recordings lie."""
        line = self.held.timeline
        assert line is not None
        return replace(line, recording=line.recording[rows], start_s=line.start_s[rows])

    def fit(self, classifier: Any, fold: Fold, **changes: Any) -> Model:
        """A model that has seen nothing but the fold's training rows."""
        from sklearn.base import clone

        whole = len(fold.train) == len(self.data)
        training = self.data if whole else self.data.take(fold.train)
        model: Model = clone(classifier).set_params(**changes).fit(training).model_
        return model

    def decisions(self, fold: Fold, model: Model, answers: Answers) -> Decisions:
        """A model's answers on the fold's held-out rows, in this study's class numbers."""
        predicted = class_numbers(np.asarray(model.classes), self.classes)[answers.labels]
        return self.decided(fold, predicted, model.gaps(answers.distances), model.alarm)

    def decided(self, fold: Fold, predicted: Array, gaps: Array, alarm: Any = None) -> Decisions:
        raised = None
        if self.detects_events:
            line, positive = self.timeline(fold.held), predicted == self.positive
            raised = events.alarms(line, positive, gaps, alarm, self.protocol.smooth)
        return Decisions(fold.held, predicted, gaps, raised)

    def seeds(self, first: int) -> list[int]:
        return [(first + n) % 2**32 for n in range(self.protocol.seeds)]


def checked(classifier: Any) -> Settings:
    """The options of a classifier, which must be one of ours."""
    if not (isinstance(classifier, Settings) and hasattr(classifier, "decision_function")):
        raise InputError(f"expected an hdcgen.Classifier, not {type(classifier).__name__}")
    check_options(classifier)
    return classifier


def _dataset(given: Any, like: Dataset | None) -> Dataset:
    """From a data set, its name, or ``(x, y)`` with or without groups."""
    if isinstance(given, str | os.PathLike):
        given = load(given, like=like)
    elif isinstance(given, tuple) and len(given) in (2, 3):
        x, y, *groups = plain_samples(given[0]), *map(np.asarray, given[1:])
        if any(each.shape != (len(x),) for each in (y, *groups)):
            raise InputError(
                f"there must be one label, and one group, for each of {len(x)} samples"
            )
        names = tuple(map(str, getattr(given[0], "columns", ())))
        if like is not None and names != like.names and sorted(names) == sorted(like.names):
            x, names = plain_samples(given[0][list(like.names)]), like.names
        given = Dataset("the data", x, y, names, groups=groups[0] if groups else None)
    if not isinstance(given, Dataset):
        raise InputError("give the data as hdcgen.load returns it, as a path, or as a pair (x, y)")
    if len(given) == 0:
        raise InputError(f"{given.source} has no samples")
    return given


def _labels(data: Dataset) -> Array:
    return np.asarray(data.labelled().y)


def _unseen(held: Dataset, classes: Sequence[Any]) -> tuple[Any, ...]:
    names = np.unique(_labels(held))
    new = names[class_numbers(names, classes, unseen=-1) < 0].tolist()
    if len(new) == len(names):
        raise InputError(
            f"no label of {held.source} is one of the training data's, such as {classes[0]!r}; "
            "see --label"
        )
    if new:
        listed = ", ".join(repr(str(name)) for name in new[:5])
        log.warning(
            "%s has labels unseen in training, which count as errors: %s", held.source, listed
        )
    return tuple(new)


def _with_overlaps(data: Dataset, settings: Settings) -> Dataset:
    """Windows that were cut beforehand get a timeline if their ``step`` says that they overlap."""
    rate = data.sample_rate or settings.sample_rate
    step = settings.step or data.origin.get("options", {}).get("step")
    if data.timeline is not None or len(data.x.shape) != 3 or rate is None or step is None:
        return data
    if round(step * rate) >= data.x.shape[2]:
        return data
    window, starts = data.x.shape[2] / rate, np.arange(len(data)) * step
    recording = Recording(data.source, starts[-1] + window)
    line = Timeline((recording,), np.zeros(len(data), np.int64), starts, window, step)
    return replace(data, timeline=line)
