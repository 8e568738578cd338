"""Permutation, HoloGN and record N-gram encoding, against their formulas written out."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hdcgen
from hdc_reference import chip, samples
from hdc_reference.encoders import ENCODERS
from hdc_reference.encoders.base import Source
from hdc_reference.encoders.lookup import ngram
from hdc_reference.options import Settings
from hdc_reference.vectors.algebra import TIES, unpack
from hdc_reference.vectors.continuous_item_memory import ContinuousItemMemory, ScatteredItemMemory
from hdc_reference.vectors.rotations import Rotations, count_ones
from hdc_reference.vectors.sequence import random_bits
from tests.support import blobs


def make(name, features, levels, **options):
    return ENCODERS[name].create(Settings(**options), Source((features,), levels, (features,)))


def rho(bits, places):
    """Bit d moves to d + places."""
    return np.array([bits[(d - places) % len(bits)] for d in range(len(bits))])


def signs(rows):
    return (1 - 2 * np.array(rows, int)).sum(axis=0)


@given(dim=st.integers(1, 70), most=st.integers(0, 80))
def test_packed_rotations(dim, most):
    vectors = np.random.default_rng(dim).integers(2, size=(3, dim), dtype=np.uint8)
    shifts = np.arange(most + 1)
    rows = Rotations(vectors, most)(shifts % 3, shifts)
    expected = np.array([rho(vectors[shift % 3], shift) for shift in shifts])
    assert np.array_equal(np.unpackbits(rows, axis=1, count=dim, bitorder="little"), expected)
    assert np.array_equal(count_ones(rows, dim), expected.sum(axis=0))


@given(
    name=st.sampled_from(["permute", "hologn", "ngram"]),
    features=st.sampled_from([1, 2, 5, 8, 255, 256, 300]),
    levels=st.integers(2, 30),
    dim=st.integers(300, 330),
    tie=st.sampled_from(TIES),
)
def test_the_fast_path_is_the_definition(name, features, levels, dim, tie):
    encoder = make(name, features, levels, dim=dim, tie=tie, ngram=1)
    symbols = encoder.test_symbols(np.random.default_rng(dim), 3)
    assert np.array_equal(encoder.encode(symbols), [encoder.define(each) for each in symbols])


def test_permute_rotates_each_level_by_its_position():
    encoder = make("permute", 3, 5, dim=40)
    levels = encoder.terms[0].vectors
    assert (levels != levels[0]).sum(axis=1).tolist() == [0, 10, 20, 30, 40]
    expected = signs([levels[4], rho(levels[0], 1), rho(levels[2], 2)])
    assert np.array_equal(encoder.sums(np.array([[4, 0, 2]]))[0], expected)


def test_permute_binds_each_further_lap_of_features_to_a_key(rng):
    encoder = make("permute", 71, 5, dim=32)
    sample = rng.integers(5, size=71)
    levels = make("permute", 3, 5, dim=32).terms[0].vectors
    keys = [0, *random_bits(0, "laps", 2, 32)]
    expected = signs([np.roll(levels[x], i) ^ keys[i // 32] for i, x in enumerate(sample)])
    assert np.array_equal(encoder.sums(sample[None])[0], expected)
    assert np.array_equal(encoder.encode(sample[None])[0], encoder.define(sample))


def test_features_a_whole_rotation_apart_are_not_confused():
    """Were they only rotated, each sample's query would be the same as the others'."""
    x = np.zeros((3, 3 * 512), int)
    x[range(3), [7, 7 + 512, 7 + 1024]] = 1
    encoder = make("permute", x.shape[1], 2, dim=512)
    changes = encoder.sums(x) - encoder.sums(0 * x)
    assert np.abs(np.corrcoef(changes) - np.eye(3)).max() < 0.15


def test_hologn_rotates_each_position_by_its_level():
    encoder = make("hologn", 3, 5, dim=40)
    items = encoder.terms[0].vectors
    expected = signs([rho(items[0], 4), items[1], rho(items[2], 2)])
    assert np.array_equal(encoder.sums(np.array([[4, 0, 2]]))[0], expected)


@pytest.mark.parametrize("name", ["permute", "hologn"])
def test_rotation_maps_no_item_onto_another(name):
    first, second = make(name, 2, 2, dim=4096).sums(np.array([[0, 1], [1, 0]]))
    expected = -1 if name == "permute" else 0  # the two levels are opposites, or unrelated
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(expected, abs=0.06)
    assert np.mean(first == 0) == pytest.approx(0.5, abs=0.04)


def test_an_ngram_binds_the_records_so_far(rng):
    encoder = make("ngram", 4, 6, dim=50, ngram=3)
    symbols = rng.integers(6, size=(4, 4))
    a, b, c, d = (encoder.define(row) for row in symbols)
    records = [np.r_[a[:-2], 0, 0], np.r_[a[:-1], 0], a, b, c, d]
    expected = [records[t] ^ rho(records[t - 1], 1) ^ rho(records[t - 2], 2) for t in range(2, 6)]
    assert np.array_equal(unpack(encoder.queries(symbols).data, 50), expected)
    assert np.array_equal(encoder.queries(symbols, binary=False).data, 1 - 2 * np.int8(expected))


@pytest.mark.parametrize("features", [1, 3, 9])
@pytest.mark.parametrize("n", [2, 3, 4])
def test_steady_levels_are_as_far_apart_as_independent_records_make_them(features, n):
    """Records that differ in a share d give N-grams that differ in (1 - (1 - 2d)^n) / 2."""
    encoder = make("ngram", features, 21, dim=10_000, ngram=n)
    levels = np.array([0, 1, 4, 10, 20])
    grams = np.array([encoder.encode(np.full((n, features), level))[-1] for level in levels])
    expected = (1 - (1 - levels / 20) ** n) / 2
    assert (grams != grams[0]).mean(axis=1) == pytest.approx(expected, abs=0.02)


def test_a_row_alone_is_taken_as_steady(rng):
    y = np.repeat(np.arange(4), 50)
    x = np.eye(4)[y] + rng.normal(scale=0.05, size=(200, 4))
    model = hdcgen.Classifier(encoder="ngram", ngram=4).fit(x, y)
    assert [model.predict(row[None])[0] for row in x[::10]] == y[::10].tolist()


@pytest.mark.parametrize("span", ["full", "half"])
def test_scattering_keeps_the_distances_between_levels(span):
    plain = ContinuousItemMemory(7, 100, span)
    scattered = ScatteredItemMemory(7, 100, span, 3)
    assert sorted(scattered.vectors.T.tolist()) == sorted(plain.vectors.T.tolist())
    assert not np.array_equal(scattered.vectors, ScatteredItemMemory(7, 100, span, 4).vectors)


@pytest.mark.parametrize("rows", [0, 2, 23])
def test_ngrams_run_on_across_batches(rows, rng, monkeypatch):
    encoder = make("ngram", 4, 6, dim=50, ngram=4)
    symbols = rng.integers(6, size=(rows, 4))
    monkeypatch.setattr(ngram, "BATCH_VALUES", 250)
    assert np.array_equal(unpack(encoder.queries(symbols).data, 50), encoder.encode(symbols))


def test_compressed_ngrams_run_on_across_batches_in_a_cores_model(rng, monkeypatch):
    x, y = blobs(rng)
    model = hdcgen.Classifier(encoder="ngram", dim=128, compress=2).fit(x, y).model_
    expected = model.predict(x).distances
    monkeypatch.setattr(samples, "BATCH_VALUES", 256)
    monkeypatch.setattr(ngram, "BATCH_VALUES", 256)
    lowered = chip.lowered(model)
    assert np.array_equal(lowered.predict(x).distances, expected)
    assert lowered.predict(x[:0]).distances.shape == (0, 3)
    assert lowered.encoder.history == model.encoder.history


@pytest.mark.parametrize("vectors", ["binary", "integer"])
def test_only_ngrams_tell_the_direction_of_a_cycle(vectors):
    x = np.tile(np.eye(3), (20, 1))
    x = np.vstack([x, x[::-1]])
    y = np.repeat(["up", "down"], 60)
    one, two = (hdcgen.Classifier(encoder="ngram", ngram=n, vectors=vectors) for n in (1, 2))
    assert one.fit(x, y).score(x, y) == 0.5
    assert two.fit(x, y).score(x, y) > 0.95


@pytest.mark.parametrize("vectors", ["binary", "integer"])
@pytest.mark.parametrize("name", ["permute", "hologn", "ngram"])
def test_a_saved_model_gives_the_same_distances(name, vectors, rng, tmp_path):
    x, y = blobs(rng)
    model = hdcgen.Classifier(encoder=name, dim=200, vectors=vectors).fit(x, y)
    model.save(tmp_path / "model.hdc")
    assert np.array_equal(model.load(tmp_path / "model.hdc").distances(x), model.distances(x))


def test_more_levels_than_rotations_are_refused():
    with pytest.raises(hdcgen.InputError, match="raise --dim"):
        make("hologn", 2, 33, dim=32)
