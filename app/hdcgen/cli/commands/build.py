"""``hdcgen build``."""

import argparse
from dataclasses import asdict

import hdcgen
from hdc_fpga.boards import BOARDS

from ..outcome import Outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a folder from `hdcgen generate`")
    parser.add_argument("--board", choices=list(BOARDS), help="default: the design's own")


def run(arguments: argparse.Namespace) -> Outcome:
    from ...report.build import write_build_report

    design = hdcgen.Design(arguments.folder)
    built = design.build(arguments.board)
    return Outcome({**asdict(built), "report": write_build_report(design.path, built)})
