"""From labelled data to a verified hyperdimensional-computing accelerator.

clf = hdcgen.Classifier(dim=2048).fit(x, y)
design = hdcgen.generate(clf, "build/", board="icebreaker")
design.verify(x)
design.build()

The names in ``__all__`` are the public interface. They load on first use, so that the command line
starts quickly.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hdc_reference.errors import CheckError, InputError

    from .classifier import Classifier
    from .data import load
    from .design import Design, generate
    from .evaluation import evaluate

_HOMES = {
    "CheckError": "hdc_reference.errors",
    "Classifier": "hdcgen.classifier",
    "Clusterer": "hdcgen.clusterer",
    "Design": "hdcgen.design",
    "Device": "hdcgen.device",
    "InputError": "hdc_reference.errors",
    "evaluate": "hdcgen.evaluation",
    "explore": "hdcgen.exploration",
    "generate": "hdcgen.design",
    "load": "hdcgen.data",
}

__all__ = ["CheckError", "Classifier", "Design", "InputError", "evaluate", "generate", "load"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hdcgen' has no attribute {name!r}")
    return resolve_name(f"{_HOMES[name]}:{name}")


def __dir__() -> list[str]:
    return list(_HOMES)
