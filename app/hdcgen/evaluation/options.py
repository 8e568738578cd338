"""Options of an evaluation."""

from dataclasses import dataclass

from hdc_reference.options.option import option

from .events import MERGE_S


@dataclass(kw_only=True)
class Protocol:
    """What is held out, and how decisions on it become events."""

    cv: int | str | None = option(
        None,
        str,
        "cross-validate: K folds, a fold a group (group:K for K folds), subject or seizure, "
        "or training on the past only (default: 5)",
        metavar="K|group|subject|seizure|past",
    )
    background: float | None = option(
        None,
        float,
        "draw only this many times the seizure time as background, such as 1, 5 or 10",
        positive=True,
        metavar="TIMES",
    )
    smooth: float | None = option(
        None,
        float,
        "in place of the model's alarm, a majority over this many seconds",
        low=0,
        metavar="S",
    )
    merge: float = option(
        MERGE_S, float, "alarms fewer seconds apart are one event", low=0, metavar="S"
    )
    seeds: int = option(1, int, "average over this many seeds, from --seed on", low=1, metavar="N")
