"""Arrays named ``x``, ``y``, ``group``, ``subject``, ``fs``, ``step`` and ``names``."""

import logging
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hdc_reference.description import Kind
from hdc_reference.errors import InputError
from hdc_reference.origin import Form, Origin
from hdc_reference.samples import Array

from ..array_files import LABELS, RATES, SAMPLES, has_fixed_names, named, read_variables, shapes_of
from ..dataset import Dataset
from ..files import some
from ..kinds import note_swapped_axes
from ..label_file import read_labels
from ..names import Names
from ..options import DataOptions
from ..origin import Like, settled_rate
from ..signals.channels import choose_channels
from ..signals.windows import Held, cut_clips
from ..tables.clocks import note_clocks
from ..values import as_labels, missing_numbers, without_gaps, without_rows
from .table import as_signal

log = logging.getLogger(__name__)

MOST_LIKELY_CHANNELS = 256
"""A matrix with more rows is not taken for channels x time, unless it has annotations."""


def read_arrays(path: Path, options: DataOptions, like: Like | None) -> Dataset:
    group = (options.group or "group").lower()
    found = read_variables(path, ("x", "y", "fs", group, "subject", "step", "names"))
    if len(found) == 1 and isinstance(fields := next(iter(found.values())), dict):  # one struct
        found = fields
    arrays = {name.lower(): value for name, value in found.items()}
    if not has_fixed_names(path):
        arrays |= _usual_names(path, found)
    if "x" not in arrays:
        raise InputError(
            f"{path} has no array x, only {shapes_of(found)}; save the samples as x and their "
            "labels as y"
        )
    if options.group and group not in arrays and like is None:
        raise InputError(f"--group: {path} has no array {options.group!r}; it has {some(found)}")
    x = _samples_first(path, np.asarray(arrays["x"]), arrays.get("y"))
    if options.labels:
        arrays["y"] = read_labels(options, len(x) if x.ndim else 1, path)
    text = x.ndim == 1 and x.dtype.kind in "US"
    if not x.size or not (text or (x.ndim in (2, 3) and x.dtype.kind in "biuf")):
        raise InputError(
            f"{path}: x is {x.dtype} of shape {x.shape}; it must be numbers, as samples x "
            "features, windows x channels x time or samples x nodes x nodes"
        )
    y, groups, subjects = (_one_each(path, arrays, key, len(x)) for key in ("y", group, "subject"))
    if text:
        lines = x.astype(str).astype(object)
        return Dataset(str(path), lines, y, groups=groups, subjects=subjects, kind=Kind.TEXT)
    rate = _stated_rate(path, arrays["fs"]) if "fs" in arrays else None
    step_s = _stated_step(path, arrays["step"]) if "step" in arrays else None
    data = Dataset(str(path), x, y, (), rate, groups, subjects)
    origin = Origin(step_s=step_s if x.ndim == 2 else None)
    return arranged(replace(data, origin=origin), options, like, arrays.get("names"))


def _usual_names(path: Path, found: dict[str, Any]) -> dict[str, Any]:
    """``x``, ``y`` and ``fs``, whatever the file calls them. A lone matrix is the samples."""
    names = {"x": named(found, SAMPLES), "y": named(found, LABELS), "fs": named(found, RATES)}
    if names["x"] and isinstance(found[names["x"]], dict):
        raise InputError(
            f"{path}: {names['x']} is a struct of {shapes_of(found[names['x']])}; save the samples "
            "as x and their labels as y"
        )
    matrices = [
        n for n, value in found.items() if getattr(value, "ndim", 0) > 1 and n != names["y"]
    ]
    names["x"] = names["x"] or (matrices[0] if len(matrices) == 1 else None)
    if names["fs"] and names["fs"].lower() != "fs" and np.size(found[names["fs"]]) != 1:
        names["fs"] = None  # such as the frequencies of a spectrum
    if others := [
        f"{name} as {key}" for key, name in names.items() if name and name.lower() != key
    ]:
        log.warning(f"{path}: taking {', '.join(others)}")
    return {key: found[name] for key, name in names.items() if name}


def _samples_first(path: Path, x: Array, y: Any) -> Array:
    """MATLAB users keep samples along the last axis, which the count of labels then shows."""
    if y is None or x.ndim < 2 or not len(x) != np.size(y) == x.shape[-1]:
        return x
    log.warning(f"{path}: there is a label for each place on the last axis, so that is the samples")
    return np.moveaxis(x, -1, 0)


