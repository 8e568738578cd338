"""Verify and build the trained models, and give each whole design's size and speed.

    HDCGEN_DATA=... python -m benchmarks.trained_cores [NAME ...]

It writes the figures to trained_cores.json, from which `benchmarks.race.table` draws the race.
"""

import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean

import hdcgen
from hdc_fpga.boards import board_named
from hdc_fpga.families import CHIPS
from hdc_gen.folder import Folder
from hdc_gen.stimulus import feed_of

from . import trained
from .entry import Entry
from .kept import kept

RECORD = Path(__file__).with_suffix(".json")

SOURCES = ["reference", "hdl", "gen", "fpga"]

VERIFIED = 200
SYNTHESISED = 4
"""Test samples on which a core's Verilog, and then its cells, are compared with the reference."""


@dataclass(frozen=True)
class Core:
    """What a row is called, its model in `benchmarks.trained`, and the options of `generate`."""

    title: str
    model: str
    board: str = "icebreaker"
    optimize: str = "efficiency"


CORES = {
    "isolet-linear-4": Core("linear, 2 x 4 bits", "isolet-linear-4"),
    "isolet-192": Core("trained, D = 192, 2 x 2 bits", "isolet-192"),
    "mnist-sparse-512": Core("sparse, D = 512, 2 x 2 bits", "mnist-sparse-512"),
    "mnist-sparse-800": Core("sparse, D = 800, 2 x 3 bits", "mnist-sparse-800"),
    "mnist-sparse-512-speed": Core(
        "sparse, D = 512, 2 x 2 bits, speed", "mnist-sparse-512", "ulx3s-25f", "speed"
    ),
}


def built(name: str) -> dict:
    """The fields of an `Entry` that come from the hardware, for the model of seed 0."""
    core = CORES[name]

    def make(folder: Path) -> dict:
        model = hdcgen.Classifier.load(trained.trained(core.model)["file"])
        print(f"building and verifying {name}", file=sys.stderr, flush=True)
        design = hdcgen.generate(model, folder / "core", board=core.board, optimize=core.optimize)
        test = hdcgen.load(trained.data_file(core.model, "test"), like=model)
        is_priced = CHIPS[board_named(core.board).chip].power is not None
        # First, since it may step down to another folding.
        build = design.build(energy=is_priced, data=test if is_priced else None)
        if design.verify(test, limit=VERIFIED).compared < VERIFIED:
            sys.exit(f"{name} was verified on fewer than {VERIFIED} samples")
        design.verify(test, limit=SYNTHESISED, stage="netlist")
        line = board_named(core.board).baud / 10
        return {
            "logic_cells": build.logic_cells,
            "cycles": build.cycles_per_result,
            "dsps": build.dsps,
            "block_rams": build.block_rams,
            "sprams": build.sprams,
            "mhz": build.clock_mhz,
            "nanojoules": build.estimated_nj_per_result,
            "link_rate": line / input_bytes(Folder.open(design.path), test.x[:VERIFIED]),
        }

    return kept(f"core-{name}", SOURCES, make, (core, trained.MODELS[core.model], VERIFIED))


def input_bytes(folder: Folder, samples) -> float:
    """What a sample takes on the link: a byte for each word if all are below 256, or else two."""
    feed = feed_of(folder.model, folder.manifest, samples)
    return fmean(len(words) * (1 + (words.max() > 0xFF)) for words in feed.words)


def entry(name: str) -> Entry:
    core = CORES[name]
    data = trained.data_set(core.model)
    accuracy = trained.accuracy(core.model)
    return Entry(core.title, data, core.board, accuracy, **built(name))


def recorded() -> list[Entry]:
    """The entries as they were last measured."""
    return [Entry(**fields) for fields in _record().values()]


def _record() -> dict:
    known = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    return {name: known[name] for name in CORES if name in known}


def main() -> None:
    for name in trained.chosen(__doc__, CORES):
        fields = asdict(entry(name))
        RECORD.write_text(json.dumps({**_record(), name: fields}, indent=2) + "\n")
    print(
        f"Each of hdcgen's cores gave its model's numbers on {VERIFIED} test samples in "
        f"simulation, and its synthesised netlist on {SYNTHESISED}."
    )


if __name__ == "__main__":
    main()
