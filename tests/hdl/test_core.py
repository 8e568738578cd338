"""Record cores, as emitted Verilog, against the reference: every distance, label and cycle."""

import numpy as np
import pytest

import hdcgen
from tests.support import blobs, check_core

SHAPES = {
    # dim, features, classes, levels, lanes, items, options
    "one channel": (100, 1, 2, 5, 7, 1, {}),
    "more items than features": (100, 2, 2, 3, 16, 5, {}),
    "nothing divides": (100, 7, 3, 4, 13, 3, {}),
    "tie vector needs a beat": (100, 8, 2, 6, 9, 4, {}),
    "ties to zero": (100, 6, 2, 4, 12, 3, {"tie": "zero"}),
    "ties to one": (100, 2, 2, 4, 12, 2, {"tie": "one"}),
    "half span": (100, 5, 3, 7, 5, 2, {"span": "half"}),
    "one slice": (32, 3, 4, 2, 32, 3, {}),
    "one lane": (32, 3, 2, 3, 1, 1, {}),
    "wide words": (1000, 3, 5, 3, 150, 3, {}),
    "narrow words": (1000, 30, 2, 4, 70, 2, {}),
    "paired, even count": (100, 36, 2, 4, 11, 6, {}),
    "paired, odd count": (100, 37, 3, 4, 8, 8, {}),
    "paired, in one beat": (100, 33, 2, 8, 7, 34, {}),
    "paired, ties to zero": (100, 34, 2, 4, 9, 10, {"tie": "zero"}),
    "paired, ties to one": (100, 32, 2, 3, 10, 4, {"tie": "one"}),
    "paired, odd items": (100, 34, 2, 4, 7, 5, {}),
    "paired, one item": (64, 32, 2, 4, 21, 1, {}),
    "input is the limit": (32, 70, 2, 2, 32, 16, {}),
    "256 levels": (300, 3, 2, 256, 2, 3, {}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_shapes(shape, rng, tmp_path):
    dim, features, classes, levels, lanes, items, options = SHAPES[shape]
    x, y = blobs(rng, 4 * classes, features, classes)
    model = hdcgen.Classifier(dim=dim, levels=levels, **options).fit(x, y)
    edges = np.stack([x.min(0), x.max(0), x.min(0) - 9, x.max(0) + 9])
    check_core(model, tmp_path, np.vstack([edges, x[:4]]), lanes=lanes, items=items)


@pytest.mark.parametrize("seed", range(6))
def test_random_shapes_without_a_model(seed, tmp_path):
    rng = np.random.default_rng(seed)
    sizes = {"dim": (40, 200), "channels": (1, 60), "classes": (2, 7), "levels": (2, 12)}
    sizes |= {"lanes": (5, 40), "items": (2, 20)}
    check_core(None, tmp_path, limit=5, **{k: int(rng.integers(*v)) for k, v in sizes.items()})


def test_ten_thousand_dimensions(rng, tmp_path):
    x, y = blobs(rng, 12, 45, 3)
    model = hdcgen.Classifier(dim=10_000).fit(x, y)
    check_core(model, tmp_path, x, simulator="verilator", lanes=57, items=14)


def test_equal_distances_go_to_the_lowest_slot(tmp_path):
    x = np.array([[1.0, 0, 1], [0, 1, 0], [0, 1, 0]])
    model = hdcgen.Classifier(dim=64, levels=2, rule="single").fit(x, ["a", "b", "c"])
    assert model.distances(x)[2].tolist()[1:] == [0, 0]
    assert model.predict(x).tolist() == ["a", "b", "b"]
    check_core(model, tmp_path, x, lanes=16, items=2)
