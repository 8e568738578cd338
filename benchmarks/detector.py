"""The figures of the seizure detector, in Markdown. Needs HDCGEN_DATA.

python -m benchmarks.detector day|harder|patients|first-day|core|memory
"""

import copy
import logging
import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

import hdcgen
from hdc_reference import chip
from hdcgen.evaluation.baselines import baselines
from hdcgen.evaluation.options import Protocol
from hdcgen.evaluation.scoring.scores import average, score
from hdcgen.evaluation.study import Study

from .long_recording import measure, write_recording
from .section import chosen_part, flags, table

DATA = Path(os.environ.get("HDCGEN_DATA", "."))
SEEDS = 5
GAINS = (1, 2, 4)
BASELINES = {"svm": "SVM (RBF)", "random_forest": "Random forest"}


def events(scores):
    """The cells for seizures found, false alarms a day and latency."""
    latency = "" if scores["latency_s"] is None else f"{scores['latency_s']:.1f} s"
    rate = f"{scores['false_alarms_per_day']:.1f}"
    return [f"{scores['seizures_found']:g} of {scores['seizures']}", rate, latency]


def by_seed(data, cv, gains=(1,)):
    """The scores of each seed for each gain in the held-out seizures' power, and the SVM's.

    The SVM draws nothing at random, so it has one seed. Last come the seconds of one seed.
    """
    detector = hdcgen.Classifier(false_alarms=1)
    study = Study.create(detector, data, None, Protocol(cv=cv))
    ictal = (study.truth == study.positive)[:, None]
    scores = {gain: [] for gain in gains}
    seconds = 0
    for seed in range(SEEDS):
        began = time.process_time()
        models = [study.fit(detector, fold, seed=seed) for fold in study.folds]
        seconds += (time.process_time() - began) / SEEDS
        for gain in gains:
            x = data.x[:] * np.where(ictal, gain, 1)
            pairs = zip(study.folds, models, strict=True)
            decided = [study.decisions(f, model, model.predict(x[f.held])) for f, model in pairs]
            scores[gain].append(score(study, decided))
            print(cv, seed, gain, *events(scores[gain][-1]), file=sys.stderr, flush=True)
    svm = [baselines(study, n, model, "svm")["svm"] for n, model in enumerate(models)]
    return scores, score(study, svm), seconds


def day():
    """20 hours of one patient."""
    data = hdcgen.load(DATA / "chb01-20h.npz")
    ours, svm, seconds = by_seed(data, "seizure", GAINS)
    models = {
        f"HDC, `--false-alarms 1`, mean of {SEEDS} seeds": average(ours[1]),
        "SVM (RBF), same budget and tuning": svm,
        "HDC without `--false-alarms`": hdcgen.evaluate(hdcgen.Classifier(), data, cv="seizure"),
    }
    interval = "{false_alarms_per_day_low:.2f} to {false_alarms_per_day_high:.1f}"
    table(
        ["Model", "Seizures found", "False alarms a day", "Latency", "The rate's 95% interval"],
        ([name, *events(each), interval.format(**each)] for name, each in models.items()),
    )
    found, rates, waits = (
        [each[key] for each in ours[1]]
        for key in ("seizures_found", "false_alarms_per_day", "latency_s")
    )
    larger = min(each["seizures_found"] for gain in GAINS[1:] for each in ours[gain])
    print(
        f"\nEach seed finds at least {min(found)}, with {min(rates):.1f} to {max(rates):.1f} false "
        f"alarms a day, after {min(waits):.1f} to {max(waits):.1f} s, and trains its five folds in "
        f"{seconds:.0f} s of one CPU core. At 2 and 4 times the seizures' power, each finds at "
        f"least {larger}."
    )


def harder():
    """The same hours, with less to learn from."""
    data = hdcgen.load(DATA / "chb01-20h.npz")
    third = replace(data, x=data.x[:][:, ::3], names=data.names[::3])
    rows = []
    for name, task in {
        "`--cv past`": (data, "past"),
        "Every third feature": (third, "seizure"),
    }.items():
        ours, svm, _ = by_seed(*task)
        rows += [[name, "HDC", *events(average(ours[1]))], ["", "SVM (RBF)", *events(svm)]]
    table(["Task", "Model", "Seizures found", "False alarms a day", "Latency"], rows)


