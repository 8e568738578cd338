"""``hdcgen flash``."""

import argparse

import hdcgen
from hdc_fpga.boards import BOARDS

from ..outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a folder after `hdcgen build`")
    parser.add_argument("--board", choices=list(BOARDS), help="default: the one it is built for")


def run(arguments: argparse.Namespace) -> Outcome:
    board, bitstream = hdcgen.Design(arguments.folder).flash(arguments.board)
    return Outcome({"board": board, "bitstream": bitstream})
