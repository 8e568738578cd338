"""Train, check and build the baselines, and keep their figures in baselines.json.

    python -m benchmarks.race.baselines    (needs HDCGEN_DATA)

The settings in `RIVALS` were chosen on the last rows of each training file, held out.
"""

import json
import os
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean

import numpy as np

from hdc_fpga.boards import BOARDS
from hdc_hdl.integers import ceil_div
from hdc_reference.samples import Array

from ..entry import Entry
from ..kept import kept
from . import flow, training
from .linear import LinearCore
from .models import Linear, Network
from .network import NetworkCore
from .training import Schedule

RECORD = Path(__file__).with_name("baselines.json")
BOARD = BOARDS["icebreaker"]
SEEDS = (0, 1, 2)
VERIFIED = 200


@dataclass(frozen=True)
class Rival:
    """A baseline for ``data`` that takes ``pack`` levels of ``bits`` bits in a word.

    With hidden ``units`` it is a network, which may do without ``dsps``. Else it is linear.
    """

    data: str
    bits: int
    pack: int
    schedule: Schedule
    units: int = 0
    dsps: bool = True

    @property
    def name(self) -> str:
        if self.units:
            return (
                f"{8 if self.dsps else 4}-bit network, {self.units} units, {1 << self.bits} levels"
            )
        return f"4-bit linear, {1 << self.bits} levels"

    def train(self, levels: Array, y: Array, seed: int) -> Linear | Network:
        if self.units:
            return training.network(
                levels, y, self.bits, self.units, self.schedule, seed, self.dsps
            )
        return training.linear(levels, y, self.bits, self.schedule, seed)

    def core(self, fields: dict) -> flow.Baseline:
        """The hardware for a model that is given as JSON."""
        kind, core = (Network, NetworkCore) if self.units else (Linear, LinearCore)
        arrays = {name: np.array(v) if isinstance(v, list) else v for name, v in fields.items()}
        return core(kind(**arrays), self.pack)


RIVALS = [
    Rival("ISOLET", 1, 4, Schedule(40, 0.003, 0.5, 0.1)),
    Rival("ISOLET", 2, 4, Schedule(40, 0.003, 0.5, 0.1)),
    Rival("ISOLET", 4, 4, Schedule(40, 0.005, 0.2, 0.1), units=32),
    Rival("MNIST", 1, 10, Schedule(8, 0.003, 0.05, 0.1)),
    Rival("MNIST", 2, 8, Schedule(15, 0.005, 0.05, 0.1), units=16),
    Rival("MNIST", 2, 8, Schedule(15, 0.005, 0.1, 0.1), units=32),
    Rival("MNIST", 2, 8, Schedule(15, 0.005, 0.1, 0.1), units=64),
    Rival("MNIST", 1, 8, Schedule(15, 0.005, 0.1, 0.1), units=64, dsps=False),
]


def trained(rival: Rival) -> dict:
    """The mean accuracy, the model of the first seed, and test samples to check its core on."""

    def make(_: Path) -> dict:
        stem = Path(os.environ["HDCGEN_DATA"], rival.data.lower())
        train = np.load(f"{stem}-train.npz")
        test = np.load(f"{stem}-test.npz")
        classes, y = np.unique(train["y"], return_inverse=True)
        levels_of = training.quantiser(train["x"], rival.bits)
        known = levels_of(train["x"])
        unknown = levels_of(test["x"])
        models = [rival.train(known, y, seed) for seed in SEEDS]
        answers = (classes[model.scores(unknown).argmax(axis=1)] for model in models)
        return {
            "accuracy": fmean(np.mean(each == test["y"]) for each in answers),
            "model": {name: np.array(value).tolist() for name, value in vars(models[0]).items()},
            "samples": unknown[:: len(unknown) // VERIFIED][:VERIFIED].tolist(),
        }

    return kept("baseline-model", own("models", "training"), make, key=rival)


def entry(rival: Rival) -> Entry:
    result = trained(rival)
    core = rival.core(result["model"])
    samples = np.array(result["samples"])

    def make(work: Path) -> dict:
        figures = {"cycles": flow.verify(core, samples, work), **flow.build(core, BOARD, work)}
        energy = flow.nanojoules(core, samples, BOARD, figures["mhz"], work)
        return {**figures, "nanojoules": energy}

    parts = ("network", "nonzeros", "accumulators") if rival.units else ("linear",)
    sources = ["hdl", "gen", "fpga", *own("flow", "verdict", *parts)]
    built = kept("baseline-core", sources, make, key=(rival, result))
    print(rival.data, rival.name, result["accuracy"], built, file=sys.stderr)
    sample_bytes = ceil_div(rival.bits * rival.pack, 8) * ceil_div(samples.shape[1], rival.pack)
    link_rate = BOARD.baud / 10 / sample_bytes
    return Entry(
        rival.name, rival.data, BOARD.name, result["accuracy"], link_rate=link_rate, **built
    )


def own(*modules: str) -> list[str]:
    return [f"benchmarks/race/{name}.py" for name in modules]


def recorded() -> list[Entry]:
    """The entries as they were last measured."""
    known = json.loads(RECORD.read_text()) if RECORD.exists() else []
    wanted = {(rival.data, rival.name) for rival in RIVALS}
    return [Entry(**each) for each in known if (each["data"], each["name"]) in wanted]


def record(new: Entry) -> None:
    latest = {(each.data, each.name): asdict(each) for each in [*recorded(), new]}
    RECORD.write_text(json.dumps([latest[key] for key in sorted(latest)], indent=2) + "\n")


if __name__ == "__main__":
    for rival in RIVALS:
        record(entry(rival))
    print(f"Each baseline gave its model's numbers on {VERIFIED} test samples in simulation.")
