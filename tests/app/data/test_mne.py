"""BrainVision, EEGLAB and FIF files, and MNE's objects.

pybv and eeglabio write the first two formats, so what is expected has not passed through MNE.
"""

import gzip
import pickle
import struct
import sys

import mne
import numpy as np
import pybv
import pytest
from eeglabio.raw import export_set
from scipy.io import loadmat, savemat

import hdcgen
from hdcgen import InputError, load
from hdcgen.data.describe import describe
from tests.app.data.edf_files import ramps, write_edf, write_events

RATE = 64
NAMES = ["C3", "C4"]
ICTAL = [5 <= second < 12 for second in range(20)]


@pytest.fixture
def microvolts(rng):
    return rng.normal(size=(2, 20 * RATE)) * np.repeat(np.where(ICTAL, 200, 20), RATE)


def raw_of(microvolts, marks=((5, 7, "seizure"),), names=NAMES, kinds="eeg", rate=RATE):
    info = mne.create_info(names, rate, kinds)
    raw = mne.io.RawArray(microvolts * 1e-6, info, first_samp=3 * rate, verbose="error")
    return raw.set_annotations(mne.Annotations(*zip(*marks, strict=True)))


def write(folder, microvolts, suffix):
    path = folder / f"a_eeg{suffix}"
    if suffix == ".vhdr":
        marks = [
            {"onset": second * RATE, "description": text, "type": "Comment"}
            for second, text in ((5, "sz onset"), (12, "sz end"))
        ]
        pybv.write_brainvision(
            data=microvolts * 1e-6, sfreq=RATE, ch_names=NAMES, fname_base=path.stem,
            folder_out=folder, events=marks,
        )  # fmt: skip
    elif suffix == ".set":
        marks = [["seizure"], np.array([5.0]), np.array([7.0])]
        export_set(str(path), microvolts * 1e-6, RATE, NAMES, annotations=marks)
    else:
        raw_of(microvolts).save(path, verbose="error")
    return path


def joined(data):
    return np.hstack(data.x[:])


@pytest.mark.parametrize("suffix", [".vhdr", ".set", ".fif", ".fif.gz"])
def test_files(tmp_path, microvolts, cli, suffix):
    path = write(tmp_path, microvolts, suffix)
    for source in (path, tmp_path):
        data = pickle.loads(pickle.dumps(load(source)))
        assert (data.names, data.sample_rate, data.unit) == (("C3", "C4"), RATE, "uV")
        np.testing.assert_allclose(joined(data), microvolts, rtol=1e-6)
        assert (data.y == "seizure").tolist() == ICTAL
    events = [{"file": path.name, "onset_s": 5, "duration_s": 7}]
    assert cli("inspect", path, "--json").json["events"] == events
    write_events(tmp_path / "a_events.tsv", (1, 1))
    assert np.flatnonzero(load(path).y == "seizure").tolist() == [1]


def test_without_mne_the_way_out_is_named(tmp_path, microvolts, monkeypatch, caplog):
    write(tmp_path, microvolts, ".vhdr")
    monkeypatch.setitem(sys.modules, "mne", None)
    with pytest.raises(InputError, match=r"BrainVision.*hdcgen\[mne\].*convert"):
        describe(tmp_path)
    write_edf(tmp_path / "b.edf", ramps("A"))
    assert load(tmp_path).names == ("A",)
    assert "need MNE" in caplog.text


def test_brainvision_s_three_files(tmp_path, microvolts):
    path = write(tmp_path, microvolts, ".vhdr")
    with pytest.raises(InputError, match=r"a_eeg\.vhdr"):
        load(path.with_suffix(".eeg"))
    path.with_suffix(".eeg").unlink()
    with pytest.raises(InputError, match=r"needs a_eeg\.eeg beside it"):
        load(path)
    header = path.read_bytes().replace(b"Channels=2", b"Channels=2000000000")
    (path := tmp_path / "b.vhdr").write_bytes(header)
    with pytest.raises(InputError, match="channels, and the limit is 9,999"):
        load(path)


