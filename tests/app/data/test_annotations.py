"""Seizures from summaries, events tables and EDF+ annotations."""

import pytest

from hdcgen import InputError, load
from hdcgen.data.describe import describe
from hdcgen.data.signals.annotations import is_seizure
from tests.app.data.edf_files import ramps, write_edf, write_events

SUMMARY = """Data Sampling Rate: 16 Hz
Channel 1: A

File Name: p_01.edf
File Start Time: 23:59:58
File End Time: 24:00:02
Number of Seizures in File: 1
Seizure Start Time: 1 seconds
Seizure End Time: 2 seconds

Channels changed:
Channel 1: B

File Name: p_02.edf
Number of Seizures in File: 2
Seizure 1 Start Time:  0 seconds
Seizure 1 End Time: 1 seconds
Seizure 2 Start Time: 3 seconds
Seizure 1 End Time: 4 seconds

File Name: p_03.edf
Number of Seizures in File: 0
"""


def spans(path):
    return [(event["onset_s"], event["duration_s"]) for event in describe(path)["events"]]


def test_summary(tmp_path):
    (summary := tmp_path / "p-summary.txt").write_text(SUMMARY, "utf-16", newline="\r\n")
    for number in (1, 2, 3):
        write_edf(tmp_path / f"p_0{number}.edf", ramps("A"))
    assert spans(summary) == [(1, 1), (0, 1), (3, 1)]
    assert load(tmp_path).seizures.tolist() == [-1, 0, -1, -1, 1, -1, -1, 2, -1, -1, -1, -1]
    assert set(load(tmp_path / "p_03.edf").y) == {"background"}
    moved = write_edf(tmp_path / "elsewhere/p_02.edf", ramps("A"))
    data = load(moved, annotations=summary)
    assert data.seizures.tolist() == [0, -1, -1, 1]
    assert "summary" not in str(data.origin)
    with pytest.raises(InputError, match=r"does not list q\.edf"):
        load(write_edf(tmp_path / "q.edf", ramps("A")), annotations=summary)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Seizure End Time: 2 seconds", "", "1 start and 0 end"),
        ("End Time: 2 seconds", "End Time: 0 seconds", "ends before it starts"),
        ("End Time: 2 seconds", "End Time: later", "'later' is not a time"),
    ],
)
def test_damaged_summary(tmp_path, old, new, message):
    (summary := tmp_path / "p-summary.txt").write_text(SUMMARY.replace(old, new))
    with pytest.raises(InputError, match=message):
        describe(summary)


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffonset\tduration\ttrial_type\tvalue\n1.5\t2.0\tseizure\t1\n9\tn/a\teyes open\t2\n",
        "onset\tduration\teventType\tconfidence\n0\t1.5\tbckg\tn/a\n1.50\t2\tsz_foc_ia\tn/a\n",
        "Onset;Duration;Event Type\r\n0;1,5;bckg\r\n1,5;2;sz\r\n",
        "onset,duration\n1.5,2\n",
    ],
)
def test_events_tables(tmp_path, content):
    (path := tmp_path / "a_events.tsv").write_bytes(content.encode())
    assert spans(path) == [(1.5, 2)]


@pytest.mark.parametrize("row", ["n/a\t2\tsz", "#REF!\t2\tsz", "1\tn/a\tsz", "1\t-2\tsz", "1\t2\t"])
def test_a_doubtful_event_is_never_dropped_in_silence(tmp_path, row):
    (path := tmp_path / "a_events.tsv").write_text(f"onset\tduration\teventType\n5\t1\tsz\n{row}\n")
    with pytest.raises(InputError, match=r"a_events\.tsv"):
        describe(path)


def test_edf_plus_annotations(tmp_path):
    texts = (
        b"+0.5\x151\x14Seizure\x14\x00+1\x14L\xe4rm\x14\x00"
        b"+2\x14sz onset\x14\x00+3.5\x14Seizure end\x14\x00"
    )
    path = write_edf(tmp_path / "a.edf", ramps("A"), kind="EDF+C", texts=texts)
    assert spans(path) == [(0.5, 1), (2, 1.5)]
    assert describe(path)["other_annotations"] == {"Lärm": 1}
    assert load(path).names == ("A",)


def test_which_words_mean_a_seizure():
    assert all(map(is_seizure, ["sz", "sz_gen_m_tonic", "Seizure 2", "focal seizure", "ICTAL"]))
    assert not any(map(is_seizure, ["bckg", "interictal", "post-ictal", "no seizure", "size"]))


def test_events_are_joined_and_held_to_the_recording(tmp_path, caplog):
    path = write_edf(tmp_path / "a.edf", ramps("A"))
    events = write_events(tmp_path / "list.tsv", (1, 1.5), (2, 9), (2996, 40))
    assert load(path, annotations=events).seizures.tolist() == [-1, 0, 0, 0]
    assert "seizure at 2996 s is left out" in caplog.text


def test_real_annotations(data):
    counts = {"chb01": 7, "chb04": 4, "chb09": 4, "chb12": 40}
    assert {p: len(spans(data / f"formats/{p}-summary.txt")) for p in counts} == counts
    assert (9196, 71) in spans(data / "formats/chb09-summary.txt")
    assert spans(data / "formats/sub-chb01_task-rest_run-3_events.tsv") == [(2996, 40)]
