"""How to read a DATA argument."""

from dataclasses import dataclass

from hdc_reference.options.option import option


@dataclass(kw_only=True)
class DataOptions:
    """A column is a name, or an index from 0; -1 is the last."""

    label: str | None = option(None, str, "the label column (default: the last)", metavar="COL")
    group: str | None = option(
        None, str, "the column that --cv group keeps together", metavar="COL"
    )
    drop: str | None = option(None, str, "columns to leave out", metavar="COL,...")
    window: float | None = option(None, float, "seconds in a window", positive=True, metavar="S")
    step: float | None = option(
        None, float, "seconds between windows (default: a window)", positive=True, metavar="S"
    )
    sample_rate: float | None = option(
        None, float, "samples a second on each channel", positive=True, metavar="HZ"
    )
    pick: str | None = option(None, str, "the channels to use", metavar="CHANNEL,...")
    annotations: str | None = option(None, str, "the file that lists the seizures", metavar="FILE")
