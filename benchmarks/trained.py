"""The accuracy of trained vectors and the cost of training them, for docs/results.md.

    HDCGEN_DATA=... python -m benchmarks.trained [NAME ...]

Each model is made by `hdcgen train` in a process of its own, on one thread, and scored on the data
set's own test file. The models are kept, and `benchmarks.trained_cores` builds the same ones.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import hdcgen

from .kept import kept
from .section import table

SEEDS = (0, 1, 2)

MODELS = {
    "isolet-128": "--encoder trained --dim 128",
    "isolet-192": "--encoder trained --dim 192 --query-bits 2 --prototype-bits 2",
    "isolet-linear-3": "--encoder linear --query-bits 2 --prototype-bits 3",
    "isolet-linear-4": "--encoder linear --query-bits 2 --prototype-bits 4",
    "isolet-margin": "--dim 1024",
    "isolet-gradient": "--dim 1024 --rule gradient",
    "mnist-sparse-512": "--encoder trained --dim 512 --binds 64 --query-bits 2 --prototype-bits 2",
    "mnist-sparse-800": "--encoder trained --dim 800 --binds 64 --query-bits 2 --prototype-bits 3",
}
"""The options of each model. Its name starts with that of its data set."""


def data_set(name: str) -> str:
    return name.partition("-")[0].upper()


def data_file(name: str, part: str) -> Path:
    return Path(os.environ["HDCGEN_DATA"], f"{data_set(name).lower()}-{part}.npz")


def trained(name: str, seed: int = 0) -> dict:
    """A model's file, levels and accuracy, and the CPU seconds and memory of training it."""
    options = [*MODELS[name].split(), f"--seed={seed}"]

    def make(folder: Path) -> dict:
        print(f"training {name} with seed {seed}", file=sys.stderr, flush=True)
        path = folder / "model.hdc"
        usage = _run(["train", str(data_file(name, "train")), *options, "-o", str(path)])
        model = hdcgen.Classifier.load(path)
        test = hdcgen.load(data_file(name, "test"), like=model)
        return {
            "file": str(path),
            "levels": model.model_.encoder.alphabet,
            "accuracy": model.score(test, test.y),
            "seconds": usage.ru_utime + usage.ru_stime,
            "megabytes": usage.ru_maxrss / 1024,
        }

    return kept(f"{name}-seed{seed}", ["reference"], make, options)


def accuracy(name: str) -> float:
    return fmean(trained(name, seed)["accuracy"] for seed in SEEDS)


def _run(arguments: list[str]):
    """Run `hdcgen` on one thread, and give what the system says that it used."""
    command = [sys.executable, "-m", "hdcgen", *arguments]
    one_thread = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, env=one_thread, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"hdcgen {' '.join(arguments)} failed")
    return usage


def row(name: str) -> list[str]:
    runs = [trained(name, seed) for seed in SEEDS]
    scores = ", ".join(f"{run['accuracy']:.3f}" for run in runs)
    costs = (f"{max(run[key] for run in runs):.0f}" for key in ("seconds", "megabytes"))
    return [data_set(name), f"`{MODELS[name]}`", runs[0]["levels"], scores, *costs]


def chosen(description: str, known: dict) -> list[str]:
    """The names on the command line, or else all that are ``known``."""
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names
    if unknown := set(names) - set(known):
        parser.error(f"no {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    if "HDCGEN_DATA" not in os.environ:
        parser.error("set HDCGEN_DATA to the folder of real data sets")
    return names or list(known)


def main() -> None:
    header = ["Data", "Options", "Levels", "Accuracy by seed", "Seconds", "MB"]
    table(header, map(row, chosen(__doc__, MODELS)))


if __name__ == "__main__":
    main()
