"""Two prototypes that tell rare seizures from a great deal of background.

A query's gap is a weighted sum of its bits: a dimension in which the prototypes agree has weight 0,
and any other +1 or -1. Real weights are found by descent, and then rounded to those three values,
or to as many as prototypes of a few bits allow.
The loss is the squared hinge with weight decay. It has one minimum, so models of slightly
different data give like gaps, and a threshold chosen on some holds for another.

The sum needs a bias, or whatever is unlike the background would pass for a seizure. The dimensions
that are the same in every query, the periodic encoder's or those of ``--span half``, hold it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..samples import Array, thinned
from ..threads import one_blas_thread
from ..vectors.associative_memory import AssociativeMemory
from ..vectors.few_bit_memory import FewBitMemory
from ..vectors.queries import Queries

ROUNDS = 3
STEPS = 25
"""Times that the hard background is looked for and trained on, and steps of descent each time."""

FIRST_ROWS = 400
ROWS = 1000
"""Background windows to start from, and the most hard ones that a round adds."""

SEIZURE_BITS = 1 << 24
RARITY = 3
"""Many seizure windows are thinned to this many query bits in all, which bounds the memory; and to
one for so many of the background, since excerpts around onsets make seizures seem common."""

NEAR_MARGIN = 1.2
"""A window that scores less than this on its own side stays in training. The margin is at 1."""

DEAD_ZONE = 0.6
"""A weight below this share of the mean magnitude is rounded to 0."""

LARGEST = 3
"""Prototypes of a few bits hold weights up to this many times the mean magnitude."""

STRENGTH = 256
"""The counter that a weight of mean magnitude becomes: how many later corrections it resists.
A chip sees a seizure as one long run, and weaker counters let that run drag the whole model."""

BIAS_STRENGTH = 8
"""The later corrections in one direction that move the bias by one bit."""


def separate(
    blank: AssociativeMemory,
    queries: Callable[[Array], Queries],
    labels: Array,
    positive: int,
    fixed: Array,
) -> AssociativeMemory:
    """The two slots of ``blank``, trained on the ``queries`` of the rows whose label is not -1.

    ``fixed`` marks the dimensions that never change. Every window weighs the same. Background
    beyond the margin adds nothing to the loss, so only the hard windows need to be held at once.
    """
    signs = np.where(labels == positive, 1, -1)
    background = np.flatnonzero(labels == 1 - positive)
    most = min(len(background) // RARITY, SEIZURE_BITS // blank.width)
    ictal = thinned(np.flatnonzero(labels == positive), max(FIRST_ROWS, most))
    hard = thinned(background, FIRST_ROWS)
    weights = np.zeros(int(np.sum(~fixed)))
    bias = 0.0
    for number in range(1, ROUNDS + 1):
        rows = np.concatenate([ictal, hard])
        whole = queries(rows).signed()
        bits = whole.compress(~fixed, axis=1).astype(np.float32)
        weights, bias = _descend(bits, signs[rows], weights, bias)
        typical = (whole[: len(ictal)].mean(axis=0) + whole[len(ictal) :].mean(axis=0)) / 2
        if isinstance(blank, FewBitMemory):
            counters, unit = _few_bit_counters(blank, weights, bias, typical, fixed)
        else:
            counters, unit = _counters(weights, bias, typical, fixed)
        memory = replace(blank, counters=counters[[1 - positive, positive]], passes=number)
        parts = np.array_split(background, -(-len(background) // ROWS))
        distances = np.vstack([memory.distances(queries(part)) for part in parts]).astype(np.int64)
        scores = unit * (distances[:, 1 - positive] - distances[:, positive])
        new = np.flatnonzero((scores > -1) & ~np.isin(background, hard))
        if not len(new):
            break
        close = _dot(bits[len(ictal) :], weights) + bias > -NEAR_MARGIN
        hardest = new[np.argsort(-scores[new], kind="stable")[:ROWS]]
        hard = np.concatenate([hard[close], background[hardest]])
    return memory


def _dot(bits: Array, weights: Array) -> Array:
    """``bits @ weights`` for bits of +1 and -1, the same whatever the order or the threads.

    The weights are rounded to whole numbers, as fine as float32 can still add up exactly.
    """
    scale = 2**23 / (float(np.abs(weights).sum()) or 1.0)
    products: Array = (bits @ np.rint(weights * scale).astype(np.float32)).astype(float) / scale
    return products


def _descend(bits: Array, signs: Array, weights: Array, bias: float) -> tuple[Array, float]:
    """Towards the weights and bias that put each row of ``bits`` beyond 1 on its sign's side."""
    from scipy.optimize import minimize

    length = math.sqrt(bits.shape[1])  # of a query, so that the decay means the same at any D
    # Rows are taken about their mean, which parts the bias from the weights and speeds the descent.
    mean = _dot(bits.T, np.ones(len(bits))) / len(bits)

    def loss(point: Array) -> tuple[float, Array]:
        own = point[:-1]
        scores = (_dot(bits, own) - (mean * own).sum()) / length + point[-1]
        short = np.maximum(1 - signs * scores, 0)
        pulls = short * signs
        slope = own - (_dot(bits.T, pulls) - mean * pulls.sum()) / length
        return float((short**2).sum() + (own**2).sum()) / 2, np.append(slope, -pulls.sum())

    start = np.append(weights * length, bias + (mean * weights).sum())
    with one_blas_thread():
        found = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": STEPS}).x
    weights = found[:-1] / length
    return weights, float(found[-1] - (mean * weights).sum())


