"""The C quantiser against the reference, above all where one level gives way to the next."""

import subprocess

import numpy as np
import pytest

import hdcgen
from hdc_gen import verilog
from tests.bus.compiled import ARGUMENT, STRICT, Driver, compile_driver

TYPES = {"quantise": np.float64, "quantise_float": np.float32, "quantise_int": np.int32}


@pytest.fixture(autouse=True)
def no_verilog(monkeypatch):
    """Only the C is needed here, and the Verilog would take most of the time."""
    monkeypatch.setattr(verilog, "emit", lambda *arguments, **options: "")


def awkward(rng):
    """Whole numbers that fall on thresholds, a constant, and ranges that are tiny and vast."""
    plain = rng.normal(size=(60, 4))
    x = [np.arange(60) % 17, np.full(60, 3), plain[:, 0], np.exp(4 * plain[:, 1])]
    return np.column_stack([*x, 1 + 1e-12 * plain[:, 2], 1e200 * plain[:, 3]])


def around_thresholds(levels_of, x, dtype):
    """Rows that close in on where each level starts, by halving, down to neighbouring values."""
    info = (np.iinfo if dtype is np.int32 else np.finfo)(dtype)
    rows = np.clip(x, info.min, info.max).astype(dtype)
    low, high = (np.tile(end, (8, 1)) for end in (rows.min(axis=0), rows.max(axis=0)))
    for _ in range(70):
        middle = (low / 2 + high / 2).astype(dtype)
        above = levels_of(middle) > np.arange(8)[:, None]
        low = np.where(above, low, middle)
        high = np.where(above, middle, high)
    ends = np.repeat(np.array([[info.min], [0], [info.max]], dtype), x.shape[1], axis=1)
    return np.vstack([rows, low, high, ends])


def check(driver, function, rows, expected):
    levels = np.zeros(expected.shape, np.uint8)
    for row, target in zip(np.ascontiguousarray(rows), levels, strict=True):
        assert driver.call(function, row, target) == 0
    assert levels.tolist() == expected.tolist()


def quantiser_of(model, path):
    return Driver(compile_driver(hdcgen.generate(model, path, bus="wishbone")), "hdcgen_core")


@pytest.mark.parametrize("scale", ["linear", "log", "quantile"])
def test_levels_equal_the_references_on_both_sides_of_each_threshold(scale, rng, tmp_path):
    x = awkward(rng)
    model = hdcgen.Classifier(dim=64, levels=9, scale=scale).fit(x, np.arange(60) % 2).model_
    driver = quantiser_of(model, tmp_path)
    for function, dtype in TYPES.items():
        rows = around_thresholds(lambda rows: model.symbols(rows.astype(float)), x, dtype)
        expected = model.symbols(rows.astype(float))
        check(driver, function, rows, expected)
        if dtype is np.float64:
            assert (np.nextafter(rows[60:68, 2], np.inf) == rows[68:76, 2]).all()
            assert (expected[60:68, 2] + 1 == expected[68:76, 2]).all()
    for bad in (np.nan, np.inf, -np.inf):
        assert driver.call("quantise", np.full(6, bad), np.zeros(6, np.uint8)) == ARGUMENT


def test_the_quantiser_picks_the_selected_features(rng, tmp_path):
    x = rng.normal(size=(40, 8))
    y = np.arange(40) % 2
    x[:, 5] += y
    model = hdcgen.Classifier(dim=64, select="fisher:3", scale="log").fit(x, y).model_
    check(quantiser_of(model, tmp_path), "quantise", x, model.symbols(x))


def test_the_quantiser_of_a_graph_drops_weak_edges(rng, tmp_path):
    x = rng.normal(size=(20, 4, 4)).round(1)
    x += x.transpose(0, 2, 1)
    options = {"dim": 64, "encoder": "graph", "edge_threshold": 0.5}
    model = hdcgen.Classifier(**options).fit(x, np.arange(20) % 2).model_
    edges = x[:, *np.triu_indices(4, 1)]
    check(quantiser_of(model, tmp_path), "quantise", edges, model.symbols(x))


@pytest.mark.parametrize("weights", [{}, {"absolute_weights": True}, {"unweighted": True}])
def test_the_quantiser_of_a_graph_weighs_edges_as_the_reference_does(weights, rng, tmp_path):
    x = rng.integers(-3, 4, size=(20, 4, 4))
    x += x.transpose(0, 2, 1)
    options = {"dim": 64, "encoder": "graph", "edge_threshold": 2, **weights}
    model = hdcgen.Classifier(**options).fit(x / 1, np.arange(20) % 2).model_
    x[0] = np.iinfo(np.int32).min
    driver = quantiser_of(model, tmp_path)
    edges = x[:, *np.triu_indices(4, 1)]
    for function, dtype in TYPES.items():
        check(driver, function, edges.astype(dtype), model.symbols(x / 1))


def test_a_model_links_only_with_the_levels_that_it_was_trained_on(rng, tmp_path):
    def generate(name, x, y):
        model = hdcgen.Classifier(dim=64, levels=4).fit(x, y)
        return hdcgen.generate(model, tmp_path / name, bus="wishbone", lanes=8, items=1).path

    def complaint(**folders):
        """Each file is copied from its folder, and linked with the first design's driver."""
        for part, folder in folders.items():
            (first / f"{part}.c").write_bytes((folder / f"hdcgen_core_{part}.c").read_bytes())
        sources = ["main.c", "hdcgen_core_driver.c", *(f"{part}.c" for part in folders)]
        lean = ["-O2", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections"]
        command = ["gcc", *STRICT, *lean, *sources]
        return subprocess.run(command, cwd=first, capture_output=True, text=True).stderr

    x = rng.normal(size=(40, 5))
    y = np.arange(40) % 2
    first = generate("first", x, y)
    relabelled = generate("relabelled", x, 1 - y)
    rescaled = generate("rescaled", 3 * x, y)
    (first / "main.c").write_text("int main(void) { return 0; }\n")
    assert "from_different_folders" in complaint(model=rescaled, levels=first)
    assert "from_different_folders" in complaint(model=first, levels=rescaled)
    assert complaint(model=rescaled, levels=rescaled) == ""
    assert complaint(model=relabelled, levels=first) == ""
    assert complaint(model=rescaled) == ""
    assert complaint(levels=rescaled) == ""
