"""Build boards that work alone, and play a signal into the pins of each one's simulated input.

    HDCGEN_DATA=... python -m benchmarks.alone [NAME...]

The detectors get a few windows of real EEG. The recording of 8 channels marks no seizure, so its
labels are made up.
"""

import logging
import os
import sys
from pathlib import Path

import numpy as np

import hdcgen
from hdc_fpga.boards import board_named
from hdc_fpga.inputs import headroom
from hdc_gen.folder import Folder
from hdcgen.data.dataset import Dataset

from .designs import WORK
from .section import table

FILTERS = {"high_pass": 0.5, "low_pass": 30}


def row(title: str, design: hdcgen.Design, samples: Dataset) -> list[object]:
    made = design.summary()
    built = design.build()
    print(title, built, file=sys.stderr, flush=True)
    windows = design.verify(samples, stage="board").compared
    speed = headroom(Folder.open(design.path), board_named(built.board), built.clock_mhz)
    cells = [title, f"{built.logic_cells:,}", f"{built.clock_mhz:.3g}"]
    factors = (made["input_real_time_factor"], speed)
    cells += [f"{built.fmax_mhz:.0f}", *(f"{float(f'{each:.3g}'):,g}" for each in factors)]
    return [*cells, windows]


def around_onset(data: Dataset) -> Dataset:
    onset = int(np.argmax(data.y == "seizure"))
    return data.take(np.arange(onset - 2, onset + 4))


def electrodes(work: Path) -> list[object]:
    data = hdcgen.load(Path(os.environ["HDCGEN_DATA"], "chb01-electrodes"), resample=250)
    model = hdcgen.Classifier(dim=1024, notch=50, **FILTERS).fit(data)
    design = hdcgen.generate(model, work, board="icebreaker", input="ads1299")
    return row("22", design, around_onset(data))


def headset(work: Path) -> list[object]:
    data = hdcgen.load(Path(os.environ["HDCGEN_DATA"], "cyton", "artefacts.bdf"))
    model = hdcgen.Classifier(dim=1024, notch=60, **FILTERS)
    model.fit(data, np.arange(len(data)) // 11 % 2)
    options = {"board": "icebreaker", "input": "ads1299", "common_reference": True}
    design = hdcgen.generate(model, work, **options)
    return row("8", design, data.take(np.arange(20, 26)))


def main() -> None:
    logging.disable(logging.WARNING)
    names = sys.argv[1:]
    designs = [each for each in (headset, electrodes) if not names or each.__name__ in names]
    header = ["Channels", "Logic cells", "Core's MHz", "Fmax"]
    header += ["Input, times real time", "Core, times real time", "Windows simulated"]
    table(header, (each(WORK / "alone" / each.__name__) for each in designs))


if __name__ == "__main__":
    main()
