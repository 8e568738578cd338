"""Whether one model beats another across subjects, by the Wilcoxon signed-rank test."""

import logging

import numpy as np

from .scores import Scores

logger = logging.getLogger(__name__)

COMPARED = ("balanced_accuracy", "geometric_f1")
"""The scores on which subjects are paired."""

FEWEST = 6
"""Even if all of n subjects favour one model, p is 2 / 2^n, which is under 0.05 from six on."""


def compare(ours: Scores, theirs: Scores) -> list[Scores]:
    """For each compared score: how many subjects we serve better and worse, and the two-sided p."""
    from scipy import stats

    rows = []
    for key in (key for key in COMPARED if key in ours):
        pairs = zip(ours["by_subject"], theirs["by_subject"], strict=True)
        leads = np.round([a[key] - b[key] for a, b in pairs if None not in (a[key], b[key])], 12)
        p = None
        if len(leads) > 1:
            p = float(stats.wilcoxon(leads).pvalue) if leads.any() else 1.0
        if len(leads) < FEWEST:
            logger.warning(
                "%d subjects are too few for the Wilcoxon test to show anything: with under %d, "
                "p cannot fall below 0.05",
                len(leads),
                FEWEST,
            )
        elif np.count_nonzero(leads) < FEWEST:
            logger.warning(
                "the Wilcoxon test leaves out subjects who score alike; where under %d are better "
                "or worse, it can show nothing",
                FEWEST,
            )
        rows.append(
            {
                "score": key,
                "subjects": len(leads),
                "better": int(np.sum(leads > 0)),
                "worse": int(np.sum(leads < 0)),
                "mean_difference": float(leads.mean()) if len(leads) else None,
                "p": p,
            }
        )
    return rows
