"""What the estimators share: taking the user's data and options."""

from dataclasses import fields, replace
from typing import Any

from sklearn.utils.validation import validate_data

from hdc_reference.options import Settings
from hdc_reference.samples import Array, Mapped, Samples, Subset

from .data.dataset import Dataset
from .samples import is_text, plain_samples


def as_samples(estimator: Any, X: Any, reset: bool) -> Samples:
    """``X`` as the reference takes it, checked as scikit-learn checks if it is numbers."""
    if isinstance(X, Dataset | Mapped | Subset) or is_text(X):
        return plain_samples(X)
    samples: Array = validate_data(estimator, X, reset=reset, allow_nd=True)
    return samples


def settings_of(options: Any, X: Any = None) -> Settings:
    """The model options that ``options`` holds, with the rate and step of a loaded signal."""
    names = [f.name for f in fields(Settings) if hasattr(options, f.name)]
    settings = Settings(**{name: getattr(options, name) for name in names})
    if isinstance(X, Dataset) and X.sample_rate is not None:
        step = X.timeline.step_s if X.timeline is not None else settings.step
        return replace(settings, sample_rate=X.sample_rate, step=step)
    return settings


def origin_of(estimator: Any, X: Any) -> dict[str, Any]:
    """What a model remembers of how its training data was read."""
    if isinstance(X, Dataset):
        return X.origin
    names = getattr(estimator, "feature_names_in_", None)
    return {} if names is None else {"names": [str(name) for name in names]}
