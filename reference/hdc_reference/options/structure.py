"""Options for sequences and graphs."""

from dataclasses import dataclass

from .option import option


@dataclass(kw_only=True, eq=False, repr=False)
class StructureOptions:
    ngram: int = option(3, int, "symbols or records in an N-gram", low=1, high=16, metavar="N")
