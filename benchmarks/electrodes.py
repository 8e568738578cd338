"""What the filters gain on real electrodes' faults, and what they cost.

python -m benchmarks.electrodes scores|speed|cells

`scores` needs HDCGEN_DATA. `speed` filters synthetic noise, and gives CPU time.
"""

import os
import tempfile
import time
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import signal
from sklearn.metrics import balanced_accuracy_score

import hdcgen
from hdc_reference.front_ends.sampling import Sampling
from hdc_reference.options import Settings
from hdc_reference.samples import batches
from hdc_reference.signals import Cuts

from .section import chosen_part, table

FILTERS = {"high_pass": 0.5, "notch": 50, "low_pass": 30}
RATE = 256


def scores():
    folder = Path(os.environ["HDCGEN_DATA"])
    clean = hdcgen.load(folder / "chb01")
    trains = clean.timeline.recording % 2 == 0
    tests = [
        each.take(np.flatnonzero(~trains))
        for each in (clean, hdcgen.load(folder / "chb01-electrodes"))
    ]

    def on_tests(**options):
        model = hdcgen.Classifier(dim=1024, **options).fit(clean.take(np.flatnonzero(trains)))
        return [balanced_accuracy_score(test.y, model.predict(test)) for test in tests]

    def row(features):
        yield f"`{features}`"
        for filters in ({}, FILTERS):
            each = [on_tests(features=features, seed=seed, **filters) for seed in range(5)]
            yield from (f"{mean:.3f}" for mean in np.mean(each, axis=0))

    header = ["Front end", "Clean", "Electrodes", "Clean, filtered", "Electrodes, filtered"]
    table(header, map(row, ("psd", "line-length", "lbp")))


@dataclass
class Repeated:
    """A minute of noise, over and over."""

    minute: np.ndarray
    shape: tuple

    def read(self, start, stop):
        return self.minute.take(np.arange(start, stop) % self.minute.shape[1], axis=1)


def speed():
    minute = np.random.default_rng(0).normal(5e4, 50, (23, 60 * RATE))
    sampling = Sampling.blank(Settings(sample_rate=RATE, **FILTERS), len(minute))

    def filter_hours(hours):
        starts = RATE * np.arange(3600 * hours)
        whole = Repeated(minute, (len(minute), RATE * len(starts)))
        for _ in batches(sampling.filtered(Cuts([whole], np.c_[0 * starts, starts], RATE))):
            pass

    tracemalloc.start()
    peaks = []
    for hours in (1, 24):
        began = time.process_time()
        filter_hours(hours)
        seconds = time.process_time() - began
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
    sections = signal.butter(2 * len(sampling.filters.sections), 30, fs=RATE, output="sos")
    began = time.process_time()
    for _ in range(60):
        signal.sosfilt(sections, minute)
    floats = 24 * (time.process_time() - began)
    print(
        f"A day of 23 channels at {RATE} Hz is filtered and cut in {seconds:.0f} s, "
        f"{seconds / floats:.1f} times what scipy's `sosfilt` alone takes. It needs "
        f"{peaks[1]:.0f} MB, and an hour {peaks[0]:.0f} MB."
    )


def cells():
    x = np.random.default_rng(0).normal(0, 50, (8, 22, 250))

    def built(**options):
        model = hdcgen.Classifier(dim=256, features="line-length", sample_rate=250, **options)
        with tempfile.TemporaryDirectory() as folder:
            model.fit(x, np.arange(8) % 2)
            return hdcgen.generate(model, folder, board="icebreaker", lanes=8, items=1).build()

    def row(bits):
        build = built(sample_bits=bits, **FILTERS)
        more = (build.logic_cells - plain.logic_cells, build.block_rams - plain.block_rams)
        return [f"{each:,}" for each in (bits, *more, build.cycles_per_result // x[0].size)]

    plain = built()
    table(["Sample bits", "Logic cells", "Block RAMs", "Clocks a sample"], map(row, (16, 24)))


if __name__ == "__main__":
    chosen_part(__doc__, scores, speed, cells)()
