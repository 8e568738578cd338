"""``hdcgen predict``."""

import argparse
from collections.abc import Iterable
from pathlib import Path

import hdcgen
from hdc_reference.errors import InputError
from hdc_reference.options.option import check_options
from hdc_reference.storage import model_file
from hdc_reference.storage.files import write_files

from ...data.options import DataOptions
from ...evaluation.options import Protocol
from ..arguments import DATA_HELP, add_data_options, add_options, command_line, given
from ..outcome import Outcome, listing
from ..parser import Parser

EXAMPLE = "hdcgen predict iris.hdc iris -o labels.csv"


def add_arguments(parser: Parser) -> None:
    parser.add("model", metavar="MODEL", help="a file from `hdcgen train` or `hdcgen cluster`")
    parser.add("data", metavar="DATA", help=DATA_HELP)
    parser.add(
        "-o",
        "--output",
        metavar="FILE",
        help="write a .csv of labels and distances; for recordings also SzCORE's events, "
        "as one .tsv or a folder of them",
    )
    add_options(parser, "events in recordings", Protocol, "smooth", "merge")
    add_data_options(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    from ...predictions import Predictions

    check_options(protocol := Protocol(**given(arguments, Protocol)))
    model = model_file.load(arguments.model)
    data = hdcgen.load(arguments.data, like=model, **given(arguments, DataOptions))
    predictions = Predictions.of(model, data, protocol.smooth, protocol.merge)
    facts = predictions.facts()
    if arguments.output is not None:
        files = predictions.files(Path(arguments.output))
        _spare_inputs(files, arguments, predictions.events or ())
        write_files({path.absolute(): text for path, text in files.items()})
        summary = {"samples": len(data), "output": arguments.output}
        then = None if model.memory.software_only else command_line("generate", arguments.model)
        return Outcome({**facts, "output": arguments.output}, listing(summary), next_step=then)
    if predictions.events is None:
        return Outcome(facts, "\n".join(map(str, facts["labels"])))
    lines = [
        f"{event['file']}: at {event['onset_s']:.2f} s for {event['duration_s']:.2f} s"
        for event in facts["events"]
    ]
    return Outcome(
        facts, "\n".join([listing({"windows": len(data), "events": len(lines)}), *lines])
    )


def _spare_inputs(
    outputs: Iterable[Path], arguments: argparse.Namespace, recordings: Iterable[str]
) -> None:
    """Predictions must neither replace an input nor pass for a recording's annotations later."""
    from ...data.signals.seizures import events_name

    data = Path(arguments.data)
    annotations = getattr(arguments, "annotations", None)
    inputs = [data, Path(arguments.model)]
    for name in map(Path, recordings):
        inputs.append((data if data.is_dir() else data.parent) / events_name(name))
        inputs += [Path(annotations, events_name(name).name)] if annotations else []
    taken = {path.resolve() for path in [*inputs, Path(annotations or data)]}
    if clash := next((path for path in outputs if path.resolve() in taken), None):
        raise InputError(f"-o: {clash} is an input, or where annotations go; choose another place")
