"""Reading users' data."""

import os
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.options.option import check_options

from .dataset import Dataset
from .options import DataOptions


def load(source: str | os.PathLike[str], *, like: Any = None, **options: Any) -> Dataset:
    """Read a file, a folder or a built-in set. ``options`` are the command line's data options.

    With ``like``, a model or fitted estimator, the data is read as that model's training data was.
    """
    model = getattr(like, "model_", like)
    remembered = model.origin.get("options", {}) if model is not None else {}
    chosen = DataOptions(**{**remembered, **options})
    check_options(chosen)
    path = Path(source)
    if str(source) in ("digits", "iris", "cancer") and not path.exists():
        from sklearn import datasets

        bunch = getattr(datasets, f"load_{str(source).replace('cancer', 'breast_cancer')}")()
        data = Dataset(str(source), bunch.data, np.asarray(bunch.target_names)[bunch.target])
    elif path.suffix == ".npz" and path.is_file():
        arrays = dict(np.load(path))
        rate = float(arrays["fs"]) if "fs" in arrays else chosen.sample_rate
        data = Dataset(str(path), arrays["x"], arrays.get("y"), (), rate, arrays.get("group"))
    elif path.is_dir():
        data = _clips(path)
    elif path.is_file():
        cells = np.loadtxt(path, str, delimiter=",", skiprows=1, ndmin=2)
        data = Dataset(str(path), cells[:, :-1].astype(float), cells[:, -1])
    else:
        raise InputError(f"{source} does not exist")
    given = {name: value for name, value in asdict(chosen).items() if value is not None}
    return replace(data, origin={"options": given, "names": list(data.names)})


def _clips(folder: Path) -> Dataset:
    from scipy.io import loadmat

    found = (re.search(r"([a-z]+)_segment_(\d+)\.mat", p.name) for p in folder.iterdir())
    clips = sorted((match[1], int(match[2]), match.string) for match in found if match)
    files = [loadmat(folder / name) for _, _, name in clips]
    latency = np.array([file["latency"].item() if "latency" in file else -1 for file in files])
    seizures = np.where(latency >= 0, np.cumsum(latency == 0) - 1, -1)
    x, y = np.stack([file["data"] for file in files]), np.array([clip[0] for clip in clips])
    return Dataset(str(folder), x, y, sample_rate=files[0]["freq"].item(), seizures=seizures)
