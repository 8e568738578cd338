"""Training rules: one function each, of the shape ``Rule``."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ..registry import Registry
from ..samples import Array
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries
from .engine.step import Step

if TYPE_CHECKING:
    from ..options import Settings

Rule: TypeAlias = Callable[[AssociativeMemory, Queries, Array, "Settings"], AssociativeMemory]
"""From a memory, blank or trained, and queries with their class numbers, to a new memory.

A sample with no label has the number -1.
"""

RULES: Registry[Rule] = Registry(
    "rule",
    __name__,
    {
        "single": "single:train",
        "retrain": "retrain:train",
        "margin": "margin:train",
        "online": "online:train",
        "multicentroid": "multicentroid:train",
        "adapt": "adapt:train",
        "quant": "quant:train",
        "semi": "semi:train",
    },
)

STEPS: Registry[Step] = Registry(
    "on-chip rule",
    __name__,
    {name: f"{name}:step" for name in ("single", "retrain", "margin", "online", "multicentroid")},
)
"""What a learning core does with one labelled sample, for the rules that run on chip."""

DEFAULT_RULE = "margin"
