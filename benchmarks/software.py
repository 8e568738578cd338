"""The speed of the reference, the bench, the planner and the command line.

Usage: python -m benchmarks.software    (needs HDCGEN_DATA; races bhv and torchhd if installed)
"""

import os
import resource
import subprocess
import sys
import tempfile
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
from .section import table

DIM = 8192
"""The only size that bhv's native back end is compiled for."""

LEVELS = 10
PEER_SAMPLES = 200


def seconds(work, repeats=3):
    """The best of a few runs, in CPU time with that of any child process."""
    best = float("inf")
    for _ in range(repeats):
        start = cpu_time()
        work()
        best = min(best, cpu_time() - start)
    return best


def cpu_time():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def ours(x, y):
    classifier = hdcgen.Classifier(dim=DIM, levels=LEVELS, rule="single")
    return seconds(lambda: classifier.fit(x, y))


def bhv_rate(x, y):
    """Samples a second for the same work in bhv's C++, with each bound vector made beforehand."""
    from bhv.cnative import CNativePackedBHV as Vector

    low = Vector.rand()
    high = Vector.rand()
    values = [Vector.level(k / (LEVELS - 1)).select(high, low) for k in range(LEVELS)]
    assert len(low.to_bytes()) * 8 == DIM
    items = [Vector.rand() for _ in range(x.shape[1])]

    def train():
        bound = np.array([item ^ value for item in items for value in values], object)
        levels = np.rint((x + 1) / 2 * (LEVELS - 1)).astype(int) + LEVELS * np.arange(len(items))
        queries = np.array([Vector.majority(bound[row].tolist()) for row in levels], object)
        return queries, [Vector.majority(queries[y == label].tolist()) for label in np.unique(y)]

    queries, prototypes = train()
    assert np.mean(np.unique(y)[[query.closest(prototypes) for query in queries]] == y) > 0.8
    return len(x) / seconds(train)


def bhv_bundling_rate(x, y):
    """Majorities a second over one sample's vectors, which stay in the cache."""
    from bhv.cnative import CNativePackedBHV as Vector

    bound = [Vector.rand() for _ in range(x.shape[1])]
    return len(x) / seconds(lambda: [Vector.majority(bound) for _ in x])


def torchhd_rate(x, y):
    """Samples a second for the same record encoding and single pass, in its fastest setting."""
    import torch
    import torchhd

    torch.set_num_threads(1)
    x = torch.from_numpy(x[:PEER_SAMPLES])
    y = torch.from_numpy(y[:PEER_SAMPLES]).long()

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


PEERS = [
    ("The same in", "bhv", "bhv", bhv_rate),
    ("Bundling alone, from the cache, in", "bhv", "bhv", bhv_bundling_rate),
    ("Encoding and training in", "torchhd", "torch-hd", torchhd_rate),
]


def first_generate():
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "hdcgen", "generate", "--dim=10000", "--channels=64"]
        variables = {**os.environ, "HOME": home, "XDG_CACHE_HOME": f"{home}/cache"}
        subprocess.run([*command, "-o", home], check=True, capture_output=True, env=variables)


def rows():
    """Each figure's description and value."""
    isolet = np.load(Path(os.environ["HDCGEN_DATA"], "isolet-train.npz"))
    x = isolet["x"]
    y = isolet["y"]
    with threadpool_limits(1):
        once = ours(x, y)
        tenfold = ours(np.tile(x, (10, 1)), np.tile(y, 10))
        rate = len(x) / once
        yield f"Encode and train on ISOLET, D = {DIM:,}, one thread", f"{rate:,.0f} samples/s"
        for work, module, package, peer_rate in PEERS:
            if not util.find_spec(module):
                yield f"{work} {module}", "not installed"
                continue
            peer = peer_rate(x, y)
            yield (
                f"{work} {module} {metadata.version(package)}",
                f"{peer:,.0f} samples/s; hdcgen runs at {rate / peer:.3g} times that",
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
    began = time.monotonic()
    used = seconds(first_generate, 1)
    yield (
        "`hdcgen generate --dim 10000 --channels 64`, with empty caches",
        f"{time.monotonic() - began:.1f} s on the clock; {used:.1f} s of CPU time, on two cores",
    )


if __name__ == "__main__":
    table(["What", "Measured"], rows())