def test_markers_are_read_afresh(tmp_path, microvolts):
    markers = (path := write(tmp_path, microvolts, ".vhdr")).with_suffix(".vmrk")
    assert load(path).y is not None
    markers.write_bytes(markers.read_bytes().replace(b"sz ", b"nap "))
    assert load(path).y is None


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [("nbchan", 2e9, "limit is 9,999"), ("pnts", 1e9, "damaged"), ("srate", 1e9, "limit is 1,0")],
)
def test_what_eeglab_declares_is_checked(tmp_path, microvolts, field, value, message):
    fields = loadmat(path := write(tmp_path, microvolts, ".set"))
    fields["data"].T.astype("<f4").tofile(path.with_suffix(".fdt"))
    fields = {name: each for name, each in fields.items() if not name.startswith("_")}
    savemat(path, {**fields, "data": "a_eeg.fdt"}, appendmat=False)
    np.testing.assert_allclose(joined(load(path)), microvolts, rtol=1e-6)
    savemat(path, {**fields, "data": "a_eeg.fdt", field: value}, appendmat=False)
    with pytest.raises(InputError, match=rf"a_eeg\.set .*{message}"):
        load(path)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("size", "following", "message"), [(2**31 - 1, 0, "limit of 1,024 MiB"), (4, 36, "backwards")]
)
def test_what_fif_declares_is_checked(tmp_path, microvolts, packed, size, following, message):
    content = bytearray(write(tmp_path, microvolts, ".fif").read_bytes())
    struct.pack_into(">ii", content, 64, size, following)  # in the third tag
    path = tmp_path / ("b.fif.gz" if packed else "b.fif")
    path.write_bytes(gzip.compress(content) if packed else content)
    with pytest.raises(InputError, match=rf"b\.fif.*{message}"):
        load(path)


def test_a_raw_is_taken_wherever_data_is(tmp_path, microvolts):
    raw = raw_of(microvolts)
    fitted = hdcgen.Classifier(dim=256, features="psd").fit(raw)
    assert (fitted.predict(raw) == "seizure").tolist() == ICTAL
    swapped = raw_of(microvolts[::-1], names=NAMES[::-1])
    assert (fitted.distances(swapped) == fitted.distances(raw)).all()
    assert fitted.partial_fit(raw).score(raw, load(raw).y) == 1
    scores = hdcgen.evaluate(hdcgen.Classifier(dim=256, features="psd"), raw, test=swapped)
    assert scores["accuracy"] == 1
    assert hdcgen.Clusterer(dim=256, features="psd").fit(raw).n_clusters_ == 2
    faster = raw_of(microvolts, rate=2 * RATE, marks=[(1, 1, "sz")])
    with pytest.raises(InputError, match="--resample 64"):
        fitted.predict(faster)
    remembering = hdcgen.Classifier(dim=64).fit(load(raw, window=2, resample=32))
    assert len(remembering.predict(faster)) == 5


def test_crops_joins_triggers_and_nans(microvolts, caplog):
    values = np.vstack([microvolts, np.zeros(20 * RATE)])
    values[0, 18 * RATE] = np.nan
    raw = raw_of(values, names=[*NAMES, "STI 014"], kinds=["eeg", "eeg", "stim"])
    parts = [raw.copy().crop(a, b, include_tmax=False) for a, b in ((2, 4.5), (10, 19))]
    data = load(mne.concatenate_raws(parts, verbose="error"))
    assert data.names == ("C3", "C4")
    np.testing.assert_allclose(data.x[2], microvolts[:, 10 * RATE : 11 * RATE])
    assert (data.y == "seizure").tolist() == ICTAL[2:4] + ICTAL[10:18]
    assert "1 of 11 windows left out for NaN" in caplog.text


def test_epochs(tmp_path, microvolts):
    raw = raw_of(microvolts)
    events = np.array([[(3 + second) * RATE, 0, 1 + ICTAL[second]] for second in range(20)])
    span = {"tmin": 0, "tmax": 1 - 1 / RATE, "baseline": None, "verbose": "error"}
    epochs = mne.Epochs(raw, events, {"rest": 1, "move": 2}, **span)
    epochs.save(path := tmp_path / "a-epo.fif", verbose="error")
    for source in (epochs, path):
        data = load(source)
        assert (data.names, data.sample_rate, data.unit) == (("C3", "C4"), RATE, "uV")
        np.testing.assert_allclose(joined(data), microvolts, rtol=1e-6)
        assert (data.y == "move").tolist() == ICTAL
    fitted = hdcgen.Classifier(dim=256, features="psd").fit(epochs)
    assert (fitted.predict(raw) == data.y).all()
    fixed = mne.make_fixed_length_epochs(raw, 1, verbose="error")
    assert (load(fixed).y == "seizure").tolist() == ICTAL
