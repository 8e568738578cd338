"""The loss and the optimiser."""

import math

import numpy as np

from ..samples import Array

BATCH = 128
"""Samples in one step of descent."""

ONE = 1 << 16
"""A gradient of 1 as a whole number. A batch of them adds up to less than float32's 2**24."""


def signs(weights: Array) -> Array:
    """+1 or -1 for each weight."""
    result: Array = np.copysign(np.float32(1), weights)
    return result


def odd_weights(weights: Array, bits: int) -> Array:
    """Weights from -1 to 1 in ``2 ** bits`` even steps, as the odd numbers about zero."""
    half = 1 << bits - 1
    odd: Array = 2 * np.floor(weights * half).clip(-half, half - 1) + 1
    return odd


def softmax(scores: Array) -> Array:
    """Each row as probabilities. ``(1 + x / n) ** n`` stands for ``exp``, whose last bit varies."""
    odds = 1 + np.maximum(scores - scores.max(axis=1, keepdims=True), -30, dtype=float) / 4096
    for _ in range(12):
        odds *= odds
    probabilities: Array = odds / odds.sum(axis=1, keepdims=True)
    return probabilities


def errors(scores: Array, labels: Array) -> Array:
    """The gradient of the cross-entropy with respect to ``scores``, in units of ``1 / ONE``."""
    gradient = softmax(scores)
    gradient[np.arange(len(labels)), labels] -= 1
    whole: Array = np.rint(gradient * ONE).astype(np.float32)
    return whole


class Adam:
    """Real ``weights`` within ``limit`` of zero, and Adam's averages (Kingma and Ba 2015)."""

    MOMENTUM = 0.9
    MEMORY = 0.99
    """How much of the mean gradient, and of its mean square, is kept at each step."""

    def __init__(self, weights: Array, limit: float = 1) -> None:
        self.weights = np.array(weights, np.float32, order="C")
        self.limit = limit
        self._first = np.zeros_like(self.weights)
        self._second = np.zeros_like(self.weights)
        self._first_total = 0.0
        self._second_total = 0.0

    def step(self, gradient: Array, rate: float) -> None:
        """Move each weight by about ``rate`` at most. ``gradient`` is used up as working space."""
        self._first_total = self._first_total * self.MOMENTUM + 1
        self._second_total = self._second_total * self.MEMORY + 1
        gradient += 1e-12  # or an average of zeros decays to denormal numbers, which are slow
        self._first *= self.MOMENTUM
        self._first += gradient
        gradient *= gradient
        self._second *= self.MEMORY
        self._second += gradient
        change = np.sqrt(self._second, out=gradient)
        change += 1e-3
        np.divide(self._first, change, out=change)
        change *= rate * math.sqrt(self._second_total) / self._first_total
        self.weights -= change
        self.weights.clip(-self.limit, self.limit, out=self.weights)
