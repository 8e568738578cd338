"""Training rules: one function each, of the shape ``Rule``."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ..registry import Registry
from ..samples import Array
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.queries import Queries

if TYPE_CHECKING:
    from ..options import Settings

Rule: TypeAlias = Callable[[AssociativeMemory, Queries, Array, "Settings"], AssociativeMemory]
"""From a memory, blank or trained, and queries with their class numbers, to a new memory."""

RULES: Registry[Rule] = Registry("rule", __name__, {"single": "single:train"})

DEFAULT_RULE = "single"
