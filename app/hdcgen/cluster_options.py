"""Options of ``hdcgen cluster`` and the ``Clusterer``."""

from dataclasses import dataclass, fields
from typing import Any

from hdc_reference.catalogue import CLUSTERING_DEFAULTS
from hdc_reference.clustering import ESTIMATES, METHODS
from hdc_reference.clustering.iterate import SETTLED
from hdc_reference.errors import InputError
from hdc_reference.limits import LIMITS
from hdc_reference.options.encoding import EncodingOptions
from hdc_reference.options.option import Option, check_options, option
from hdc_reference.options.signal import SignalOptions
from hdc_reference.options.structure import StructureOptions


def _with_default(name: str, **changes: Any) -> Any:
    """An encoding option whose default differs for clustering."""
    declared = next(field for field in fields(EncodingOptions) if field.name == name)
    return option(CLUSTERING_DEFAULTS[name], **vars(declared.metadata["option"]) | changes)


@dataclass(kw_only=True, eq=False, repr=False)
class MethodOptions:
    method: str = option("kmeans", str, "how the starting centres are chosen", choices=METHODS)
    clusters: int | str | None = option(
        None,
        str,
        "a number, or how to estimate it (default: one for each class; without labels, silhouette)",
        metavar="K|auto|silhouette",
    )
    one_pass: bool = option(False, bool, "stop after one pass, not when the centres are at rest")
    tolerance: float = option(
        SETTLED,
        float,
        "a centre is at rest once a pass moves it by less; large sets gain from 0.001",
        positive=True,
        low=0,
        high=1,
        metavar="SHARE",
    )


@dataclass(kw_only=True, eq=False, repr=False)
class ClusterOptions(MethodOptions, StructureOptions, SignalOptions, EncodingOptions):
    """The defaults are those of Ge's dissertation."""

    dim: int = _with_default("dim")
    levels: int = _with_default("levels")
    span: str | None = _with_default("span", help="dimensions that flip across all levels")


def check(options: ClusterOptions) -> int | str | None:
    """Refuse bad options, and give ``clusters``, as a number if it is one."""
    check_options(options)
    clusters: Any = options.clusters
    if clusters is None or clusters in ESTIMATES:
        return options.clusters
    if isinstance(clusters, str):
        try:
            clusters = int(clusters)
        except ValueError:
            raise InputError(
                f"--clusters takes a whole number, auto or silhouette, not {clusters!r}"
            ) from None
    Option(int, "", low=1, high=LIMITS["classes"][1]).check("--clusters", clusters)
    return int(clusters)
