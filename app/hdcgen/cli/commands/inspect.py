"""``hdcgen inspect``."""

import argparse
import textwrap
from typing import Any

from ...data.options import DataOptions
from ..arguments import add_data_options, command_line, given
from ..columns import columns
from ..outcome import Outcome, listing
from ..parser import Parser

EXAMPLE = "hdcgen inspect iris"

MOST_LISTED = 32


def add_arguments(parser: Parser) -> None:
    parser.add("file", metavar="FILE", help="data of any form, annotations or a model")
    add_data_options(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from ...data.describe import describe

    facts = describe(arguments.file, **given(arguments, DataOptions))
    apart = ("problem", "quality", "uses")
    shown = {key: _brief(key, value) for key, value in facts.items() if key not in apart}
    if facts.get("used_channels") == facts.get("channels"):
        shown.pop("used_channels", None)
    events = [
        f"  {event.get('file', 'seizure')}: at {event['onset_s']:g} s for {event['duration_s']:g} s"
        for event in facts.get("events", ())
    ]
    if "events" in facts:
        del shown["events"]
        shown["seizures"] = shown.pop("seizures", None) or len(events)
    text = "\n".join([listing(shown), *events, *_uses(facts.get("uses", {}))])
    return Outcome(facts, text, next_step=_next_step(arguments, facts))


def _uses(groups: dict[str, list[dict[str, Any]]]) -> list[str]:
    """What a model uses: tables if it knows how much each matters, and else the names."""
    from ...data.model_inputs import IMPORTANCE

    groups = {group: rows for group, rows in groups.items() if rows}
    if all(rows[0]["importance"] is None for rows in groups.values()):
        names = {f"{group}s used": [row["name"] for row in rows] for group, rows in groups.items()}
        return ["", listing({key: _brief(key, v) for key, v in names.items()})] if names else []
    lines = []
    for group, rows in groups.items():
        lines += ["", columns([group, "importance"], [[*r.values()] for r in rows[:MOST_LISTED]])]
        if len(rows) > MOST_LISTED:
            lines.append(f"and {len(rows) - MOST_LISTED:,} more")
    return [*lines, "", textwrap.fill(IMPORTANCE, 80)]


def _next_step(arguments: argparse.Namespace, facts: dict[str, Any]) -> str | None:
    """None for data that cannot be used as it is; a note has then said what to do."""
    if "model_options" in facts:
        return command_line("predict", arguments.file, "DATA")
    if "samples" not in facts:
        return command_line("inspect", "RECORDING", annotations=arguments.file)
    if not facts["samples"]:
        return None
    command = "evaluate" if len(facts["classes"]) > 1 else "cluster"
    return command_line(command, arguments.file, **given(arguments, DataOptions))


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
