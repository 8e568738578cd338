"""The habits that tables have in the field: alone, and in random mixtures."""

import gzip
import random

import numpy as np
import pandas as pd
import pytest
import scipy.io

import hdcgen
from hdcgen import Classifier, InputError, load
from hdcgen.notes import SUMMARY
from tests.app.data.edf_files import write_events

COUNT = 120
ROWS = np.arange(COUNT)
NUMBERS = ROWS // 40
Y = np.array(["rest", "walk", "run"])[NUMBERS]
X = (np.random.default_rng(0).normal(size=(COUNT, 3)) + 4 * np.eye(3)[NUMBERS]).round(2)
CLEAN = pd.DataFrame(X, columns=["a", "b", "c"]).assign(activity=Y)
CLOCKS = [
    1_700_000_000 + ROWS // 8,
    (50 + ROWS // 2) % 32,
    (ROWS % 30 * 21 + ROWS % 3),
    [f"12:00:{row // 4:02}.{row % 4 * 25:02}" for row in ROWS],
]


def with_habits(dice, folder):
    """`CLEAN` as someone might save it: its path, and the options that its owner would give."""
    frame = CLEAN.copy()
    header = dice.random() < 0.7
    if dice.random() < 0.3:
        frame = frame[["activity", "a", "b", "c"]]
    if dice.random() < 0.5:
        frame.insert(dice.choice([0, 0, 4]), "Timestamp", dice.choice(CLOCKS))
    if dice.random() < 0.2:
        frame.insert(1, "who", [f"p{row}" for row in ROWS])
    if dice.random() < 0.2:
        frame["activity"] += "."
    places = {name: str(at) for at, name in enumerate(frame.columns)}
    comma = dice.random() < 0.3
    delimiter = dice.choice(";\t" if comma else ",,;\t| ")
    text = frame.to_csv(index=False, header=header, sep=delimiter, decimal=".,"[comma])
    lines = text.splitlines()
    if header and frame.columns[-1] == "activity" and dice.random() < 0.3:
        lines[0] = lines[0].rpartition(delimiter)[0]
    if dice.random() < 0.3:
        mark = dice.choice(";;|" + delimiter)
        bare = header and dice.random() < 0.5
        lines = [line + mark * (number > 0 or not bare) for number, line in enumerate(lines)]
    if dice.random() < 0.2:
        lines.insert(0, "Recorded")
    if dice.random() < 0.2:
        lines.insert(50, "")
    content = dice.choice(["\n", "\r\n"]).join(lines).encode(dice.choice(["utf-8", "utf-16"]))
    path = folder / dice.choice(["t.csv", "t.txt", "t.train", "t.log", "t.xls", "t"])
    path.write_bytes(gzip.compress(content) if dice.random() < 0.1 else content)
    return path, {"label": places["activity"], "drop": places.get("Timestamp")}


def is_clean(data):
    labels = None if data.y is None else np.char.rstrip(data.y.astype(str), ".")
    return np.array_equal(data.x, X) and np.array_equal(labels, Y)


def test_any_mixture_gives_the_clean_table_or_a_message_that_names_the_cause(tmp_path, caplog):
    clean = 0
    for seed in range(120):
        caplog.clear()
        path, options = with_habits(random.Random(seed), tmp_path)
        data = load(path)
        clean += is_clean(data)
        columns = data.origin.table.columns
        label = columns[int(options["label"])]
        if data.origin.table.label != label:
            assert f"takes {label!r}" in caplog.text, seed
        if options["drop"] and (clock := columns[int(options["drop"])]) in data.names:
            assert f"{clock!r} looks like a row number" in caplog.text, seed
        elif data.origin.table.label == label:
            assert is_clean(data), seed
        assert is_clean(load(path, **options)), seed
    assert clean > 40


@pytest.fixture
def saved(tmp_path):
    def write(frame, name="t.csv", **how):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        frame.to_csv(path, **{"index": False} | how)
        return path

    return write


def test_each_command_says_what_it_understood(cli, saved, tmp_path):
    path = saved(CLEAN.assign(who=[f"p{row}" for row in ROWS])[["who", *CLEAN.columns]])
    model = tmp_path / "m.hdc"
    line = (
        f"note: {path}: 120 samples of 3 features; the label is 'activity', with 3 classes "
        "(rest, run, walk); left out: who"
    )
    for words in (
        ("train", path, "--dim", 64, "-o", model),
        ("predict", model, path),
        ("cluster", path, "--dim", 64),
        ("inspect", path, "--json"),
    ):
        assert cli(*words).err.splitlines().count(line) == 1
    said = cli("inspect", "synthetic-eeg", "--pick", "T7,C3").err
    assert "600 windows of 2 channels x 256 samples at 256 Hz; 2 classes" in said


def test_a_plain_table_gets_no_note_and_a_doubtful_label_names_its_rival(saved, rng, caplog):
    levels = pd.DataFrame(rng.integers(0, 4, (COUNT, 5)) + 3 * NUMBERS[:, None])
    load(saved(CLEAN))
    load(saved(levels.assign(y=NUMBERS), header=False))
    assert not caplog.text
    for first in (Y, NUMBERS):
        caplog.clear()
        table = levels.assign(noise=rng.integers(0, 4, COUNT))
        table.insert(0, "first", first)
        load(saved(table, header=False))
        assert "--label 0 takes" in caplog.text


def test_a_counter_in_last_place_is_doubted_and_classes_in_turn_are_not(saved, rng, caplog):
    load(saved(CLEAN.assign(tick=ROWS // 8), header=False))
    assert "runs like a clock or a counter; --label 3 takes" in caplog.text
    caplog.clear()
    turns = ROWS % 12
    load(saved(pd.DataFrame(rng.normal(size=(12, 3))[turns] + X / 20).assign(k=turns)))
    assert "label" not in caplog.text


def test_a_column_named_as_the_label_is_it_where_the_last_cannot_be(saved):
    frame = CLEAN.rename(columns={"activity": "Class"})[["Class", "a", "b", "c"]]
    assert is_clean(load(saved(frame)))
    axes = pd.DataFrame({"x": NUMBERS, "y": NUMBERS, "z": X[:, 0]})
    assert load(saved(axes)).y is None


def test_a_short_header_lacks_its_first_name_or_its_last(saved, tmp_path):
    for index in (ROWS + 1, [f"p{row}" for row in ROWS]):
        assert is_clean(load(saved(CLEAN.set_axis(index), index=True, index_label=False)))
    body = CLEAN.set_axis(ROWS * 4).assign(more=0).to_csv(header=False)
    (path := tmp_path / "t.csv").write_text("ms,a,b,c\n" + body)
    assert is_clean(load(path, label=4, drop="ms,5"))
    counts = CLEAN.set_axis(np.random.default_rng(0).permutation(ROWS) * 999)
    path.write_text("raw,a,b,c\n" + counts.to_csv(header=False))
    assert is_clean(load(path, drop="raw"))
    path.write_text("a,label\n" + "1,5,up\n1,7,down\n" * 9)
    with pytest.raises(InputError, match="2 names, but the rows have 3"):
        load(path)


def test_a_model_that_took_the_first_column_for_row_names_keeps_its_columns(tmp_path):
    body = CLEAN.set_axis(ROWS * 4).to_csv(header=False)
    (path := tmp_path / "t.csv").write_text(",ms,a,b,c\n" + body)
    trained = load(path)
    path.write_text("ms,a,b,c\n" + body)
    assert is_clean(load(path, like=trained))


WORDS = pd.DataFrame(
    {
        "colour": np.array(["red", "green", "blue"])[NUMBERS],
        "skin": np.array(["rough", "smooth"])[ROWS % 2],
        "doors": np.array(["2", "4", "more"])[ROWS % 3],
        "activity": Y,
    }
)


@pytest.mark.parametrize("header", [True, False])
def test_words_are_categories_and_the_model_remembers_them(saved, tmp_path, caplog, header):
    data = load(saved(WORDS, header=header))
    wanted = pd.get_dummies(WORDS.drop(columns="activity"), prefix_sep="=")
    assert np.array_equal(data.x, wanted)
    assert data.names == tuple(wanted.columns) or not header
    Classifier(dim=512).fit(data).save(model := tmp_path / "m.hdc")
    new = WORDS[::-7].drop(columns="activity").replace({"red": "Red", "rough": "furry"})
    later = load(saved(new, header=header), like=model)
    assert Classifier.load(model).predict(later).tolist() == Y[::-7].tolist()
    assert "did not see, which count as none of the others: furry" in caplog.text
    with pytest.raises(InputError, match=r"line [12] .*missing"):
        load(saved(WORDS.replace("red", "?"), header=header))


def test_a_rare_spelling_is_no_category_of_its_own(saved):
    slip = WORDS.copy()
    slip.loc[3, "skin"] = "Smooth."
    assert np.array_equal(load(saved(slip)).x, load(saved(WORDS)).x)


def test_words_beside_more_numbers_are_used_only_if_picked(saved, caplog):
    path = saved(pd.concat([WORDS["skin"], CLEAN], axis=1))
    assert is_clean(load(path))
    assert "--pick can name columns of a few words" in caplog.text
    assert load(path, pick="a,skin").names == ("a", "skin=rough", "skin=smooth")


def test_labels_are_spelt_as_in_training_unless_both_spellings_occur(saved):
    trained = load(saved(CLEAN))
    path = saved(CLEAN.assign(activity=np.char.title(Y) + "."), "test.csv")
    assert load(path, like=trained).y.tolist() == Y.tolist()
    assert hdcgen.evaluate(Classifier(dim=512), trained, test=load(path))["accuracy"] > 0.9
    both = saved(CLEAN.assign(activity=np.where(ROWS < 5, "rest.", Y)), "test.csv")
    assert "rest." in load(both, like=trained).y


def test_a_folder_with_a_table_for_each_class(saved, tmp_path):
    for number, label in enumerate(("rest", "walk", "run")):
        columns = ["c", "a", "b"] if number else ["a", "b", "c"]
        saved(CLEAN[number == NUMBERS][columns], f"set/{label}.csv")
    data = load(tmp_path / "set")
    order = np.argsort(Y, kind="stable")
    assert np.array_equal(data.x, X[order])
    assert data.y.tolist() == Y[order].tolist()
    assert data.ids[41] == "run.csv:2"
    assert set(Classifier(dim=512).fit(data).predict(load(saved(CLEAN[:9]), like=data))) == {"rest"}
    saved(CLEAN[["a", "b"]], "set/stand.csv")
    with pytest.raises(InputError, match=r"stand\.csv lacks the column c"):
        load(tmp_path / "set")


@pytest.mark.parametrize("header", [True, False])
def test_a_folder_of_tables_with_a_label_column(saved, tmp_path, header):
    frame = CLEAN.assign(activity=NUMBERS)
    saved(frame[:70], "set/take2.txt", header=header)
    saved(frame[70:], "set/take10.txt", header=header)
    rows = load(tmp_path / "set")
    assert np.array_equal(rows.x, X)
    assert rows.y.tolist() == NUMBERS.tolist()
    signal = load(tmp_path / "set", sample_rate=20, window=1)
    assert np.array_equal(signal.x[:], [X[row : row + 20].T for row in (0, 20, 40, 80, 100)])
    assert signal.y.tolist() == [0, 0, 1, 2, 2]
    assert signal.groups.tolist() == ["take2.txt"] * 3 + ["take10.txt"] * 2
    fitted = Classifier(dim=64, features="amplitude").fit(signal)
    assert np.array_equal(load(tmp_path / "set", like=fitted).x[:], signal.x[:])


@pytest.mark.parametrize("name", ["rec.npy", "rec.mat"])
def test_a_matrix_of_channels_by_time(tmp_path, rng, caplog, name):
    values = rng.normal(size=(3, 320))
    np.save(tmp_path / "rec.npy", values)
    scipy.io.savemat(tmp_path / "rec.mat", {"val": values})
    assert load(tmp_path / name).x.shape == (3, 320)
    assert "may be channels x time" in caplog.text
    events = write_events(tmp_path / "list.tsv", (2, 3))
    data = load(tmp_path / name, sample_rate=32, window=1, annotations=events)
    assert np.array_equal(np.hstack(data.x[:]), values)
    assert np.flatnonzero(data.y == "seizure").tolist() == [2, 3, 4]
    np.savez(tmp_path / "clips.npz", x=values, y=[0, 1, 0])
    assert load(tmp_path / "clips.npz", sample_rate=32, window=1).x.shape == (30, 1, 32)


def test_the_summary_names_classes_in_one_order(tmp_path, caplog):
    labels = ["g00001", "g0001", "g001", "g01", "g1"]
    (path := tmp_path / "rows.csv").write_text("a,label\n" + "".join(f"1,{n}\n" for n in labels))
    with caplog.at_level(SUMMARY, "hdcgen"):
        load(path)
    assert f"5 classes ({', '.join(labels)})" in caplog.text
