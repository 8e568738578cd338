"""Memory and time of `hdcgen predict` on synthetic EDF recordings of one hour and of ten.

    python -m benchmarks.long_recording [--hours 10] [--channels 23] [--evaluate] [OPTIONS]

Each run is a process of its own. Times are CPU seconds, less those of a run on ten seconds of
signal, which is nearly all start-up. Exits with 1 if a run takes a gigabyte. Needs Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import edfio
import numpy as np

RATE = 256
BLOCK_S = 1800
SEIZURE_S = (900, 60)
"""Every half hour is the same, with one seizure: its onset and its duration."""

LIMIT_MB = 1000
TITLES = {"predict": "predict", "evaluate": "evaluate --test"}


def write_recording(path: Path, channels: int, seconds: int) -> Path:
    """The first `seconds` of the block repeated, with an events file beside it."""
    rng = np.random.default_rng(0)
    time = np.arange(min(seconds, BLOCK_S) * RATE) / RATE
    during = (SEIZURE_S[0] <= time) & (time < sum(SEIZURE_S))
    rhythm = 120 * during * np.sin(2 * np.pi * 5 * time)
    signals = [
        edfio.EdfSignal(rng.normal(0, 20, len(time)) + rhythm, RATE, label=f"C{n}")
        for n in range(channels)
    ]
    content = edfio.Edf(signals).to_bytes()
    blocks = max(1, seconds // BLOCK_S)
    header = content[: 256 * (channels + 1)]
    records = content[256 * (channels + 1) :]
    with path.open("wb") as file:
        file.write(header[:236] + b"%-8d" % seconds + header[244:])
        for _ in range(blocks):
            file.write(records)
    onsets = range(SEIZURE_S[0], seconds, BLOCK_S)
    rows = "".join(f"{onset}\t{SEIZURE_S[1]}\tsz\n" for onset in onsets)
    path.with_name(f"{path.stem}_events.tsv").write_text("onset\tduration\teventType\n" + rows)
    return path


def measure(*words: object) -> tuple[float, float]:
    """CPU seconds and peak resident megabytes of one command."""
    command = [sys.executable, "-m", "hdcgen", *map(str, words)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--hours", type=int, default=10)
    parser.add_argument("--channels", type=int, default=23)
    parser.add_argument("--evaluate", action="store_true", help="also time `evaluate --test`")
    arguments, options = parser.parse_known_args()
    options = options or ["--features", "psd", "--select", "fisher:3"]
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as pool:
        folder = Path(name)
        lengths = (10, 3600, 3600 * arguments.hours, BLOCK_S)
        # Written elsewhere, because a child's peak memory starts at that of its parent.
        paths = [folder / f"{number}.edf" for number in range(len(lengths))]
        *tests, training = pool.map(write_recording, paths, repeat(arguments.channels), lengths)
        measure("train", training, "-o", model := folder / "model.hdc", *options)
        runs = {"predict": [("predict", model, path, "-o", folder / "out.tsv") for path in tests]}
        if arguments.evaluate:
            runs["evaluate"] = [("evaluate", training, "--test", path, *options) for path in tests]
        peak = 0.0
        print(f"| Command | 1 hour | {arguments.hours} hours |\n|---|---|---|")
        for command, each in runs.items():
            (idle, _), (short, short_mb), (long, long_mb) = (measure(*words) for words in each)
            print(
                f"| `{TITLES[command]}` | {short - idle:.1f} s, {short_mb:.0f} MB | "
                f"{long - idle:.1f} s, {long_mb:.0f} MB |"
            )
            peak = max(peak, short_mb, long_mb)
    return int(peak >= LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())
