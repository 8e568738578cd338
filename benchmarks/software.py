"""The speed of the reference, the bench, the planner and the command line.

Usage: python -m benchmarks.software    (needs HDCGEN_DATA; compares with torchhd if installed)
"""

import os
import subprocess
import sys
import time
from importlib import metadata, util
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import hdcgen
from hdc_gen.request import Request
from hdc_reference import training
from hdc_reference.options import Settings
from hdcgen.design import plan_for

from .designs import PRESETS, RECORD, WORK

DIM, LEVELS, PEER_SAMPLES = 10_240, 10, 400


def seconds(work, repeats=3):
    """The best of a few runs, by the wall clock."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def ours(x, y):
    classifier = hdcgen.Classifier(dim=DIM, levels=LEVELS, rule="single")
    return seconds(lambda: classifier.fit(x, y))


def torchhd_rate(x, y):
    """Samples a second for the same record encoding and single pass, in its fastest setting."""
    import torch
    import torchhd

    torch.set_num_threads(1)
    x, y = torch.from_numpy(x[:PEER_SAMPLES]), torch.from_numpy(y[:PEER_SAMPLES]).long()

    def train(vsa, batch):
        ids = torchhd.embeddings.Random(x.shape[1], DIM, vsa=vsa)
        values = torchhd.embeddings.Level(LEVELS, DIM, vsa=vsa, low=-1, high=1)
        model = torchhd.models.Centroid(DIM, int(y.max()) + 1)
        with torch.no_grad():
            for samples, labels in zip(x.split(batch), y.split(batch), strict=True):
                bundled = torchhd.multiset(torchhd.bind(ids.weight, values(samples)))
                model.add(bundled.normalize().float(), labels)

    choices = [(vsa, batch) for vsa in ("MAP", "BSC") for batch in (1, 8)]
    return PEER_SAMPLES / min(seconds(lambda c=choice: train(*c), 1) for choice in choices)


def rows():
    """Each figure's description and value."""
    isolet = np.load(Path(os.environ["HDCGEN_DATA"], "isolet-train.npz"))
    x, y = isolet["x"], isolet["y"]
    with threadpool_limits(1):
        once, tenfold = ours(x, y), ours(np.tile(x, (10, 1)), np.tile(y, 10))
        yield (
            "Encode and train on ISOLET, D = 10,240, one thread",
            f"{len(x) / once:,.0f} samples/s",
        )
        if util.find_spec("torchhd"):
            peer = torchhd_rate(x, y)
            yield (
                f"The same in torchhd {metadata.version('torch-hd')}",
                f"{peer:,.0f} samples/s; hdcgen is {len(x) / once / peer:.0f} times as fast",
            )
        yield "Ten times the samples", f"{tenfold / once:.1f} times the time"

    findings = PRESETS["record-speed"].generate(WORK / "record-speed").verify()
    yield "`verify` on `record-speed`", f"{findings.clocks / findings.seconds:,.0f} clocks/s"
    model = training.blank(Settings(dim=RECORD["dim"]), RECORD["channels"], RECORD["classes"])
    planning = seconds(lambda: plan_for(model, Request(optimize="speed"), "icebreaker"))
    yield "Choosing its folding", f"{planning:.2f} s"
    command = [Path(sys.executable).with_name("hdcgen"), "--help"]
    helping = seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    yield "`hdcgen --help`", f"{helping:.2f} s"


if __name__ == "__main__":
    for what, value in rows():
        print(f"{what}: {value}", flush=True)
