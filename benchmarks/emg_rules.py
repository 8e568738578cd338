"""Which rule suits N-grams of records, and how much the seed matters.

Usage: python -m benchmarks.emg_rules    (needs HDCGEN_DATA)

The default rule is chosen by the first column, which uses the training file alone: as in the data's
own split, the early rows of each gesture train and the later ones are scored. The other columns
are from the test file, and are for the record only.
"""

import os
from itertools import product
from pathlib import Path

import numpy as np

import hdcgen
from hdc_reference.rules import RULES

from .section import table

SHARES = (0.25, 0.5, 0.75)
VALIDATION_SEEDS = range(5)
TEST_SEEDS = range(10)


def classifier(rule, seed):
    return hdcgen.Classifier(encoder="ngram", ngram=4, dim=10_000, rule=rule, seed=seed)


def validate(x, y, rule, share, seed):
    early = np.zeros(len(y), bool)
    for gesture in np.unique(y):
        rows = np.flatnonzero(y == gesture)
        early[rows[: int(len(rows) * share)]] = True
    return classifier(rule, seed).fit(x[early], y[early]).score(x[~early], y[~early])


if __name__ == "__main__":
    folder = Path(os.environ["HDCGEN_DATA"])
    train, test = (hdcgen.load(folder / f"emg-{part}.csv") for part in ("train", "test"))
    rows = []
    for rule in (name for name in RULES if RULES[name].on_chip):
        cases = product(SHARES, VALIDATION_SEEDS)
        validated = np.mean([validate(train.x, train.y, rule, *case) for case in cases])
        runs = [hdcgen.evaluate(classifier(rule, seed), train, test=test) for seed in TEST_SEEDS]
        plain = [run["accuracy"] for run in runs]
        balanced = np.mean([run["balanced_accuracy"] for run in runs])
        spread = f"{np.mean(plain):.3f} ({min(plain):.3f} to {max(plain):.3f})"
        rows.append([f"`{rule}`", f"{validated:.3f}", spread, f"{balanced:.3f}"])
    table(["`--rule`", "Validation", "Test, ten seeds", "Balanced accuracy"], rows)
