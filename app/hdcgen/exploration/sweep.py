"""From lists of values for model options to the points of a sweep."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

from hdc_reference import selection
from hdc_reference.errors import InputError
from hdc_reference.front_ends.signals.bands import parse_edges
from hdc_reference.options import Settings
from hdc_reference.options.option import flag, options_of

from ..data.options import DataOptions, listed

Changes = dict[str, Any]
"""The model options that one point sets."""

DEFAULT_DIMS = (256, 512, 1024, 2048, 4096, 8192)
MOST_POINTS = 10_000

MAIN = ("dim", "levels", "select", "encoder", "rule")
"""Every point states these options, whether or not they are swept."""

CUTTING = tuple(name for name in options_of(Settings) if name in options_of(DataOptions))
"""Options that say how the data is cut into samples. It is read anew for each of their values."""

SWITCH = {"yes": True, "no": False, "true": True, "false": False, "on": True, "off": False}
"""The values of an option that is on or off."""


@dataclass(frozen=True)
class Sweep:
    """The values to try for each of the ``axes``, and the options that are ``fixed`` at one.

    A sweep is ``open`` if the user gave neither a list nor the dimensions.
    """

    axes: dict[str, list[Any]]
    fixed: dict[str, Any]
    open: bool = False

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """From model options, each a value, a list, or text with commas between the values."""
        # The class to detect says what is scored, and its name may hold any character.
        fixed = {k: v for k, v in given.items() if k == "positive" and v is not None}
        axes = {}
        for name in dict.fromkeys([*MAIN, *options_of(Settings)]):
            if given.get(name) is None or name in fixed:
                continue
            values = _values(name, given[name])
            if len(values) > 1 or name in MAIN:
                axes[name] = values
            else:
                fixed[name] = values[0]
        left_open = "dim" not in axes and all(len(values) == 1 for values in axes.values())
        if left_open:
            axes = {"dim": list(DEFAULT_DIMS), **axes}
        if math.prod(map(len, axes.values())) > MOST_POINTS:
            raise InputError(f"the sweep has over {MOST_POINTS:,} points; list fewer values")
        return cls(axes, fixed, left_open)

    def points(self) -> list[Changes]:
        """Every combination, as changes to a classifier's options."""
        return [dict(zip(self.axes, each, strict=True)) for each in product(*self.axes.values())]

    def cut(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The options with which a point's data is read."""
        return {name: v for name, v in {**self.fixed, **changes}.items() if name in CUTTING}


def _values(name: str, given: Any) -> list[Any]:
    if name == "bands":
        given = _band_lists(given)
    elif isinstance(given, str):
        given = listed(given)
    values = [_value(name, each) for each in (given if isinstance(given, Iterable) else [given])]
    if not values:
        raise InputError(f"{flag(name)} lists no value; give one or more, with commas between")
    return list(dict.fromkeys(values))


def _band_lists(given: Any) -> list[Any]:
    """Edges have commas of their own, so semicolons part their lists. Names need only commas."""
    if isinstance(given, str):
        parts = [listed(part) for part in given.split(";")]
        named = [all(word.isalpha() for word in words) for words in parts]
        each = zip(parts, named, strict=True)
        return [v for words, names in each for v in (words if names else [",".join(words)])]
    items = list(given) if isinstance(given, Iterable) else [given]
    if not any(isinstance(item, Iterable | None) for item in items):
        items = [items]
    return [",".join(map(str, v)) if _is_list(v) else v for v in items]


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _value(name: str, value: Any) -> Any:
    """One checked value. ``default`` leaves the choice to hdcgen, where the option allows that."""
    declared = options_of(Settings)[name]
    left_open = getattr(Settings, name) is None
    if left_open and (value in (None, "default") or (name, value) == ("select", "all")):
        return None
    if isinstance(value, str) and declared.kind is bool:
        if value.lower() not in SWITCH:
            raise InputError(f"{flag(name)} is swept as yes,no, not {value!r}")
        value = SWITCH[value.lower()]
    elif isinstance(value, str):
        with suppress(ValueError):  # the check says what is wrong with it
            value = declared.kind(value)
    declared.check(flag(name), value)
    if name == "select":
        selection.parse(value)
    if name == "bands":
        parse_edges(value, rate=0)
    return declared.kind(value)
