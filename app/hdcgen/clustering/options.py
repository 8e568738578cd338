"""Options of ``hdcgen cluster`` and the ``Clusterer``."""

from dataclasses import dataclass, fields
from typing import Any

from hdc_reference.clustering import METHODS
from hdc_reference.errors import InputError
from hdc_reference.limits import LIMITS
from hdc_reference.options.encoding import EncodingOptions
from hdc_reference.options.option import Option, check_options, option
from hdc_reference.options.signal import SignalOptions
from hdc_reference.options.structure import StructureOptions

AUTO = "auto"


def _with_default(name: str, default: Any) -> Any:
    """An encoding option whose default differs for clustering."""
    declared = next(field for field in fields(EncodingOptions) if field.name == name)
    return option(default, **vars(declared.metadata["option"]))


@dataclass(kw_only=True, eq=False, repr=False)
class MethodOptions:
    method: str = option("kmeans", str, "how the starting centres are chosen", choices=METHODS)
    clusters: int | str | None = option(
        None,
        str,
        "how many clusters (default: as many as the labels have classes; without labels, auto)",
        metavar="K|auto",
    )
    one_pass: bool = option(False, bool, "stop after one pass, not when the centres are at rest")


@dataclass(kw_only=True, eq=False, repr=False)
class ClusterOptions(MethodOptions, StructureOptions, SignalOptions, EncodingOptions):
    """The defaults are the dissertation's."""

    dim: int = _with_default("dim", 10_000)
    levels: int = _with_default("levels", 16)
    span: str = _with_default("span", "half")


def check(options: ClusterOptions) -> int | None:
    """Refuse bad options, and give the number of clusters if they state one."""
    check_options(options)
    clusters: Any = options.clusters
    if clusters is None or clusters == AUTO:
        return None
    if isinstance(clusters, str):
        try:
            clusters = int(clusters)
        except ValueError:
            raise InputError(f"--clusters takes a whole number or auto, not {clusters!r}") from None
    Option(int, "", low=1, high=LIMITS["classes"][1]).check("--clusters", clusters)
    return int(clusters)
