"""`verify` must notice a wrong core."""

import re
import shutil

import numpy as np
import pytest

import hdcgen
from tests.support import SIMULATOR, blobs


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    model = hdcgen.Classifier(dim=96, levels=4).fit(*blobs(np.random.default_rng(0)))
    return hdcgen.generate(model, tmp_path_factory.mktemp("sound"), lanes=16, items=3)


@pytest.fixture
def folder(sound, tmp_path):
    return shutil.copytree(sound.path, tmp_path / "design")


def rewrite(folder, pattern, replacement):
    verilog = folder / "hdcgen_core.v"
    text, count = re.subn(pattern, replacement, verilog.read_text(), count=1)
    assert count == 1
    verilog.write_text(text)


def wrap(folder, body, **ports):
    """Put a module around the core, which sees some of its ports under other names."""
    verilog = folder / "hdcgen_core.v"
    text = verilog.read_text()
    header = re.search(r"module hdcgen_core\((.*?)\);", text, re.DOTALL)
    declared = header[0].replace("output reg", "output wire")
    pins = ", ".join(f".{n}({ports.get(n, n)})" for n in re.findall(r"(\w+),?\n", declared))
    outer = f"{declared}\n{body}\ninner core({pins});\nendmodule\n"
    verilog.write_text(text.replace("module hdcgen_core(", "module inner(") + outer)


def verify(cli, folder, status, simulator=SIMULATOR):
    return cli("verify", folder, "--simulator", simulator, "--limit", 6, "--json", status=status)


def test_a_sound_core_passes_and_leaves_waves(cli, folder):
    facts = cli("verify", folder, "--simulator", SIMULATOR, "--limit", 4, "--waves", "--json").json
    assert (facts["compared"], facts["mismatches"], facts["cycle_mismatches"]) == (4, 0, 0)
    assert next(folder.glob("waves.*")).stat().st_size > 1000


def test_a_data_option_without_data_gets_a_note(cli, folder):
    said = cli("verify", folder, "--simulator", SIMULATOR, "--limit", 1, "--pick", "a")
    assert "without --data, --pick has no effect" in said.err


@pytest.mark.parametrize(
    "simulator", [pytest.param("icarus", marks=pytest.mark.icarus), "verilator"]
)
def test_a_changed_xor_fails(cli, folder, simulator):
    rewrite(folder, r"(keys\[[\d:]+\]) \^ (values)", r"\1 | \2")
    said = verify(cli, folder, 1, simulator)
    assert said.json["mismatches"] > 0
    assert re.search(r"sample \d+: distance \d: expected \d+, got \d+", said.err)


def test_a_result_one_cycle_late_fails(cli, folder):
    stage = """
    wire [31:0] data; wire last, valid; reg [33:0] held = 0;
    wire ready = !held[33] || m_axis_tready;
    always @(posedge clk) if (rst) held <= 0; else if (ready) held <= {valid, last, data};
    assign {m_axis_tvalid, m_axis_tlast, m_axis_tdata} = held;
    """
    inside = {f"m_axis_t{name}": name for name in ("data", "last", "valid", "ready")}
    wrap(folder, stage, **inside)
    said = verify(cli, folder, 1)
    assert said.json["mismatches"] == 0
    assert said.json["cycle_mismatches"] >= 6
    due, came = re.search(r"on cycle (\d+), got (\d+)", said.err).groups()
    assert int(came) == int(due) + 1


def test_a_core_that_ignores_stalls_fails(cli, folder):
    wrap(folder, "", m_axis_tready="1'b1")
    said = verify(cli, folder, 1)
    assert said.json["cycle_mismatches"] == 0
    assert "with stalls" in said.err


def test_a_silent_core_fails_and_does_not_hang(cli, folder):
    wrap(folder, "", s_axis_tvalid="1'b0")
    assert "expected a result, got none" in verify(cli, folder, 1).err


def test_verilog_that_does_not_compile_is_reported(cli, folder):
    rewrite(folder, "endmodule", "")
    assert "could not compile" in verify(cli, folder, 1).json["error"]
