"""Helpers that several test modules use."""

import numpy as np
from amaranth.sim import Simulator

import hdcgen


def blobs(rng, samples=30, features=5, classes=3, spread=0.6):
    """A synthetic table with one cloud of points a class."""
    y = np.arange(samples) % classes
    centres = rng.normal(size=(classes, features))
    return centres[y] + spread * rng.normal(size=(samples, features)), y


def check_core(model, folder, x=None, simulator="icarus", limit=None, **hardware):
    """Generate a core and hold its Verilog to the reference.

    Icarus needs no compile, so it is the quicker one below some 30,000 clocks.
    """
    design = hdcgen.generate(model, folder, **hardware)
    findings = design.verify(x, simulator=simulator, limit=limit, check=False)
    assert findings.details == []
    assert findings.passed
    return design


def program(path, script):
    """Write a shell script that stands in for a program."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


def simulate(component, bench, *others):
    """Run a component alone in Amaranth's simulator."""
    simulator = Simulator(component)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    for other in others:
        simulator.add_testbench(other, background=True)
    simulator.run()
