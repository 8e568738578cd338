"""The dissertation's table 6.3, with the number of clusters and the adjusted Rand index.

python -m benchmarks.clustering [--runs 20] [--encoder permute] [--vectors integer]
"""

import argparse
import logging
import os
from pathlib import Path

import hdcgen

from .section import table

ROWS = [
    *((method, False) for method in ("random", "kmeans", "bin-height", "bin-width")),
    *((method, True) for method in ("kmeans", "bin-height", "bin-width")),
    ("affinity", False),
]


def cell(clusterer: hdcgen.Clusterer, data: object, runs: int, jobs: int) -> str:
    try:
        facts = hdcgen.cluster(clusterer, data, runs=runs, jobs=jobs)
    except hdcgen.InputError as error:
        if "bins empty" not in str(error):
            raise
        return "empty bin"
    return (
        f"{100 * facts['purity']:.1f} ± {100 * facts['purity_std']:.1f} / "
        f"{facts['mean_clusters']:.3g} / {facts['adjusted_rand']:.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20, help="seeds, from 0; two or more")
    parser.add_argument("--encoder", default="record", choices=("record", "permute"))
    parser.add_argument("--vectors", default="binary", choices=("binary", "integer"))
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if "HDCGEN_DATA" not in os.environ:
        parser.error("set HDCGEN_DATA to the folder that holds uci/glass.data and uci/ecoli.data")
    logging.disable(logging.WARNING)
    uci = Path(os.environ["HDCGEN_DATA"], "uci")
    sets = {
        "Iris": hdcgen.load("iris"),
        "Cancer": hdcgen.load("cancer"),
        "Glass": hdcgen.load(uci / "glass.data", drop=0),
        "Ecoli": hdcgen.load(uci / "ecoli.data", drop=0),
    }
    rows = []
    for method, one_pass in ROWS:
        clusterer = hdcgen.Clusterer(
            method=method, one_pass=one_pass, encoder=arguments.encoder, vectors=arguments.vectors
        )
        cells = [cell(clusterer, data, arguments.runs, arguments.jobs) for data in sets.values()]
        rows.append([f"`{method}`{', one pass' * one_pass}", *cells])
    table(["Method", *sets], rows)


if __name__ == "__main__":
    main()
