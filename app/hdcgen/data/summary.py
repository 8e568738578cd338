"""The line that says what was understood of some data, so that a wrong guess is seen at once."""

import logging

from hdc_reference.description import Kind

from ..notes import SUMMARY
from .dataset import Dataset
from .files import natural, some

log = logging.getLogger(__name__)


def say_understood(data: Dataset) -> None:
    if log.isEnabledFor(SUMMARY):
        log.log(SUMMARY, f"{data.source}: {'; '.join(filter(None, _parts(data)))}")


def _parts(data: Dataset) -> list[str]:
    table = data.origin.table
    left_out = table.left_out if table else data.left_out
    seizures = 0 if data.seizures is None else int(data.seizures.max(initial=-1)) + 1
    return [
        _samples(data),
        _labels(data),
        _count(seizures, "seizure") if seizures and not data.origin.seizures_from_labels else "",
        f"groups in {table.group!r}" if table and table.group else "",
        f"left out: {some(left_out, 6)}" if left_out else "",
    ]


def _samples(data: Dataset) -> str:
    shape = data.x.shape[1:]
    if not shape:
        return f"{_count(len(data), 'line')} of text"
    if data.kind is Kind.SIGNAL and data.sample_rate:
        return (
            f"{_count(len(data), 'window')} of {_count(shape[0], 'channel')} x {shape[1]:,} "
            f"samples at {data.sample_rate:.7g} Hz"
        )
    values = " x ".join(f"{size:,}" for size in shape) + " values"
    each = _count(shape[0], "feature") if len(shape) == 1 else values
    apart = f", {data.origin.step_s:g} s apart" if data.origin.step_s else ""
    return f"{_count(len(data), 'sample')} of {each}{apart}"


def _labels(data: Dataset) -> str:
    if data.y is None:
        return "no labels"
    classes = sorted(map(str, set(data.y.tolist())), key=lambda name: (natural(name), name))
    counted = f"{_count(len(classes), 'class', 'classes')} ({some(classes, 5)})"
    table = data.origin.table
    return f"the label is {table.label!r}, with {counted}" if table and table.label else counted


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
