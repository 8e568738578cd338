import math
import warnings
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
import pywt
from scipy.signal import periodogram

import hdcgen
from hdc_reference.errors import InputError
from hdc_reference.front_ends.signals import entropy
from hdc_reference.front_ends.signals.base import Sampling
from tests.support import check_core

RATE = 256.0


def front_end(channels, window):
    return entropy.Entropy(Sampling(channels, RATE, window, window))


def bits(counts):
    return -sum(n / sum(counts) * math.log2(n / sum(counts)) for n in counts if n)


def plain_sample_entropy(x, share):
    pairs = list(combinations(range(len(x) - 2), 2))
    b, a = (
        sum(abs(x[i : i + m] - x[j : j + m]).max() <= share * x.std() for i, j in pairs)
        for m in (2, 3)
    )
    return -math.log(a / b) if a else math.log(len(pairs))


def plain_permutation_entropy(x, order):
    runs = (x[start : start + order] for start in range(len(x) - order + 1))
    return bits(Counter(tuple(run.argsort(kind="stable")) for run in runs).values())


def plain_features(x):
    with warnings.catch_warnings(action="ignore"):
        d = dict(zip(range(7, 0, -1), pywt.wavedec(x, "db4", level=7)[1:], strict=True))
    values = [plain_sample_entropy(d[level], r) for level in (6, 7) for r in (0.2, 0.35)]
    values += [plain_permutation_entropy(d[level], n) for level in range(3, 8) for n in (3, 5, 7)]
    for part in (x, d[3], d[4], d[5], d[6], d[7]):
        p = np.histogram(part, 10)[0] / len(part)
        values += [bits(p), -math.log2(p @ p), 1 - p @ p]
    f, power = periodogram(x, RATE)
    edges = [(0, 0.5), (0.1, 0.5), (0.5, 4), (4, 8), (8, 13), (12, 13), (13, 30), (30, 45)]
    values += [power[(f >= lo) & (f < hi)].sum() / power[f < 45].sum() for lo, hi in edges]
    return [*values, abs(x).mean()]


@pytest.mark.parametrize("window", [128, 399, 2048])
def test_all_46_features_equal_plain_code(rng, window):
    x = np.rint(50 * rng.normal(size=(2, 3, window)).cumsum(axis=-1))
    features = front_end(3, window).extract(x)
    assert features.shape == (2, 3, 46)
    wanted = [[plain_features(channel) for channel in sample] for sample in x]
    assert features == pytest.approx(np.array(wanted), abs=1e-9)


def test_the_example_of_bandt_and_pompe():
    series = np.array([[4.0, 7, 9, 10, 6, 11, 3]])
    assert entropy.permutation_entropy(series, 2) == pytest.approx(0.918, abs=1e-3)
    assert entropy.permutation_entropy(series, 3) == pytest.approx(1.522, abs=1e-3)


def test_sample_entropy_where_many_runs_match(rng):
    rows = rng.integers(4, size=(5, 60)).astype(float)
    wanted = [plain_sample_entropy(row, 0.35) for row in rows]
    assert entropy.sample_entropy(rows, 0.35) == pytest.approx(wanted)
    assert max(wanted) < 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("level", [0, 7, -32768])
def test_a_flat_window_has_no_entropy_and_no_power(level):
    features = front_end(1, 399).extract(np.full((1, 1, 399), level))
    assert features.ravel().tolist() == [0] * 45 + [abs(level)]


@pytest.mark.filterwarnings("error")
def test_spikes_steps_and_full_swings_stay_finite():
    time = np.arange(1024)
    x = np.array([[time == 500, time > 500, np.where(time % 2, 32767, -32768), time]])
    assert np.isfinite(front_end(4, 1024).extract(x)).all()


def test_a_tone_lies_in_the_band_that_bears_its_name():
    made = front_end(1, 2048)
    tone = 1000 * np.sin(2 * np.pi * 6 * np.arange(2048) / RATE)
    named = dict(zip(made.feature_names(["C3"]), made.extract(tone[None, None])[0, 0], strict=True))
    assert named["C3 4-8 Hz / total"] == pytest.approx(1, abs=1e-4)


def test_channels_without_names_are_numbered():
    made = front_end(2, 1024)
    assert made.feature_names(()) == made.feature_names(["0", "1"])


def test_a_window_does_not_depend_on_its_batch(rng):
    x = np.rint(100 * rng.normal(size=(70, 2, 1024)))
    made = front_end(2, 1024)
    assert (made.extract(x)[-1] == made.extract(x[-1:])[0]).all()
    assert made.extract(x[:0]).shape == (0, 2, 46)


def test_short_windows_get_a_note_or_are_refused(rng, caplog):
    classifier = hdcgen.Classifier(features="entropy", sample_rate=RATE, dim=64)
    classifier.fit(rng.normal(size=(4, 1, 256)), [0, 1, 0, 1])
    assert "--window 4" in caplog.text
    with pytest.raises(InputError, match="needs 128 samples a window"):
        classifier.fit(rng.normal(size=(4, 1, 127)), [0, 1, 0, 1])


def test_a_saved_model_tells_a_rhythm_from_noise_and_its_core_verifies(rng, tmp_path):
    y = np.arange(40) % 2
    x = rng.normal(size=(40, 1, 1024)) + 2 * y[:, None, None] * np.sin(np.arange(1024) / 8)
    classifier = hdcgen.Classifier(features="entropy", sample_rate=RATE, dim=256, levels=5)
    classifier.fit(x[:30], y[:30]).save(tmp_path / "m.hdc")
    assert hdcgen.Classifier.load(tmp_path / "m.hdc").score(x[30:], y[30:]) == 1
    check_core(tmp_path / "m.hdc", tmp_path / "core", x[30:34], lanes=32)
