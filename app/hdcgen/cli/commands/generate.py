"""``hdcgen generate``."""

import argparse

import hdcgen
from hdc_gen import names
from hdc_gen.blocks.kinds import KINDS
from hdc_gen.bus.top import BUSES
from hdc_gen.manifest import STREAM
from hdc_gen.request import Request
from hdc_reference.options import Settings

from ..arguments import add_board, add_main, add_model_options, add_options, command_line, given
from ..outcome import Outcome
from ..parser import Parser

EXAMPLE = """
hdcgen generate iris.hdc --board icebreaker -o build/iris
hdcgen generate --dim 10000 --channels 64
"""


def add_arguments(parser: Parser) -> None:
    text = "a model file. Without one, the core's prototypes are loaded or learnt at run time"
    parser.add("model", metavar="MODEL", nargs="?", help=text)
    parser.add("-o", "--output", metavar="DIR", help="the folder to write (default: build/NAME)")
    parser.set_defaults(updates=["output"])
    add_board(parser, "the board that the design must fit")
    add_main(parser, Request, "optimize", "learn")
    group = "sizes, with no model"
    add_options(parser, group, Settings, "dim")
    text = "features, or with --sample-rate a signal's channels"
    parser.add("--channels", group=group, type=int, metavar="N", help=text)
    text = "the number of classes (default: 2)"
    parser.add("--classes", group=group, type=int, metavar="N", help=text)
    add_options(parser, "folding: speed against size", Request, "lanes", "items", "pack")
    group = "ports and files"
    text = f"of the modules, files, C macros and FuseSoC core (default: {names.DEFAULT})"
    parser.add("--name", group=group, default=names.DEFAULT, help=text)
    text = f"the core's ports; a processor's bus comes with a C driver (default: {STREAM})"
    parser.add(
        "--bus", group=group, default=STREAM, choices=BUSES, metavar="|".join(BUSES), help=text
    )
    text = f"write one block alone, not a whole core: {', '.join(KINDS)}"
    parser.add("--block", group=group, choices=KINDS, metavar="BLOCK", help=text)
    add_options(parser, group, Request)
    add_model_options(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    folder = f"build/{arguments.name}" if arguments.output is None else arguments.output
    design = hdcgen.generate(
        arguments.model,
        folder,
        board=arguments.board,
        channels=arguments.channels,
        classes=arguments.classes,
        name=arguments.name,
        bus=arguments.bus,
        block=arguments.block,
        **given(arguments, Request),
        **given(arguments, Settings),
    )
    return Outcome(design.summary(), next_step=command_line("verify", folder))
