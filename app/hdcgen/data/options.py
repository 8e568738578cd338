"""How to read a DATA argument."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hdc_reference.options.option import check_options, option, options_of

NO_LABEL = "none"
"""What ``--label`` takes for data without labels."""


@dataclass(kw_only=True)
class DataOptions:
    """A column or channel is a name, or an index from 0; -1 is the last."""

    label: str | None = option(
        None, str, "the label column, or none (default: the last)", metavar="COL"
    )
    labels: str | None = option(
        None, str, "a file with the labels, one for each sample in order", metavar="FILE"
    )
    group: str | None = option(
        None, str, "the column that --cv group keeps together", metavar="COL"
    )
    subject_from: str | None = option(
        None,
        str,
        "the part of a file's name that is its subject: up to the first _, or what a regular "
        "expression matches (default: its folder)",
        metavar="prefix|REGEX",
    )
    drop: str | None = option(None, str, "columns or channels to leave out", metavar="COL,...")
    window: float | None = option(
        None, float, "seconds in a window (default: 1, or a whole clip)", positive=True, metavar="S"
    )
    step: float | None = option(
        None,
        float,
        "seconds between windows (default: a window), or between a table's rows of features",
        positive=True,
        metavar="S",
    )
    sample_rate: float | None = option(
        None, float, "samples a second on each channel", positive=True, metavar="HZ"
    )
    resample: float | None = option(
        None, float, "bring every signal to this sample rate", positive=True, metavar="HZ"
    )
    pick: str | None = option(None, str, "the channels or columns to use", metavar="CHANNEL,...")
    annotations: str | None = option(
        None, str, "the file that lists the seizures, or the matrices' labels", metavar="FILE"
    )
    seizure_label: str | None = option(
        None,
        str,
        "the annotation texts that mark a seizure; * stands for any text (default: the usual ones)",
        metavar="TEXT,...",
    )
    missing: str | None = option(
        None, str, "codes for a missing value, beside an empty cell, ? and NA", metavar="CODE,..."
    )
    if_missing: str | None = option(
        None,
        str,
        "drop rows with missing values, or fill in the training data's medians (default: stop)",
        choices=("stop", "drop", "fill"),
    )
    header: str | None = option(
        None, str, "whether a table names its columns (default: detected)", choices=("yes", "no")
    )
    decimal: str | None = option(
        None, str, "a table's decimal mark (default: detected)", choices=("point", "comma")
    )
    charset: str | None = option(
        None, str, "a text file's character set, such as cp1250 (default: detected)", metavar="NAME"
    )
    sheet: str | None = option(
        None, str, "a workbook's sheet (default: the first with data)", metavar="NAME"
    )


def means_no_label(value: object) -> bool:
    """Whether an option's value is ``NO_LABEL``, in any letter case."""
    return isinstance(value, str) and value.lower() == NO_LABEL


def listed(text: str | None) -> list[str]:
    """The items of a comma-separated option."""
    return [word.strip() for word in (text or "").split(",") if word.strip()]


def options_from(given: dict[str, Any], remembered: dict[str, Any] | None = None) -> DataOptions:
    """The options ``given`` over those ``remembered`` from training. A list means ``a,b,...``."""
    known = options_of(DataOptions)
    values = dict(remembered or {})
    for name, value in given.items():
        if value is None:
            continue
        if name == "header" and isinstance(value, bool):
            value = "yes" if value else "no"
        if known[name].kind is str and not isinstance(value, str):
            value = ",".join(map(str, value)) if isinstance(value, Iterable) else str(value)
        values[name] = value.item() if hasattr(value, "item") else value
    options = DataOptions(**{name: value for name, value in values.items() if name in known})
    check_options(options)
    return options
