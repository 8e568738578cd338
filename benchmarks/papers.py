"""Why some figures lie below the papers', for docs/methods.md. Needs HDCGEN_DATA.

python -m benchmarks.papers network|widths|stopping|start|online
"""

import logging
import os
from contextlib import chdir

import numpy as np

import hdcgen
from hdc_reference.clustering.iterate import assign, iterate
from hdc_reference.clustering.starts import centres_of, distances_to
from hdcgen.clustering.scores import purity

from .section import chosen_part, flags, table
from .topics import run

VOICE = {"dim": 10_000, "levels": 10}
VOICE_RULES = {
    "single": {"rule": "single"},
    "retrain": {"rule": "retrain"},
    "retrain --rate 10": {"rule": "retrain", "rate": 10},
    "margin": {"rule": "margin"},
}


INTEGER = {"vectors": "integer"}
WIDTHS = (
    {},
    INTEGER,
    {**INTEGER, "query_bits": 4},
    {"rule": "quant"},
    {"rule": "quant", "projection": "ternary"},
    {**INTEGER, "query_bits": 4, "compress": 4},
)


def per_cent(share):
    return f"{100 * share:.1f}"


def widths():
    """The non-binary models on ISOLET's test file, with nothing tuned."""
    train = hdcgen.load("isolet-train.npz")
    test = hdcgen.load("isolet-test.npz", like=train)

    def row(options):
        def fitted(**more):
            return hdcgen.Classifier(dim=4096, levels=10, **options, **more).fit(train)

        retrained = fitted(passes=10)
        memory = retrained.model_.memory
        once = "" if "rule" in options else per_cent(fitted(rule="single").score(test, test.y))
        scores = [once, per_cent(retrained.score(test, test.y))]
        on_chip = "No" if memory.software_only else "Yes"
        name = f"`{flags(options)}`" if options else "Binary"
        return [name, on_chip, f"{memory.bits / 1000:,.0f}", *scores]

    table(["Options", "On chip", "kbit searched", "One pass", "Retrained"], map(row, WIDTHS))


def network():
    """Rules are compared inside the training file. The test file scores two of them, once."""
    train = hdcgen.load("isolet-train.npz")
    test = hdcgen.load("isolet-test.npz", like=train)
    cut = len(train) * 3 // 4
    early = train.take(range(cut))
    late = train.take(range(cut, len(train)))

    def scores(data, *scored, **options):
        model = hdcgen.Classifier(**VOICE, **options).fit(data)
        return [per_cent(model.score(each.x, each.y)) for each in scored]

    table(
        ["`--rule`", "On its training samples", "Validation", "Validation with `--network`"],
        (
            [
                f"`{name}`",
                *scores(early, early, late, **rule),
                *scores(early, late, **rule, network=True),
            ]
            for name, rule in VOICE_RULES.items()
        ),
    )
    plain, brisk = (scores(train, test, rule="retrain", rate=n, network=True)[0] for n in (1, 10))
    print(f"\nOn the test file, `retrain --network` scores {plain}, and {brisk} with `--rate 10`.")


def stopping():
    def joined(*files):
        parts = [hdcgen.load(file) for file in files]
        return np.vstack([part.x[:] for part in parts]), np.concatenate([part.y for part in parts])

    def cell(x, y, **options):
        count = len(np.unique(y))
        runs = [hdcgen.Clusterer(clusters=count, seed=seed, **options).fit(x) for seed in range(3)]
        shares = [purity(y, each.labels_) for each in runs]
        passes = [each.n_iter_ for each in runs]
        spread = f"{per_cent(min(shares))} to {per_cent(max(shares))}"
        return f"{per_cent(np.mean(shares))} ({spread}), {np.mean(passes):.0f} passes"

    sets = {
        "ISOLET, both files": (joined("isolet-train.npz", "isolet-test.npz"), "54.8 ± 2.1"),
        "MNIST, the test file": (joined("mnist-test.npz"), "57.9 ± 3.4"),
    }
    table(
        ["Data", "Dissertation", "Default", "`--tolerance 0.001`"],
        (
            [name, paper, cell(*data), cell(*data, tolerance=0.001)]
            for name, (data, paper) in sets.items()
        ),
    )


def start():
    def from_the_first_row(data, seed):
        """The method ``bin-height``, with the file's first sample as the starting sample."""
        count = len(np.unique(data.y))
        model = hdcgen.Clusterer(clusters=count, seed=seed, one_pass=True).fit(data.x).model_
        queries = model.queries(model.symbols(data.x))
        ranks = distances_to(queries, queries[np.arange(1)])[:, 0].argsort(kind="stable").argsort()
        memory, _ = iterate(centres_of(queries, ranks * count // len(ranks)), queries)
        return purity(data.y, assign(memory, queries))

    iris = hdcgen.load("iris")
    glass = hdcgen.load("uci/glass.data", drop=0)
    first = [np.mean([from_the_first_row(data, n) for n in range(20)]) for data in (glass, iris)]
    drawn = (hdcgen.Clusterer(method="random", clusters=3, seed=seed) for seed in range(200))
    random = np.mean([purity(iris.y, each.fit_predict(iris.x)) for each in drawn])
    print(
        f"Started from the first sample, `bin-height` has a purity of {per_cent(first[0])} "
        f"on Glass and {per_cent(first[1])} on Iris, over 20 seeds.\n"
        f"Over 200 seeds, `random` has {per_cent(random)} on Iris."
    )


def online():
    command = "evaluate digits --cv 5 --span half --rule online"
    options = ("", "--subtract", "--equal-weights")
    table(
        [f"`{each}`" if each else "Adding only" for each in options],
        [[f"{run(f'{command} {each}')['accuracy']:.2f}" for each in options]],
    )


if __name__ == "__main__":
    part = chosen_part(__doc__, network, widths, stopping, start, online)
    logging.disable(logging.WARNING)
    with chdir(os.environ["HDCGEN_DATA"]):
        part()
