"""The wheel holds everything, and works away from the checkout with no optional extra."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.manual.pages import ROOT, blocks

pytestmark = pytest.mark.slow


def test_the_readme_and_the_demo_run_from_the_wheel(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert_holds_every_source_file(wheel)
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    path = f"{tmp_path / 'venv/bin'}{os.pathsep}{os.environ['PATH']}"
    variables = {**os.environ, "PATH": path, "PYTHONPATH": ""}

    def run(*words):
        return subprocess.check_output(words, cwd=tmp_path, env=variables, text=True)

    run("pip", "install", "--no-compile", "--constraint", ROOT / "constraints.txt", wheel)
    assert run("python", "-c", "import hdc_sim; print(hdc_sim.__file__)").startswith(str(tmp_path))
    for block in blocks(ROOT / "README.md"):
        if block.runs:
            run(*(("sh", "-e") if block.language == "sh" else ("python",)), "-c", block.code)
    assert (tmp_path / "results.csv").read_text().count("\n") == 151
    assert (tmp_path / "build/iris/icebreaker.bin").stat().st_size > 50_000
    run("make", "-C", "build/iris/cocotb")

    facts = json.loads(run("hdcgen", "demo", "--json"))
    assert facts["accuracy"] > 0.9
    assert (facts["compared"], facts["mismatches"], facts["cycle_mismatches"]) == (360, 0, 0)
    assert (tmp_path / facts["bitstream"]).stat().st_size > 50_000
    assert facts["fmax_mhz"] >= facts["clock_mhz"]


def assert_holds_every_source_file(wheel):
    sources = {
        file.relative_to(marker.parents[1]).as_posix()
        for marker in ROOT.glob("*/hdc*/py.typed")
        for file in marker.parent.rglob("*")
        if file.is_file() and file.suffix != ".pyc"
    }
    assert {Path(name).parts[0] for name in sources} >= {"hdcgen", "hdc_sim", "hdc_reference"}
    assert sources - set(zipfile.ZipFile(wheel).namelist()) == set()
