"""``hdcgen run``."""

import argparse
import logging
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

import hdcgen
from hdc_reference.options.option import check_options, option

from ...data.options import DataOptions
from ..arguments import DATA_HELP, add_data_options, add_main, given
from ..outcome import Outcome
from ..parser import Parser

if TYPE_CHECKING:
    from hdc_fpga.link.watching import Verdict

EXAMPLE = """
hdcgen run build/iris iris --port virtual --limit 5
hdcgen run build/iris iris --port /dev/ttyUSB1
"""

logger = logging.getLogger(__name__)


@dataclass(kw_only=True)
class RunOptions:
    limit: int | None = option(None, int, "run only this many samples", low=1, metavar="N")
    model: str | None = option(None, str, "load this model into the board first", metavar="MODEL")
    train: bool = option(False, bool, "have a learning core learn from the data")
    compare: str | None = option(
        None, str, "write each sample's result beside the reference's", metavar="FILE.csv"
    )


def add_arguments(parser: Parser) -> None:
    parser.add("folder", metavar="DIR", help="a folder from `hdcgen generate`")
    parser.add(
        "data",
        metavar="DATA",
        nargs="?",
        help=f"{DATA_HELP} (default: watch a board that works alone)",
    )
    parser.add(
        "--port",
        required=True,
        metavar="PORT",
        help="the board's serial port, or `virtual` to simulate it",
    )
    parser.add(
        "-o", "--output", metavar="MODEL", help="afterwards, save the model that the board holds"
    )
    add_main(parser, RunOptions)
    add_data_options(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    options = RunOptions(**given(arguments, RunOptions))
    check_options(options)
    design = hdcgen.Design(arguments.folder)
    loaded = None if options.model is None else hdcgen.Classifier.load(options.model)
    if arguments.data is None:
        return _without_data(arguments, options, loaded)
    data = hdcgen.load(arguments.data, like=loaded or design, **given(arguments, DataOptions))
    if options.limit is not None:
        data = data.take(np.arange(min(options.limit, len(data))))
    with hdcgen.Device(design, arguments.port) as device:
        if loaded is not None:
            device.write_model(loaded)
        results = device.run(data, train=options.train, check=False, compare=options.compare)
        if arguments.output is not None and not results.mismatches:
            device.read_model().save(arguments.output)

    link = results.link_results_per_second
    core = results.core_results_per_second
    if link is not None and link < core:
        logger.warning(
            "the link, not the core, limits the rate: it can carry %s results a second, and the "
            "core could give %s",
            *(f"{rate:,.0f}" if rate >= 100 else f"{rate:.3g}" for rate in (link, core)),
        )
    facts = {key: value for key, value in asdict(results).items() if key != "details"}
    failure = "\n  ".join(["the board differs from the reference:", *results.details])
    if not results.mismatches:
        logger.warning("all %s results equal the reference's", f"{results.compared:,}")
    text = "\n".join(map(str, results.labels))
    return Outcome(facts, text, failure if results.mismatches else None)


def _without_data(arguments: argparse.Namespace, options: RunOptions, loaded: object) -> Outcome:
    """Load or save a model; with neither, or with ``--limit``, watch the board's own verdicts."""
    if options.compare is not None:
        raise hdcgen.InputError("--compare needs DATA to give to both the board and the reference")
    if options.train:
        raise hdcgen.InputError("--train needs DATA to learn from")
    seen = []
    with hdcgen.Device(arguments.folder, arguments.port) as device:
        if loaded is not None:
            device.write_model(loaded)
        if arguments.output is not None:
            device.read_model().save(arguments.output)
        if options.limit is not None or (loaded is None and arguments.output is None):
            with suppress(KeyboardInterrupt):
                for verdict in islice(device.watch(), options.limit):
                    seen.append(verdict)
                    said = _in_words(verdict) + ", alarm" * bool(verdict.alarm)
                    print(time.strftime("%H:%M:%S"), said, flush=True)
    facts = {
        f"{key}s": [getattr(each, key) for each in seen] for key in ("label", "alarm", "fault")
    }
    if any(each.faulty_channels for each in seen):
        facts["faulty_channels"] = [each.faulty_channels for each in seen]
    return Outcome(facts, "\n".join(map(_in_words, seen)))


def _in_words(verdict: "Verdict") -> str:
    if not verdict.fault:
        return str(verdict.label)
    named = ", ".join(f"{name} is {fault}" for name, fault in verdict.faulty_channels.items())
    return f"fault: {named}" if named else "fault"
