import numpy as np
import pytest

import hdcgen
from hdc_reference.alarm import Alarm
from hdcgen.data.dataset import Dataset, Event
from hdcgen.evaluation.events import MERGE_S, SMOOTH_S, alarms, events
from hdcgen.evaluation.scoring.event_scores import event_scores, held_files
from hdcgen.predictions import Predictions
from tests.app.evaluation.recordings import during, recordings, timeline


def smoothed(line, positive, alarm=None, smooth_s=None):
    return alarms(line, positive, np.where(positive, 10, -10), alarm, smooth_s)


def scores_of(line, raised, rows=slice(None)):
    ictal = during(line, *((e.onset_s, e.duration_s) for e in line.recordings[0].events))
    data = Dataset("synthetic", np.zeros((len(ictal), 1)), timeline=line)
    held = np.arange(len(ictal))[rows]
    raised = raised & np.isin(np.arange(len(ictal)), held)
    return event_scores(held_files(data, ictal, held), raised, 30)


def test_the_majority_drops_blips_and_fills_holes_without_looking_ahead():
    line = timeline(60)
    raised = smoothed(line, during(line, (5, 2), (20, 6), (27, 6)))
    assert events(line, raised) == [(Event(22, 13),)]


def test_a_models_alarm_replaces_the_majority_unless_that_is_asked_for():
    line = timeline(60)
    positive = during(line, (5, 9), (20, 12))
    assert events(line, smoothed(line, positive, Alarm(10, 10))) == [(Event(29, 3),)]
    assert events(line, smoothed(line, positive, Alarm(10, 10), 3)) == [
        (Event(6, 9), Event(21, 12))
    ]


def test_events_under_30_s_apart_are_merged():
    line = timeline(200)
    raised = during(line, (10, 5), (44, 6), (80, 5))
    assert events(line, raised, 30) == [(Event(10, 40), Event(80, 5))]


def test_nothing_carries_from_one_recording_to_the_next():
    line = timeline(10, 10)
    raised = smoothed(line, np.isin(np.arange(20), [7, 8, 9, 10, 11]))
    assert events(line, raised, 30) == [(Event(9, 1),), ()]


def test_a_decision_stands_for_the_end_of_its_window():
    line = timeline(40, window=8, step=2)
    assert events(line, line.start_s == 10) == [(Event(16, 2),)]


def test_a_model_detects_the_seizures_that_it_was_trained_on():
    data = recordings(200, events=[(40, 10), (120, 20)])
    model = hdcgen.Classifier(dim=256).fit(data).model_
    raised = Predictions.of(model, data, smooth_s=SMOOTH_S).answers.alarms
    assert events(data.timeline, raised, MERGE_S) == [(Event(42, 10), Event(122, 20))]


def test_scores_worked_by_hand():
    """One seizure caught late, one announced just before it starts, one missed, one false alarm."""
    line = timeline(3600, events=[(100, 40), (1000, 20), (2000, 40)])
    scores = scores_of(line, during(line, (104, 46), (980, 10), (3000, 4)))
    expected = {
        "event_f1": 2 * 2 / (2 * 2 + 1 + 1),
        "episode_f1": 2 * 1 / (2 * 1 + 2 + 2),
        "duration_sensitivity": 36 / 100,
        "duration_precision": 36 / 60,
        "duration_f1": 72 / 160,
        "geometric_f1": (0.45 / 3) ** 0.5,
        "seizures": 3,
        "seizures_found": 2,
        "false_alarms_per_day": 24,
        "latency_s": 5,
    }
    assert {key: scores[key] for key in expected} == pytest.approx(expected)


def test_only_held_out_time_is_scored():
    """The alarm at 1020 s is the tail of a seizure that another fold holds."""
    line = timeline(3600, events=[(100, 40), (1000, 20)])
    rows = np.flatnonzero(during(line, (0, 110), (115, 790), (1020, 900)))
    scores = scores_of(line, during(line, (100, 40), (1020, 5), (1500, 5)), rows)
    assert (scores["seizures"], scores["seizures_found"], scores["false_alarms"]) == (1, 1, 1)
    assert (scores["hours"], scores["false_alarms_per_day"]) == (0.5, 48)
    assert scores["duration_sensitivity"] == 1


def test_a_seizure_too_short_to_label_a_window_is_still_missed():
    line = timeline(100, window=8, step=8, events=[(41, 2)])
    scores = scores_of(line, np.zeros(12, bool))
    assert (scores["seizures"], scores["event_f1"], scores["latency_s"]) == (1, 0, None)
