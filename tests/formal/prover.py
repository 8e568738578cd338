"""Running sby on properties written in Amaranth."""

import inspect
import os
import subprocess
import sys
import types
from pathlib import Path

from amaranth import ClockDomain
from amaranth.back import rtlil

SCRIPT = """
[options]
mode {mode}
depth {depth}
[engines]
smtbmc z3
[script]
read_rtlil top.il
prep -flatten -top top
[files]
top.il
"""


def holds(m, inputs, folder, depth, induction=False):
    """Whether the assertions in `m` hold for every value of `inputs` on every clock.

    By induction if asked, else for the first `depth` clocks.
    """
    m.domains.sync = domain = ClockDomain()
    m.d.comb += domain.rst.eq(0)
    (folder / "top.il").write_text(rtlil.convert(m, ports=[domain.clk, *inputs], emit_src=False))
    (folder / "job.sby").write_text(
        SCRIPT.format(mode="prove" if induction else "bmc", depth=depth)
    )
    tools = Path(sys.executable).parent
    command = [tools / "yowasp-sby", "-f", "job.sby", "--yosys", "yowasp-yosys"]
    command += ["--smtbmc", "yowasp-yosys-smtbmc", "--witness", "yowasp-yosys-witness"]
    environment = {**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    status = (folder / "job" / "status").read_text().split()[0]
    assert status in ("PASS", "FAIL"), done.stdout
    return status == "PASS"


def broken(component, fault):
    """The class `component` with one piece of its source replaced: `fault` is (old, new)."""
    if fault is None:
        return component
    original = inspect.getmodule(component)
    source = inspect.getsource(original)
    old, new = fault
    assert source.count(old) == 1, f"{old!r} no longer stands once in {original.__name__}"
    copy = types.ModuleType(original.__name__)
    copy.__package__ = original.__package__
    exec(source.replace(old, new), vars(copy))
    return getattr(copy, component.__name__)
