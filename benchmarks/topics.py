"""The small tables of docs/results.md: each is a few runs of the command line. Needs HDCGEN_DATA.

python -m benchmarks.topics signals|excerpts|selection|languages|graphs|prediction|response
"""

import io
import json
import os
import runpy
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path

from hdcgen.cli.main import main

from .section import chosen_part, table

EXAMPLES = Path(__file__).parents[1] / "examples"
SIGNAL_MODELS = (
    "--select fisher:3 --dim 1024 --rule single",
    "--select fisher:3 --dim 1024 --rule single --bands dog",
    "--select fisher:3 --dim 1024 --feature-first",
    "--encoder two-level --dim 10000 --rule single",
    "--encoder concat --rule single",
    "--encoder vote",
    "--features line-length --dim 1024 --rule single",
    "--features amplitude --dim 1024 --rule single",
    "--features lbp --rule single",
    "--features lbp --rule margin",
)


def run(command):
    """What a command gives under ``--json``."""
    with redirect_stdout(io.StringIO()) as printed:
        if status := main([*command.split(), "--json"]):
            sys.exit(status)
    return json.loads(printed.getvalue())


def balanced(command):
    return f"{run(f'evaluate {command}')['balanced_accuracy']:.3f}"


def example(name, *words):
    """Show what an example prints."""
    print("```text")
    sys.argv = [name, *words]
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    print("```")


def signals():
    sets = {"kaggle-dog1": "Dog_1", "chb01": "chb01 excerpts"}
    table(
        ["Options", *sets.values()],
        (
            [f"`{options}`", *(balanced(f"{data} --cv seizure {options}") for data in sets)]
            for options in SIGNAL_MODELS
        ),
    )
    entropy, psd = (
        balanced(f"chb01 --cv seizure --window 4 --step 1 --features {features}")
        for features in ("entropy", "psd")
    )
    print(
        f"\nOn the chb01 excerpts with `--window 4 --step 1`, `--features entropy` scores {entropy}"
        f" and `--features psd` {psd}."
    )


def excerpts():
    rows = []
    for data, name in {"chb01": "chb01 excerpts", "dog1-joined": "Dog_1, joined clips"}.items():
        ours = run(f"evaluate {data} --select fisher:3 --cv seizure --baseline")
        models = (ours, ours["baselines"]["random_forest"], ours["baselines"]["svm"])
        events = "{seizures_found} of {seizures}|{duration_f1:.2f}|{latency_s:.1f} s".format(**ours)
        rows.append([name, *(f"{m['balanced_accuracy']:.3f}" for m in models), *events.split("|")])
    table(["Data", "HDC", "Random forest", "SVM", "Seizures found", "Duration F1", "Latency"], rows)


def selection():
    methods = ("fisher", "anova", "mrmr", "mi", "tree", "pca")
    scores = [balanced(f"cancer --select {method}:5") for method in methods]
    table([*(f"`{method}`" for method in methods), "All 30"], [[*scores, balanced("cancer")]])


def languages():
    scores = run("evaluate languages/train --test languages/test --ngram 3 --dim 10000")
    print(f"The accuracy is {scores['accuracy']:.3f}, on {scores['samples']:,} sentences.")


def graphs():
    example("brain_graphs.py", "abide-nyu.npz", "--seeds", "3")


def prediction():
    example("seizure_prediction.py", "prediction-dog2.npz")


def response():
    command = "response riesby.csv --subject id --visit week --score hamd --values endog"
    early = run(f"{command} --missing -9 --until 2 --compare")
    models = {"HDC": early, "SVM": early["svm"]}
    models["HDC, without `--until`"] = run(f"{command} --missing -9")
    keys = ("balanced_accuracy", "sensitivity", "specificity", "auc")
    table(
        ["Model", "Balanced accuracy", "Sensitivity", "Specificity", "AUC"],
        ([name, *(f"{each[key]:.2f}" for key in keys)] for name, each in models.items()),
    )
    print(f"\n{early['responders']} of the {early['folds']} patients respond.")


if __name__ == "__main__":
    part = chosen_part(
        __doc__, signals, excerpts, selection, languages, graphs, prediction, response
    )
    with chdir(os.environ["HDCGEN_DATA"]):
        part()
