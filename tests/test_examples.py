"""The examples, on their synthetic data."""

import re
import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def example(monkeypatch, capsys):
    """Run an example, and give what it prints."""

    def run(name, *words):
        monkeypatch.setattr(sys, "argv", [name, *map(str, words)])
        runpy.run_path(str(EXAMPLES / f"{name}.py"))
        return capsys.readouterr().out

    return run


def accuracies(printed):
    return [float(figure) for figure in re.findall(r"accuracy ([\d.]+)", printed)]


def test_the_gestures_example_needs_time_order(example):
    one, *longer = accuracies(example("gestures"))
    assert one < 0.6
    assert min(longer) > 0.9


def test_the_letters_example_withstands_flipped_pixels(example):
    scores = accuracies(example("letters"))
    assert scores[0] == 1
    assert scores[4] > 0.95


def test_the_brain_graphs_example(example):
    graph, record, *_, chance = accuracies(example("brain_graphs"))
    assert min(graph, record) > chance + 0.3


@pytest.mark.slow
def test_the_languages_example(example):
    printed = example("languages")
    assert accuracies(printed)[0] > 0.9
    assert "on 20 lines, to the clock" in printed


@pytest.mark.slow
def test_the_torchhd_example(example):
    pytest.importorskip("torchhd")
    assert "for all 75 samples" in example("torchhd_to_fpga")


@pytest.mark.slow
def test_the_seizure_detector_example(example, tmp_path):
    printed = example("seizure_detector", "--no-build", "-o", tmp_path)
    assert accuracies(printed)[0] > 0.9
    assert "16 windows around an onset simulated: 0 differ" in printed
