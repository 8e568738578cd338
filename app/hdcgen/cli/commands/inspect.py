"""``hdcgen inspect``."""

import argparse
from typing import Any

from ...data.options import DataOptions
from ..arguments import add_options, given
from ..outcome import Outcome, listing

MOST_LISTED = 32


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="data of any form, annotations or a model")
    add_options(parser, "data options", DataOptions)


def run(arguments: argparse.Namespace) -> Outcome:
    from ...data.describe import describe

    facts = describe(arguments.file, **given(arguments, DataOptions))
    shown = {key: _brief(key, value) for key, value in facts.items() if key != "problem"}
    if facts.get("used_channels") == facts.get("channels"):
        shown.pop("used_channels", None)
    events = [
        f"  {event.get('file', 'seizure')}: at {event['onset_s']:g} s for {event['duration_s']:g} s"
        for event in facts.get("events", ())
    ]
    if "events" in facts:
        del shown["events"]
        shown["seizures"] = shown.pop("seizures", None) or len(events)
    return Outcome(facts, "\n".join([listing(shown), *events]))


def _brief(key: str, value: Any) -> Any:
    """A long list is cut short, and what every channel shares is said once."""
    if key == "sample_rates":
        value = [f"{rate:.7g} Hz" for rate in value]
    if key in ("sample_rates", "units") and len(set(value)) == 1:
        return value[0]
    if key == "shape" and value:
        return " x ".join(map(str, value))
    if isinstance(value, list) and len(value) > MOST_LISTED:
        return [*value[:MOST_LISTED], f"and {len(value) - MOST_LISTED:,} more"]
    return value
