"""What a model remembers of its training data, so that other data is read the same way."""

import math
import os
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.origin import Form, Origin

from .dataset import Dataset
from .options import DataOptions

OF_ONE_FILE = ("labels", "annotations", "subject_from", "header", "decimal", "charset", "sheet")
"""The options that say how one file was saved. A model remembers all the others."""


@dataclass(frozen=True)
class Like:
    """The training data, as far as a reader needs to know it. ``shape`` is that of one sample.

    With ``scoring``, the new data is a test set: it needs its labels as training data does.
    """

    origin: Origin
    kind: Kind
    shape: tuple[int, ...] | None
    sample_rate: float | None
    classes: tuple[Any, ...] = ()
    step_s: float | None = None
    scoring: bool = False

    @classmethod
    def of(cls, source: Any) -> Self:
        """From a data set, a model or its file, a fitted estimator or a design."""
        if isinstance(source, Dataset):
            classes = () if source.y is None else tuple(np.unique(source.y).tolist())
            origin = replace(source.origin, names=source.origin.names or tuple(source.names))
            kind = source.about.kind
            return cls(origin, kind, source.x.shape[1:], source.sample_rate, classes, scoring=True)
        if isinstance(source, str | os.PathLike):
            from hdc_reference.storage import model_file

            source = model_file.load(source)
        model = getattr(source, "model_", source)
        if not hasattr(model, "front_end"):
            raise InputError("like= takes a fitted estimator, a model, a design or a data set")
        origin = replace(model.origin, names=model.origin.names or model.about.names)
        kind = model.about.kind
        classes = () if model.clustering or not model.trained else model.classes
        shape = origin.shape
        rate = origin.sample_rate
        if (sampling := model.sampling) is not None and shape is None:
            shape = (sampling.channels, sampling.window)
            step_s = sampling.step / sampling.rate
            return cls(origin, kind, shape, sampling.rate, classes, step_s)
        if shape is None:
            shape = _raw_shape(kind, model.front_end)
        return cls(origin, kind, None if shape is None else tuple(shape), rate, classes)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the columns or channels, if they had any."""
        return self.origin.names

    @property
    def of_matrices(self) -> bool:
        """Whether a file with one square matrix could hold one of these samples."""
        shape = self.shape or ()
        return len(shape) == 2 and shape[0] == shape[1] and self.kind is not Kind.SIGNAL

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.origin.options)

    def overrides(self, options: DataOptions, name: str) -> bool:
        """Whether the option ``name`` now says something else than it did in training."""
        return getattr(options, name) not in (None, self.options.get(name))

    def forgetting(self, options: DataOptions, *names: str) -> DataOptions:
        """``options`` without those of the ``names`` that say the same as in training."""
        stale = [name for name in names if not self.overrides(options, name)]
        return replace(options, **dict.fromkeys(stale))


def _raw_shape(kind: Kind, front_end: Any) -> tuple[int, ...] | None:
    """What a model takes that was fitted on arrays or strings, and so remembers no file."""
    if nodes := getattr(front_end, "nodes", None):
        return (nodes, nodes)
    return () if kind is Kind.TEXT else getattr(front_end, "sample_shape", None)


def remembering(data: Dataset, form: Form, options: DataOptions) -> Dataset:
    """``data`` with its whole ``origin``: what its reader noted, and what all forms share."""
    given = {k: v for k, v in asdict(options).items() if v is not None and k not in OF_ONE_FILE}
    origin = replace(
        data.origin,
        form=form,
        options=given,
        names=tuple(data.names),
        shape=tuple(int(size) for size in data.x.shape[1:]),
        sample_rate=data.sample_rate,
    )
    return replace(data, origin=origin)


def same_rate(first: float, second: float) -> bool:
    """399.61 Hz is 399.6098 Hz as people type it; 400 Hz is not."""
    return math.isclose(first, second, rel_tol=1e-4)


def check_rate(source: object, rate: float | None, trained: float | None) -> None:
    """Refuse data whose rate is known, and is not that of the training data."""
    if rate and trained and not same_rate(rate, trained):
        raise InputError(
            f"{source} is sampled at {rate:g} Hz, but the training data at {trained:g} Hz; "
            f"read it with --resample {trained:.7g}, or train on data at this rate"
        )


def settled_rate(
    source: object, stated: float | None, options: DataOptions, like: Like | None
) -> float | None:
    """The sample rate of ``source``, which must agree with the option and, once it is
    resampled, with the model's.
    """
    trained = like.sample_rate if like else None
    rate = stated or options.sample_rate or trained
    check_rate(source, options.resample or rate, trained)
    asked = options.sample_rate
    if options.resample and like and not like.overrides(options, "sample_rate"):
        asked = None  # it was the rate of the training files, which need not be this one's
    if rate and asked and not same_rate(rate, asked):
        raise InputError(
            f"{source} is sampled at {rate:g} Hz, not at --sample-rate {asked:g}; "
            "leave that option out, and to change the rate give --resample"
        )
    return rate
