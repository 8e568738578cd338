"""The scikit-learn estimator."""

import logging
import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from hdc_reference import training
from hdc_reference.errors import InputError
from hdc_reference.model import Model
from hdc_reference.options import Settings
from hdc_reference.options.option import options_of
from hdc_reference.options.training import TrainingOptions
from hdc_reference.samples import Array, Samples
from hdc_reference.storage import model_file

from .data.dataset import Dataset
from .data.kinds import description_of
from .data.loading import from_mne, load_for
from .data.matching import note_scale
from .data.quality import Quality
from .data.window_times import rows_in_time, times_of
from .estimator import around, new_samples, settings_of, training_data
from .notes import each_note_once
from .samples import class_numbers, dataset_for, has_label, takes_unlabelled
from .streaming import Stream

logger = logging.getLogger(__name__)


@dataclass(kw_only=True, eq=False, repr=False)
class Classifier(ClassifierMixin, BaseEstimator, Settings):
    """A hyperdimensional classifier that computes exactly what its hardware will.

    The keywords are the model options of the command line: ``lbp_length`` for ``--lbp-length``.
    ``X`` is samples x features, windows x channels x time (give ``sample_rate``), samples x nodes x
    nodes, or lines of text. It may also be what :func:`hdcgen.load` returns, or MNE's ``Raw`` or
    ``Epochs``, which bring their own labels.
    Where both the training data and ``X`` name their columns or channels, they match by name.
    With ``rule="semi"``, the label -1 marks a sample that has none.
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Train from nothing."""
        return self._start(X, y, None)

    def partial_fit(self, X: Any, y: Any = None, classes: Any = None) -> Self:
        """Train further. The first call fixes the classes, the features and their ranges.

        The options of the training rule, and ``false_alarms``, may change between calls.
        """
        if not hasattr(self, "model_"):
            return self._start(X, y, classes)
        if classes is not None:
            class_numbers(np.asarray(classes), self.classes_)
        return self._train_with(training.train_further, X, y)

    def predict(self, X: Any) -> Array:
        """The class of each sample's nearest prototype."""
        x = new_samples(self, X)
        labels: Array = self.classes_[self.model_.predict(x).labels]
        return labels

    def alarms(self, X: Any) -> Array:
        """Whether the alarm is up after each window.

        It starts afresh in each call, and at each break in time. :meth:`stream` carries it on.
        """
        from .predictions import Predictions

        check_is_fitted(self)
        X = from_mne(X, self.model_)
        x = new_samples(self, X)
        if self.model_.alarm is None:
            raise InputError("this model has no alarm; train it with false_alarms= or alarm=")
        alarm = self.model_.alarm
        if len(x) < alarm.windows:
            logger.warning(
                "the alarm weighs the last %d windows, and starts afresh in each call of alarms(), "
                "which got %d; to feed a few at a time, use stream()",
                alarm.windows,
                len(x),
            )
        if isinstance(X, Dataset):
            return np.asarray(Predictions.of(self.model_, X).answers.alarms)
        return np.asarray(self.model_.predict(x).alarms)

    def stream(self) -> Stream:
        """An object whose ``feed`` takes a signal or rows in pieces, and answers as a board."""
        check_is_fitted(self)
        return Stream(self.model_)

    def distances(self, X: Any) -> Array:
        """From each sample to each class: differing bits, or for integer vectors 1 - cosine."""
        x = new_samples(self, X)
        return self.model_.class_distances(self.model_.predict(x).distances)

    def decision_function(self, X: Any) -> Array:
        """Higher is nearer. With two classes, how much nearer the second is than the first."""
        scores = -self.distances(X).astype(float)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file, which the commands and :meth:`load` read."""
        check_is_fitted(self)
        model_file.save(self.model_, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """The fitted classifier in a model file."""
        return cls.from_model(model_file.load(path))

    @classmethod
    def from_model(cls, model: Model) -> Self:
        """A fitted classifier around a model of the reference."""
        made: Self = around(cls, model)
        made.classes_ = np.asarray(model.classes)
        return made

    def _start(self, X: Any, y: Any, classes: Any) -> Self:
        X = load_for(self, X, y)
        data = training_data(self, X)
        settings = settings_of(self, data)
        targets, known = self._targets(X, y, data.x)
        names = np.unique(targets if classes is None else classes)
        if len(names) < 2:
            raise InputError(
                f"the data has only one class, {str(names[0])!r}; it takes two or more"
            )
        labels = _numbers(targets, known, names)
        about = description_of(data, settings)
        times = None
        data = rows_in_time(data, settings)
        if training.goal_of(settings).needs_times:
            positive = training.positive_class(list(names), settings.positive)
            times = times_of(data, labels == positive)
        with each_note_once():
            model = training.train(settings, data.x, labels, list(names), about, times)
        if model.sampling is not None and settings.full_scale is not None:
            note_scale(data.x, model.sampling)
        self.model_: Model = replace(model, origin=data.origin)
        if model.sampling is not None and not data.is_surveyed:
            quality = Quality.of(data, model.sampling)
            quality.warn()
            self.model_ = quality.remembered_by(self.model_)
        self.classes_: Array = names
        return self

    def _train_with(self, trainer: Callable[..., Model], X: Any, y: Any) -> Self:
        """Hand the fitted model and new data to a function such as ``training.train_further``."""
        X = from_mne(X, self.model_)
        x = new_samples(self, X)
        labels = _numbers(*self._targets(X, y, x), self.classes_)
        options = {name: getattr(self, name) for name in options_of(TrainingOptions)}
        model = replace(self.model_, clustering=False)
        settings = replace(model.settings, **options)
        times = None
        if budget := self.false_alarms or settings.false_alarms:
            settings = replace(settings, false_alarms=budget)
            if isinstance(X, Dataset):
                times = times_of(rows_in_time(X, settings), labels == model.positive)
        with each_note_once():
            self.model_ = trainer(model, x, labels, settings, times)
        if model.sampling is not None:
            quality = Quality.of(dataset_for(model, X), model.sampling)
            self.model_ = quality.remembered_by(self.model_)
        return self

    def _targets(self, X: Any, y: Any, x: Samples) -> tuple[Array, Array]:
        """The labels that there are, and which samples have them."""
        if y is None and isinstance(X, Dataset):
            y = X.labelled().y
        if y is None:
            raise InputError("training requires y to be passed, but the target y is None")
        targets: Array = column_or_1d(y, warn=True)
        if len(targets) != len(x):
            raise InputError(f"inconsistent numbers of samples: {len(x)} in X, {len(targets)} in y")
        known = has_label(targets, self.rule)
        if takes_unlabelled(self.rule):
            targets = np.array(targets[known].tolist())
        if targets.dtype.kind == "f" and not np.isfinite(targets).all():
            raise InputError("the labels hold NaN or infinity; leave those samples out")
        with warnings.catch_warnings():  # one sample a class is usual here
            warnings.filterwarnings("ignore", "The number of unique classes")
            check_classification_targets(targets)
        return targets, known


def _numbers(targets: Array, known: Array, classes: Array) -> Array:
    """Each sample's class number, or -1."""
    numbers = np.full(len(known), -1)
    numbers[known] = class_numbers(targets, classes)
    return numbers