def _counters(weights: Array, bias: float, typical: Array, fixed: Array) -> tuple[Array, float]:
    """The counters of the background and of the seizures, and the score of one bit of gap.

    Both start on the side of the ``typical`` query, and a weight moves them apart. Beyond the dead
    zone it takes one across zero. As many ``fixed`` dimensions do so as keep that query's score.
    """
    size = float(np.abs(weights).mean()) or 1.0
    rounded = np.sign(weights) * (np.abs(weights) > DEAD_ZONE * size)
    unit = float(np.abs(weights[rounded != 0]).mean()) if rounded.any() else 1.0
    offset = (bias + (typical[~fixed] * (weights - unit * rounded)).sum()) / unit
    apart = np.empty(len(fixed))
    shared = np.empty(len(fixed))
    apart[~fixed] = STRENGTH * weights / size
    shared[~fixed] = STRENGTH * DEAD_ZONE
    # A ladder of sizes, so that later corrections move the bias bit by bit, and not all at once.
    apart[fixed] = BIAS_STRENGTH * offset * typical[fixed]
    shared[fixed] = BIAS_STRENGTH * (np.arange(fixed.sum()) + 0.5)
    shared *= np.where(typical < 0, -1, 1)
    real = np.stack([shared - apart, shared + apart])
    return np.copysign(np.ceil(np.abs(real)), real).astype(np.int64), unit


def _few_bit_counters(
    blank: FewBitMemory, weights: Array, bias: float, typical: Array, fixed: Array
) -> tuple[Array, float]:
    """As :func:`_counters`. Each prototype holds half a weight, and the bias is spread evenly."""
    top = blank.top
    unit = LARGEST * (float(np.abs(weights).mean()) or 1.0) / top
    apart = np.empty(len(fixed), np.int64)
    apart[~fixed] = np.rint(weights / unit).clip(-top, top)
    offset = (bias + (typical[~fixed] * (weights - unit * apart[~fixed])).sum()) / unit
    shares = np.diff(np.rint(np.linspace(0, offset, fixed.sum() + 1)))
    apart[fixed] = shares.clip(-top, top) * typical[fixed]
    seizures = apart // 2
    return blank.with_weights(np.stack([seizures - apart, seizures])).counters, unit
