"""How fast the reference encodes Dog_1 with LBP, and how its memory grows with the clips.

Usage: python -m benchmarks.lbp_speed [FOLDER]    (default: $HDCGEN_DATA/kaggle-dog1)
"""

import os
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

import hdcgen
from hdc_reference import training
from hdc_reference.model import Model
from hdc_reference.options import Settings
from hdc_reference.samples import Samples, Subset

DIM = 10_000
PLAIN_CLIPS = 3


def encode(model: Model, x: Samples) -> int:
    """From raw samples to queries; gives their size in bytes."""
    return int(model.queries(model.symbols(x)).data.nbytes)


def working_bytes(model: Model, x: Samples) -> int:
    """The peak of what encoding allocates, less the results."""
    tracemalloc.start()
    results = encode(model, x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak - results


def main() -> None:
    if len(sys.argv) < 2 and "HDCGEN_DATA" not in os.environ:
        sys.exit(__doc__)
    clips = hdcgen.load(
        sys.argv[1] if sys.argv[1:] else Path(os.environ["HDCGEN_DATA"], "kaggle-dog1")
    )
    x = clips.x[:]
    rate = clips.sample_rate
    settings = Settings(features="lbp", dim=DIM, sample_rate=rate)
    model, symbols = training.prepare(settings, x, np.arange(len(x)) % 2, [0, 1])

    start = time.process_time()
    encode(model, x)
    fast = (time.process_time() - start) / len(x)
    start = time.process_time()
    for signs in symbols[:PLAIN_CLIPS]:
        model.encoder.define(signs)
    plain = (time.process_time() - start) / PLAIN_CLIPS
    print(
        f"LBP encodes Dog_1 at D = {DIM:,} at {x.shape[2] / rate / fast:.0f} times real time, "
        f"{plain / fast:.0f} times as fast as its plain definition."
    )

    longer = [Subset(x, np.tile(np.arange(len(x)), repeats)) for repeats in (2, 4)]
    few, many = (working_bytes(model, each) / 1e6 for each in longer)
    print(
        f"Beside its results, it needs {few:.0f} MB for {len(longer[0]):,} clips, "
        f"and {many:.0f} MB for twice as many."
    )


if __name__ == "__main__":
    main()
