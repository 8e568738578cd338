"""``hdcgen flash``."""

import argparse

import hdcgen

from ..arguments import add_board, command_line
from ..outcome import Outcome
from ..parser import Parser

EXAMPLE = "hdcgen flash build/iris"


def add_arguments(parser: Parser) -> None:
    parser.add("folder", metavar="DIR", help="a folder after `hdcgen build`")
    add_board(parser, "default: the one it is built for")
    parser.add("--sram", action="store_true", help="load the chip, until power-off")
    parser.add("--unprotect", action="store_true", help="lift the flash's protection")
    parser.add("--model", metavar="MODEL", help="store this model for power-on")


def run(arguments: argparse.Namespace) -> Outcome:
    board, bitstream = hdcgen.Design(arguments.folder).flash(
        arguments.board, sram=arguments.sram, unprotect=arguments.unprotect, model=arguments.model
    )
    then = command_line("run", arguments.folder, "DATA", port="PORT")
    return Outcome({"board": board, "bitstream": bitstream}, next_step=then)
