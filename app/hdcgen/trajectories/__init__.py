"""Clinical trajectories: values by subject and visit.

table = trajectories.read("trial.csv", subject="id", visit="week", score="hamd", missing=-9)
hdcgen.Clusterer().fit(trajectories.series(table, subtract_baseline=True, if_missing="fill"))
trajectories.predict_response(hdcgen.Classifier(), table, until=2)
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .pivot import series
    from .reading import read
    from .reading import series_like as series_like
    from .response import predict_response
    from .table import Trajectories

_HOMES = {
    "Trajectories": "table",
    "predict_response": "response",
    "read": "reading",
    "series": "pivot",
    "series_like": "reading",
}

__all__ = ["Trajectories", "predict_response", "read", "series"]


def __getattr__(name: str) -> Any:
    """Names load on first use, so that the command line's help needs only the options."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return resolve_name(f"{__name__}.{_HOMES[name]}:{name}")