def arranged(data: Dataset, options: DataOptions, like: Like | None, names: Any = None) -> Dataset:
    """An array's chosen columns or channels, without gaps, and cut into windows if a signal.

    ``names`` count if the array is a table, and they are a different text for each column.
    """
    x = np.asarray(data.x)
    x = x.astype(np.float32) if x.dtype in (np.float16, np.bool_) else x
    if codes := missing_numbers(options):
        x = np.where(np.isin(x, codes), np.nan, x)
    data = replace(data, x=x, ids=np.arange(1, len(x) + 1))
    of_features = (options.step or data.origin.step_s) and not (
        data.sample_rate or options.sample_rate
    )
    cuts = options.window and not of_features
    if x.ndim == 2 and _rows_are_instants(data, options, like, bool(cuts)):
        log.warning(f"{data.source}: a row is shorter than a window, so rows are read as instants")
        return as_signal(_instants(data, options, like), options, like)
    if x.ndim == 2 and _rows_are_channels(data, options, like, bool(cuts)):
        log.warning(
            f"{data.source}: without labels, the {len(x):,} rows are read as the channels of one "
            "recording; for clips of one channel each, save x[:, None] or give --labels"
        )
        return as_signal(_instants(replace(data, x=x.T, ids=None), options, like), options, like)
    one_channel = like.sample_rate and like.shape and like.shape[0] == 1 if like else cuts
    if x.ndim == 2 and not one_channel:
        texts = np.ravel(names)
        if texts.dtype.kind == "U" and len(texts) == len(set(texts.tolist())) == x.shape[1]:
            data = replace(data, names=tuple(np.char.strip(texts).tolist()))
        return _as_table(data, x, options, like)
    rate = settled_rate(data.source, data.sample_rate, options, like)
    if rate is None:
        if options.window or options.step:
            raise InputError(f"{data.source} has no rate fs to cut windows by; give --sample-rate")
        return without_rows(data, ~np.isfinite(x).all(axis=(1, 2)), "NaN values", "samples")
    x = x[:, None] if x.ndim == 2 else x
    if like is None:
        note_swapped_axes(data.source, x.shape[1:])
    picked = choose_channels(data.source, x.shape[1], options, like)
    x = x if picked == list(range(x.shape[1])) else x[:, picked]
    data = replace(data, x=x, sample_rate=rate, kind=Kind.SIGNAL)
    return cut_clips(data, [Held(c) for c in x], options, like)


def _rows_are_instants(data: Dataset, options: DataOptions, like: Like | None, cuts: bool) -> bool:
    """Whether a matrix is instants x channels: it is tall, and a row is too short for a window."""
    rows, columns = data.x.shape
    if like is not None:
        return bool(like.sample_rate and like.shape and columns < like.shape[-1] <= rows)
    length = (data.sample_rate or options.sample_rate or 0) * (options.window or 0)
    return cuts and columns < round(length) <= rows


def _rows_are_channels(data: Dataset, options: DataOptions, like: Like | None, cuts: bool) -> bool:
    """Whether a wide matrix is channels x time. With a label for each row, those are clips."""
    rows, columns = data.x.shape
    if rows >= columns or any(each is not None for each in (data.y, data.groups, data.subjects)):
        return False
    if like is not None:
        several = like.shape and (like.shape[0] > 1 or rows == 1 or options.pick)
        return bool(like.sample_rate and several and like.shape and columns > like.shape[-1])
    if rows > MOST_LIKELY_CHANNELS and not options.annotations:
        return False
    rate = data.sample_rate or options.sample_rate
    if rate and cuts:
        return columns > round(rate * (options.window or 1))
    if rate and (options.annotations or options.step):
        return True
    if columns >= max(256, 8 * rows) and not (options.step or data.origin.step_s):
        log.warning(
            f"{data.source} is read as {rows:,} samples of {columns:,} features, but may be "
            f"channels x time; for that, give {'' if rate else '--sample-rate and '}--window"
        )
    return False


def _instants(data: Dataset, options: DataOptions, like: Like | None) -> Dataset:
    picked = choose_channels(data.source, data.x.shape[1], options, like)
    return replace(data, x=np.asarray(data.x)[:, picked])


def _as_table(data: Dataset, x: Array, options: DataOptions, like: Like | None) -> Dataset:
    names = Names(data.source, data.names or [str(index) for index in range(x.shape[1])])
    if like is not None and like.names and data.names and like.origin.has_real_names:
        picked = names.as_trained(options, like)
    elif like is not None and like.shape == x.shape[1:] and like.origin.form is not Form.ARRAYS:
        picked = list(range(x.shape[1]))
    else:
        picked = names.chosen(options, range(x.shape[1]))
    if not picked:
        raise InputError(f"--drop leaves no column of {data.source}")
    kept = tuple(names.names[place] for place in picked)
    if like is None and not options.pick:
        note_clocks(names, ((names.names[place], x[:, place]) for place in picked))
    data = replace(
        data, x=x[:, picked], names=kept if data.names else (), sample_rate=None, kind=Kind.TABLE
    )
    return without_gaps(data, options, like, lambda row, at: f"row {row}, column {kept[at]}")


def _one_each(path: Path, arrays: dict[str, Any], name: str, count: int) -> Array | None:
    if name not in arrays:
        return None
    values = np.atleast_1d(np.squeeze(arrays[name]))
    if values.shape != (count,):
        raise InputError(
            f"{path}: {name} has the shape {values.shape}, but x has {count:,} samples; "
            "it takes one value for each"
        )
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        raise InputError(f"{path}: {name} holds NaN or infinity; leave those samples out")
    return as_labels(values)


def _stated_step(path: Path, value: Any) -> float | None:
    """An array of this name that is no single number means something else, and is passed over."""
    step = np.asarray(value)
    if step.size != 1 or step.dtype.kind not in "iuf":
        return None
    if not 0 < step.item() < math.inf:
        raise InputError(f"{path}: step must be above 0, the seconds from one row to the next")
    return float(step.item())


def _stated_rate(path: Path, value: Any) -> float:
    rate = np.asarray(value)
    if rate.size != 1 or rate.dtype.kind not in "iuf" or not 0 < rate.item() < math.inf:
        raise InputError(f"{path}: fs must be one number above 0, the samples a second")
    return float(rate.item())
