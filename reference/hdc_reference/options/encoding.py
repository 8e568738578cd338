"""Options that shape the hypervectors."""

from dataclasses import dataclass

from ..catalogue import ENCODERS
from ..limits import LIMITS
from ..vectors.algebra import TIES
from ..vectors.continuous_item_memory import SPANS
from .option import Open, option

_DIM = LIMITS["dimensions"]
_LEVELS = LIMITS["levels"]
_LBP = LIMITS["LBP length"]


@dataclass(kw_only=True, eq=False, repr=False)
class EncodingOptions:
    dim: int = option(
        Open(4096),
        int,
        "dimensions of a hypervector; --encoder trained chooses fewer",
        low=_DIM[0],
        high=_DIM[1],
        part="encoder",
    )
    levels: int = option(
        Open(21),
        int,
        "levels of the quantiser; --encoder trained chooses fewer",
        low=_LEVELS[0],
        high=_LEVELS[1],
        part="quantiser",
    )
    trim: float | None = option(
        None,
        float,
        "the share of a class's values, at either end, that the levels need not span "
        "(default: 0; 0.01 for psd, line-length and amplitude without --select)",
        low=0,
        high=0.25,
        metavar="SHARE",
        part="quantiser",
    )
    seed: int = option(0, int, "seed of every random choice", low=0, high=2**32 - 1)
    vectors: str = option(
        "binary",
        str,
        "integer vectors have a core only with --query-bits",
        choices=("binary", "integer"),
    )
    encoder: str | None = option(None, str, "how a sample becomes a query", choices=ENCODERS)
    span: str | None = option(
        None,
        str,
        "dimensions that flip across all levels (default: full; half for ngram)",
        choices=SPANS,
        part="encoder",
    )
    tie: str = option(
        "vector", str, "what settles a draw in an even bundle", choices=TIES, part="encoder"
    )
    select: str | None = option(
        None, str, "keep K features: fisher, mrmr, anova, mi, tree or pca", metavar="METHOD:K"
    )
    lbp_length: int = option(
        6, int, "bits in an LBP code", low=_LBP[0], high=_LBP[1], part="encoder"
    )
    feature_first: bool = option(
        False,
        bool,
        "record: bundle each feature over a class's samples, then bind and bundle",
        part="encoder",
    )
    subwindow: float | None = option(
        None,
        float,
        "cut each sample of a signal into windows this long, and bundle their queries",
        positive=True,
        metavar="S",
    )
    substep: float | None = option(
        None, float, "seconds between subwindows (default: half of one)", positive=True, metavar="S"
    )
    positive: str | None = option(
        None, str, "the class to detect, such as the seizures (default: by name)", metavar="CLASS"
    )
