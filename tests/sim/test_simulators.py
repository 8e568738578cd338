"""Verilator on machines that are set up otherwise than this one."""

import os
import shutil
import sys

import numpy as np
import pytest

import hdcgen
from hdc_sim.simulators import verilator_environment
from tests.support import blobs


def program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """A folder at the head of PATH."""
    home = tmp_path / "bin"
    home.mkdir()
    monkeypatch.setenv("PATH", f"{home}{os.pathsep}{os.environ['PATH']}")
    verilator_environment.cache_clear()
    yield home
    verilator_environment.cache_clear()


def found(name):
    return shutil.which(name, path=verilator_environment()["PATH"])


def test_no_python_on_the_path_is_needed(programs, tmp_path, monkeypatch):
    for name in ("python", "python3"):
        program(programs / name, "exit 127")
    ours = program(tmp_path / "Ada's tools" / "python", f'exec "{sys.executable}" "$@"')
    model = hdcgen.Classifier(dim=32, levels=4).fit(*blobs(np.random.default_rng(0)))
    design = hdcgen.generate(model, tmp_path / "design")
    monkeypatch.setattr(sys, "executable", str(ours))
    result = design.verify(limit=3)
    assert (result.compared, result.mismatches) == (3, 0)


def test_a_linked_verilator_finds_the_compiler_beside_it(programs, tmp_path):
    native = program(tmp_path / "env" / "verilator", "echo Verilator 5.052")
    compiler = program(native.with_name("its-own-c++"), "")
    (programs / "verilator").symlink_to(native)
    assert found("verilator") == str(programs / "verilator")
    assert found(compiler.name) == str(compiler)


def test_an_old_verilator_is_passed_over(programs):
    program(programs / "verilator", "echo Verilator 5.006")
    assert found("verilator").startswith(verilator_environment()["VERILATOR_ROOT"])
