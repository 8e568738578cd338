"""An option for reading either takes effect or gets a note, from Python as from a command."""

import mne
import numpy as np
import pytest
from sklearn.model_selection import cross_val_predict

import hdcgen
from hdcgen import Classifier, InputError, load
from tests.app.data.edf_files import ramps, write_edf, write_events
from tests.app.data.test_mne import ICTAL, RATE, raw_of

SMALL = {"dim": 64, "features": "line-length"}


@pytest.fixture
def raw(rng):
    return raw_of(rng.normal(size=(2, 20 * RATE)) * np.repeat(np.where(ICTAL, 200, 20), RATE))


@pytest.fixture
def edf(tmp_path):
    write_events(tmp_path / "a_events.tsv", (4, 8))
    return write_edf(tmp_path / "a.edf", ramps("C3", samples=16 * 24))


def test_an_estimator_cuts_what_it_reads_by_its_own_window_and_step(raw, edf):
    cut = {"window": 2, "step": 0.5}
    for estimator in (Classifier(**SMALL, **cut), hdcgen.Clusterer(**SMALL, **cut)):
        assert estimator.fit(raw).model_.timing_s == (2, 0.5)
        assert len(estimator.predict(raw)) == 37
    classifier = Classifier(**SMALL, window=2, step=2)
    for source in (edf, raw):
        wanted = hdcgen.evaluate(classifier, load(source, window=2, step=2), cv=2)
        np.testing.assert_equal(hdcgen.evaluate(classifier, source, cv=2), wanted)


def test_a_window_that_cannot_take_effect_gets_a_note(raw, caplog):
    classifier = Classifier(**SMALL, window=2, step=2)
    assert classifier.fit(load(raw)).model_.timing_s == (1, 1)
    assert "window=2 is ignored" in caplog.text
    assert "step=2 is ignored" in caplog.text
    assert classifier.fit(raw, ICTAL).model_.timing_s == (1, 1)
    assert "10 windows for 20 labels" in caplog.text


def test_epochs_stay_a_signal_in_the_folds_of_scikit_learn(raw):
    epochs = mne.make_fixed_length_epochs(raw, 1, preload=True, verbose="error")
    wanted = cross_val_predict(Classifier(**SMALL, sample_rate=RATE), load(raw).x[:], ICTAL, cv=2)
    assert wanted.tolist() == ICTAL
    assert cross_val_predict(Classifier(**SMALL), epochs, ICTAL, cv=2).tolist() == ICTAL
    joined = load([epochs[:8], epochs[8:]])
    assert (joined.y == "seizure").tolist() == ICTAL
    assert joined.seizures.max() == 0


def test_channels_by_time_without_a_rate_get_a_note(rng, caplog):
    x = rng.normal(size=(8, 2, 16))
    Classifier(dim=64, features="none").fit(x, [0, 1] * 4)
    assert not caplog.text
    Classifier(dim=64).fit(x, [0, 1] * 4)
    assert "read as a table" in caplog.text
    assert "sample_rate=" in caplog.text


def test_a_list_of_recordings_is_read_as_a_folder_is(raw, edf, tmp_path):
    both = load([raw, raw.copy().reorder_channels(["C4", "C3"])])
    assert np.array_equal(both.x[:20], both.x[20:])
    assert both.seizures.max() == 1
    assert len(set(both.groups)) == 2
    other = write_edf(tmp_path / "b.edf", ramps("C3"))
    assert np.array_equal(load([edf, other]).y, load(tmp_path).y)
    for source in ([], [raw, edf], np.zeros((3, 2))):
        with pytest.raises(InputError, match="list of recordings"):
            load(source)


UNFIT = {
    "a.edf": {"header": "no", "sheet": "one", "missing": "-9", "if_missing": "drop"},
    "bare.edf": {"seizure_label": "fit", "decimal": "comma", "charset": "cp1250"},
    "rows.csv": {"sample_rate": 9, "sheet": "one", "seizure_label": "fit", "resample": 9},
    "rows.npz": {"header": "no", "decimal": "comma", "charset": "cp1250", "sample_rate": 9},
}


@pytest.mark.parametrize("name", UNFIT)
def test_each_option_that_does_not_fit_gets_one_note(edf, tmp_path, caplog, name):
    write_edf(tmp_path / "bare.edf", ramps("C3"))
    (tmp_path / "rows.csv").write_text("a,label\n2,up\n1,down\n")
    np.savez(tmp_path / "rows.npz", x=[[2], [1]], y=[0, 1])
    for option, value in UNFIT[name].items():
        caplog.clear()
        load(tmp_path / name, **{option: value})
        (note,) = (message for message in caplog.messages if "ignored" in message)
        assert f"--{option.replace('_', '-')} " in note


def test_options_that_fit_get_no_note(edf, tmp_path, caplog):
    (tmp_path / "rows.csv").write_text("a,label\n2,up\n1,down\n")
    load(tmp_path / "rows.csv", header="yes", decimal="point", missing=-9, if_missing="drop")
    load(edf, window=2, step=1, sample_rate=16, resample=8, charset="utf-8", seizure_label="sz")
    assert "ignored" not in caplog.text


def test_an_option_takes_an_array_as_it_takes_a_list(tmp_path):
    (path := tmp_path / "rows.csv").write_text("a,b,c,label\n2,5,1,up\n1,7,-9,down\n")
    assert load(path, pick=np.array(["b", "a"])).names == ("b", "a")
    assert len(load(path, missing=np.array([-9, -99]), if_missing="drop")) == 1


def test_label_none_is_the_same_in_any_letter_case(edf, caplog):
    assert load(edf, label="None").y is None
    assert "ignored" not in caplog.text


def test_a_rate_is_raised_only_so_far_above_the_fastest_channel(edf, tmp_path):
    with pytest.raises(InputError, match=r"--resample 100000: .* limit is 1,024 Hz"):
        load(edf, resample=100_000)
    signals = [("C3", np.zeros(512)), ("SpO2", np.zeros(2))]
    mixed = write_edf(tmp_path / "mixed.edf", signals, per_record=[256, 1])
    assert load(mixed, resample=256).x.shape == (2, 2, 256)
