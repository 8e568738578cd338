"""Options of the training rules."""

from dataclasses import dataclass

from ..rules import RULES
from .option import option


@dataclass(kw_only=True, eq=False, repr=False)
class TrainingOptions:
    rule: str | None = option(None, str, "how prototypes are trained", choices=RULES)
