"""What counts as a response: a label, a fall in a score, or the cluster of the score's course."""

import logging
from dataclasses import replace

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array
from hdc_reference.training import positive_class

from ..clusterer import Clusterer
from ..data.files import some
from ..data.visits.pivot import series
from ..data.visits.table import Trajectories
from .options import ResponseOptions

log = logging.getLogger(__name__)


def outcomes(table: Trajectories, options: ResponseOptions) -> tuple[Array, list[int]]:
    """Subjects x visits: 1 for a response, 0 for none, else NaN. And the score's column, if any."""
    score = table.reading.get("score") if options.score is None else options.score
    if (score is None) == (table.labels is None):
        raise InputError("say what a response is, with either --score COL or --label COL")
    if options.by_cluster and (score is None or options.improvement != ResponseOptions.improvement):
        raise InputError("--by-cluster takes --score, in place of --label or --improvement")
    if table.labels is not None:
        classes = sorted(set(table.labels.ravel()) - {""})
        if len(classes) != 2:
            raise InputError(f"--label must take two values, such as 0 and 1, not {some(classes)}")
        response = classes[positive_class(classes, options.positive)]
        log.warning("the label %r counts as a response; see --positive", response)
        return np.where(table.labels == "", np.nan, table.labels == response), []
    if score not in table.names:
        raise InputError(f"--score {score} is not among the values: {some(table.names)}")
    column = table.names.index(score)
    if options.by_cluster:
        return _by_cluster(table, column, options.by_cluster, options.until), [column]
    scores = table.values[:, :, column]
    baseline = table.baselines[:, column, None]
    if (unfit := baseline[:, 0] <= 0).any():
        log.warning(
            "no share of a baseline score of 0 or less can be lost, so there is no outcome for %s",
            some(table.subjects[unfit]),
        )
    measured = np.isfinite(scores)
    followed = measured & (measured.cumsum(axis=1) > 1) & (baseline > 0)
    # The allowance keeps a fall of exactly the share from missing it by a rounding error.
    improved = baseline - scores >= options.improvement * baseline * (1 - 1e-9)
    return np.where(followed, improved, np.nan), [column]


def _by_cluster(table: Trajectories, column: int, count: int, until: float | None) -> Array:
    """Criterion 2 of Ge's dissertation: all clusters but the least improved are responders.

    With ``until``, the courses begin after it: the earlier changes are features.
    """
    scores = table.values[:, :, column]
    followed = np.isfinite(scores) & (np.isfinite(scores).cumsum(axis=1) > 1)
    later = table.visits > (table.visits[0] if until is None else max(until, table.visits[0]))
    judged = followed[:, later].any(axis=1)
    if judged.sum() < 2 * count:
        raise InputError(
            f"--by-cluster {count} needs {2 * count} subjects with a later score, and "
            f"{table.source} has {judged.sum()}; lower it, or see --until"
        )
    alone = replace(table, names=(table.names[column],), labels=None)
    alone = replace(alone, subjects=table.subjects[judged], values=scores[judged, :, None])
    courses = series(alone, subtract_baseline=True, if_missing="fill").x[:][:, later[1:]]
    cluster = Clusterer(clusters=count).fit_predict(courses)
    sizes = np.bincount(cluster)
    changes = np.bincount(cluster, courses.mean(axis=1)) / sizes
    log.warning(
        "the clusters' mean changes of %s are %s; all but the last count as responders",
        table.names[column],
        ", ".join(f"{changes[c]:+.3g} ({sizes[c]} subjects)" for c in changes.argsort()),
    )
    outcome = np.full(scores.shape, np.nan)
    outcome[judged] = (cluster != changes.argmax())[:, None]
    return np.where(followed, outcome, np.nan)