def patients():
    """14 patients, each scored by a model of the other 13."""
    data = hdcgen.load(DATA / "chb-onsets", subject_from="prefix")
    plain = hdcgen.evaluate(hdcgen.Classifier(), data, cv="subject", baseline=True)
    models = {"HDC": plain, **{BASELINES[name]: plain["baselines"][name] for name in BASELINES}}
    for options in ({"trim": 0}, {"bands": "dog"}):
        name = f"HDC, `{flags(options)}`"
        models[name] = hdcgen.evaluate(hdcgen.Classifier(**options), data, cv="subject")
    detectors = (hdcgen.Classifier(false_alarms=1, seed=seed) for seed in range(SEEDS))
    scores = [hdcgen.evaluate(each, data, cv="subject") for each in detectors]
    keys = ("balanced_accuracy", "sensitivity", "specificity")
    models[f"HDC, `--false-alarms 1`, mean of {SEEDS} seeds"] = {
        key: np.mean([each[key] for each in scores])
        for key in (*keys, "seizures_found", "seizures")
    }
    table(
        ["Model", "Balanced accuracy", "Sensitivity", "Specificity", "Events found"],
        (
            [
                name,
                *(f"{each[k]:.3f}" for k in keys),
                "{seizures_found:g} of {seizures:g}".format(**each),
            ]
            for name, each in models.items()
        ),
    )


def on_chip(classifier, data, simulate):
    """What a learning core makes of ``data``: by its reference, which a simulated board checks."""
    model = classifier.model_
    labels = np.searchsorted(model.classes, data.y)
    queries = model.queries(model.symbols(data.x))
    tuning = model.rule.tuning(model.settings, model.memory.width)
    memory = chip.supervise(model.memory, queries, labels, model.rule_name, tuning).memory
    if simulate:
        with tempfile.TemporaryDirectory() as folder:
            options = {"board": "icebreaker", "learn": True, "host_features": True}
            with hdcgen.Device(hdcgen.generate(classifier, folder, **options), "virtual") as board:
                board.run(data, train=True)
                if not np.array_equal(board.read_model().model_.memory.counters, memory.counters):
                    raise hdcgen.CheckError("the board learnt other counters than its reference")
    return hdcgen.Classifier.from_model(replace(model, memory=memory))


def first_day():
    """Each patient's later seizures, before and after learning from the recording of the first."""
    data = hdcgen.load(DATA / "chb-onsets", subject_from="prefix")
    recalls = {}
    for subject in np.unique(data.subjects):
        own = data.subjects == subject
        files = data.timeline.recording
        begins = files == files[own].min()
        if not (own & ~begins).any():
            continue
        others, first, later = (
            data.take(np.flatnonzero(rows)) for rows in (~own, begins, own & ~begins)
        )
        general = hdcgen.Classifier(false_alarms=1, dim=1024).fit(others)
        adapted = copy.deepcopy(general).partial_fit(first)
        models = {
            "Other patients alone": general,
            "Then the first seizure, by `partial_fit`": adapted,
            "Or by a learning core, in time order": on_chip(general, first, simulate=not recalls),
        }
        for name, model in models.items():
            right = model.predict(later) == later.y
            each = [right[later.y == label].mean() for label in ("seizure", "background")]
            recalls.setdefault(name, []).append([np.mean(each), *each])
    before = np.array(next(iter(recalls.values())))[:, 0]
    table(
        ["Trained on", "Balanced accuracy", "Sensitivity", "Specificity", "Patients who gain"],
        (
            [
                name,
                *(f"{score:.3f}" for score in np.mean(each, axis=0)),
                f"{np.sum(np.array(each)[:, 0] > before)} of {len(before)}" if number else "",
            ]
            for number, (name, each) in enumerate(recalls.items())
        ),
    )


def core():
    """Simulate each detector's Verilog, and build it for the iCEBreaker."""
    rows = []
    for name in ("chb01-20h.npz", "dog1-joined"):
        data = hdcgen.load(DATA / name)
        detector = hdcgen.Classifier(false_alarms=1).fit(data)
        with tempfile.TemporaryDirectory() as folder:
            design = hdcgen.generate(detector, folder, board="icebreaker")
            onset = int(np.argmax(data.seizures >= 0))
            # A window of raw samples takes over a million clocks.
            shown = data.take(np.arange(onset - 2, onset + 6)) if data.sample_rate else data
            findings = design.verify(shown)
            built = design.build()
        counts = (findings.compared, findings.mismatches, built.logic_cells)
        rows.append([f"`{name}`", *(f"{count:,}" for count in counts), f"{built.fmax_mhz:.0f}"])
    table(["Trained on", "Windows simulated", "Mismatches", "Logic cells", "Fmax"], rows)


def memory():
    """Training from the raw samples of 8 synthetic channels, each run in a process of its own."""
    rows = []
    channels = 8
    features = 35
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        for hours in (3, 24, 48):
            path = Path(folder, f"{hours}.edf")
            windows = 3600 * hours
            # Written elsewhere, because a child's peak memory starts at that of its parent.
            pool.submit(write_recording, path, channels, windows).result()
            seconds, peak = measure("train", path, "--false-alarms", 1, "-o", Path(folder, "m.hdc"))
            sizes = (path.stat().st_size / 1e6, 2 * windows * channels * features / 1e6, peak)
            rows.append([f"{hours} h", *(f"{size:.0f} MB" for size in sizes), f"{seconds:.0f} s"])
    table(["Recording", "Its samples", "Its features", "Peak memory", "CPU time"], rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    chosen_part(__doc__, day, harder, patients, first_day, core, memory)()
