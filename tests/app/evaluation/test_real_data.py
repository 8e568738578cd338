import re
import runpy
from pathlib import Path

import numpy as np
import pytest

PSD = ("--features", "psd", "--select", "fisher:3", "--window", 1, "--step", 1, "--cv", "seizure")


def test_chb01_from_its_edf_files(cli, data):
    scores = cli("evaluate", data / "chb01", *PSD, "--json").json
    assert scores["folds"] == 7
    assert scores["balanced_accuracy"] >= 0.81


def test_dog_1_from_its_edf_files(cli, data):
    scores = cli("evaluate", data / "dog1-joined", *PSD, "--json").json
    assert scores["balanced_accuracy"] >= 0.95
    assert (scores["seizures"], scores["seizures_found"]) == (5, 5)


def test_clips_have_a_latency(cli, data):
    scores = cli("evaluate", data / "kaggle-dog1", *PSD[:4], *PSD[-2:], "--json").json
    assert scores["seizures_found"] == 5
    assert 1 <= scores["latency_s"] < 6


def test_prediction_holds_out_each_hour_whole(cli, data):
    path = data / "prediction-dog2.npz"
    scores = cli("evaluate", path, "--select", "fisher:20", "--cv", "group:7", "--json").json
    assert (scores["samples"], scores["folds"]) == (542, 7)
    assert np.sum(scores["confusion"], axis=1).tolist() == [500, 42]
    assert scores["accuracy"] == pytest.approx(np.mean([f["accuracy"] for f in scores["by_fold"]]))
    assert all(fold["sensitivity"] is not None for fold in scores["by_fold"])


def test_the_prediction_example(data, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["example", str(data / "prediction-dog2.npz")])
    runpy.run_path(str(Path(__file__).parents[3] / "examples" / "seizure_prediction.py"))
    luck = re.search(r"shuffled: (\S+) to (\S+);", capsys.readouterr().out)
    assert float(luck[1]) < 0.5 < float(luck[2])
