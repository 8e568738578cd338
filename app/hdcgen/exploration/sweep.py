"""The model options that are swept."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

from hdc_reference import selection
from hdc_reference.errors import InputError
from hdc_reference.options import Settings
from hdc_reference.options.option import flag, option, options_of

DEFAULT_DIMS = (256, 512, 1024, 2048, 4096, 8192)
MOST_POINTS = 10_000


@dataclass(kw_only=True)
class Sweep:
    """Values with commas between. From Python, each may also be a value or a list of them."""

    dim: str | None = option(
        None, str, "dimensions (default: 256 to 8192, if nothing else is swept)", metavar="D,..."
    )
    levels: str | None = option(None, str, "levels of the quantiser", metavar="N,...")
    select: str | None = option(
        None, str, "selections, such as fisher:3,all", metavar="METHOD:K,..."
    )
    encoder: str | None = option(None, str, "encoders, as for `hdcgen train`", metavar="NAME,...")
    rule: str | None = option(
        None, str, "training rules, as for `hdcgen train`", metavar="NAME,..."
    )

    def points(self) -> list[dict[str, Any]]:
        """Every combination, as changes to a classifier's options."""
        given = {name: getattr(self, name) for name in options_of(self)}
        axes = {name: _values(name, value) for name, value in given.items() if value is not None}
        if "dim" not in axes and all(len(values) == 1 for values in axes.values()):
            axes = {"dim": list(DEFAULT_DIMS), **axes}
        points = []
        for values in product(*axes.values()):
            points.append(dict(zip(axes, values, strict=True)))
            if len(points) > MOST_POINTS:
                raise InputError(f"the sweep has over {MOST_POINTS:,} points; list fewer values")
        return points


def _values(name: str, given: Any) -> list[Any]:
    if isinstance(given, str):
        given = [word.strip() for word in given.split(",") if word.strip()]
    values = [_value(name, each) for each in (given if isinstance(given, Iterable) else [given])]
    if not values:
        raise InputError(f"{flag(name)} lists no value; give one or more, with commas between")
    return list(dict.fromkeys(values))


def _value(name: str, value: Any) -> Any:
    declared = options_of(Settings)[name]
    if name == "select":
        if value in (None, "all"):
            return None
        selection.parse(value)
    if declared.kind is int and isinstance(value, str) and value.isdecimal():
        value = int(value)
    declared.check(flag(name), value)
    return declared.kind(value)
