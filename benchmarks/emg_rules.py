"""Which rule suits N-grams of records, judged on the EMG training file alone.

Usage: python benchmarks/emg_rules.py    (needs HDCGEN_DATA)

As in the data's own split, the early rows of each gesture train and the later ones are scored.
"""

import os
from itertools import product
from pathlib import Path

import numpy as np

import hdcgen
from hdc_reference.rules import STEPS

SHARES, SEEDS = (0.25, 0.5, 0.75), range(5)


def score(x, y, rule, share, seed):
    early = np.zeros(len(y), bool)
    for gesture in np.unique(y):
        rows = np.flatnonzero(y == gesture)
        early[rows[: int(len(rows) * share)]] = True
    classifier = hdcgen.Classifier(encoder="ngram", ngram=4, dim=10_000, rule=rule, seed=seed)
    return classifier.fit(x[early], y[early]).score(x[~early], y[~early])


if __name__ == "__main__":
    data = hdcgen.load(Path(os.environ["HDCGEN_DATA"], "emg-train.csv"))
    for rule in STEPS:
        scores = [score(data.x, data.y, rule, *case) for case in product(SHARES, SEEDS)]
        print(f"{rule}: {np.mean(scores):.3f}")
