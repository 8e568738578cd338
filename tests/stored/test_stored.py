"""What an earlier release stored opens whole, and gives the same answers."""

import json

import numpy as np
import pytest

import hdcgen
from hdc_reference.storage.model_file import VERSION
from tests.stored.cases import CASES, HERE

FOLDERS = [HERE / f"v{version}" for version in range(1, VERSION + 1)]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_models(folder):
    answers = json.loads((folder / "distances.json").read_text())
    assert len(answers) >= 20
    for name, distances in answers.items():
        model = hdcgen.Classifier.load(folder / f"{name}.hdc")
        assert model.distances(CASES[name][0]) == pytest.approx(np.array(distances), abs=1e-6), name


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_build_folders(folder):
    assert hdcgen.Design(folder / "design").verify(simulator="icarus", limit=4).passed
