"""Text, gestures and graphs from end to end: the examples, and the real data sets."""

import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import hdcgen

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def example(monkeypatch, capsys):
    """Run an example, and give what it prints."""

    def run(name):
        monkeypatch.setattr(sys, "argv", [name])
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


def test_languages(data, tmp_path):
    train, test = (hdcgen.load(data / "languages" / part) for part in ("train", "test"))
    classifier = hdcgen.Classifier(encoder="ngram", ngram=3, dim=10_000).fit(train)
    assert classifier.score(test, test.y) >= 0.962
    design = hdcgen.generate(classifier, tmp_path, board="ulx3s-25f")
    assert design.verify(test.x[::105]).compared == 200


GESTURES = ("--encoder", "ngram", "--ngram", 4, "--dim", 10_000)
FALLS_SHORT = pytest.mark.xfail(
    reason="the default rule, chosen on the training file, scores 0.851", strict=True
)


@pytest.mark.parametrize("rule", [("--rule", "single"), pytest.param((), marks=FALLS_SHORT)])
def test_gestures_score(rule, data, cli):
    train, test = data / "emg-train.csv", data / "emg-test.csv"
    said = cli("evaluate", train, "--test", test, *GESTURES, *rule, "--json")
    assert said.json["accuracy"] >= 0.86


def test_the_gesture_core_verifies(data, cli, tmp_path):
    train, test = data / "emg-train.csv", data / "emg-test.csv"
    cli("train", train, "-o", tmp_path / "emg.hdc", *GESTURES)
    cli("generate", tmp_path / "emg.hdc", "-o", tmp_path / "core")
    assert cli("verify", tmp_path / "core", "--data", test, "--json").json["compared"] == 1473


def test_brain_graphs(data):
    graphs = hdcgen.load(data / "abide-nyu.npz")

    def accuracy(encoder):
        models = (hdcgen.Classifier(encoder=encoder, seed=seed) for seed in range(5))
        return np.mean([hdcgen.evaluate(model, graphs, cv=5)["accuracy"] for model in models])

    assert accuracy("graph") == pytest.approx(accuracy("record"), abs=0.05)
