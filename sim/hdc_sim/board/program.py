"""Compiling a board's top level, with the harness, into a program."""

import hashlib
import logging
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from hdc_reference.errors import CheckError

from ..simulators import cache_folder, reason_in, require, runtime_cache, verilator_environment

logger = logging.getLogger(__name__)

HARNESS, PLLS = (Path(__file__).with_name(name) for name in ("harness.v", "plls.v"))

KEPT = 16
"""Programs from Verilator that stay in the cache, so that a second run starts at once."""


def compile_board(
    sources: Sequence[Path], defines: Mapping[str, object], simulator: str, work: Path
) -> list[str]:
    """The command that simulates ``sources`` in the harness. ``work`` must outlive it."""
    files = [str(source.absolute()) for source in (HARNESS, PLLS, *sources)]
    macros = [f"-D{name}={value}" for name, value in defines.items()]
    if simulator == "icarus":
        require("iverilog", "iverilog")
        _call(["iverilog", "-g2005", "-s", "harness", "-o", "board", *macros, *files], work)
        return ["vvp", "-n", str(work / "board")]
    key = hashlib.sha256(repr((macros, [Path(file).read_bytes() for file in files])).encode())
    kept = cache_folder() / "boards" / key.hexdigest()[:32]
    try:
        shutil.copy(kept, work / "board")
    except OSError:
        _verilate([*macros, *files], "WAVES" in defines, work)
        with suppress(OSError):
            _keep(work / "board", kept)
    return [str(work / "board")]


def _verilate(arguments: list[str], traced: bool, work: Path) -> None:
    logger.info("compiling the board for Verilator")
    options = ["--binary", "--top-module", "harness", "--Mdir", ".", "-o", "board", "-O3"]
    options += ["-Wno-fatal", "-CFLAGS", "-std=c++20", *(["--trace-vcd"] if traced else [])]
    with runtime_cache(work, ("timed", traced)):
        _call(["verilator", *options, *arguments], work, verilator_environment())


def _call(command: list[str], work: Path, variables: Mapping[str, str] | None = None) -> None:
    log, environment = work / "compile.log", {**os.environ, **(variables or {})}
    with log.open("w") as output:
        done = subprocess.run(
            command, cwd=work, env=environment, stdout=output, stderr=output, check=False
        )
    if done.returncode:
        raise CheckError(f"{command[0]} could not compile the board: {reason_in(log)}")


def _keep(program: Path, kept: Path) -> None:
    kept.parent.mkdir(parents=True, exist_ok=True)
    Path(shutil.copy(program, kept.with_suffix(f".{os.getpid()}"))).replace(kept)
    for old in sorted(kept.parent.iterdir(), key=lambda path: path.stat().st_mtime)[:-KEPT]:
        old.unlink()
