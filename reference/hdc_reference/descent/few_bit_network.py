"""The network whose queries and prototypes have a few bits a dimension."""

import math
from collections.abc import Iterable

import numpy as np

from ..samples import Array
from .arithmetic import ONE, Adam, errors, odd_weights, signs
from .binding import Binding
from .network import Network
from .prototypes import CENTRING

RATES = (0.03, 0.03, 0.01, 0.005)
"""Adam's highest rates for the items, the offsets, the prototypes and the gain."""

SHARPNESS = 6
"""The score of a query and a prototype at full scale that agree by chance, at a gain of 1."""

REACH = 1.2
"""How many full scales from its cut a sum still gets a quarter of its gradient."""

FINEST = 4
"""Bits of a prototype that the items are trained against, at most. More would change nothing."""


class FewBitNetwork(Network):
    """A query's value is its sum less a cut, in steps of ``2 ** shift``, rounded down and clipped.

    The step is the same for all dimensions, so that a core only drops bits. The items adapt to it,
    and a sum is centred over the batch but not scaled. Prototypes are rounded to their bits too,
    and the scores get a trained gain.
    """

    swaps = True

    def __init__(
        self, binding: Binding, classes: int, seed: int, bits: tuple[int, int], shift: int
    ) -> None:
        super().__init__(binding, classes, seed)
        self.half = 1 << bits[0] - 1
        self.prototype_bits = min(bits[1], FINEST)
        self.step = 1 << shift
        self.gain = Adam(np.ones(1), limit=4)
        self.scale = SHARPNESS / math.sqrt(self.dim) / (self.half << self.prototype_bits - 1)

    def learn(self, levels: Array, labels: Array, pace: float) -> None:
        inputs = self.binding.inputs(levels)
        leads = self.binding.sums(inputs, signs(self.items.weights))
        leads -= leads.mean(axis=0)
        leads /= self.step * self.half
        leads += self.offsets.weights
        values = self._values(leads * self.half)
        weights = odd_weights(self.prototypes.weights, self.prototype_bits)
        scores = self._scores(values)
        wrong = errors(scores, labels)

        of_leads = wrong @ weights / np.square(1 + np.square(leads / REACH))
        of_offsets = of_leads.sum(axis=0)
        of_leads -= of_offsets / len(levels)
        of_sums = np.rint(of_leads / (1 << self.prototype_bits)).clip(-2 * ONE, 2 * ONE)
        centre = CENTRING * values.mean(axis=0)
        of_weights = wrong.T @ values - wrong.sum(axis=0)[:, None] * centre
        gradients = (
            self.binding.gradient(inputs, of_sums),
            of_offsets,
            of_weights.astype(np.float32),
            np.array([(wrong * scores).sum() * np.sign(self.gain.weights[0])], np.float32),
        )
        parts = (self.items, self.offsets, self.prototypes, self.gain)
        for part, gradient, rate in zip(parts, gradients, RATES, strict=True):
            part.step(gradient, rate * pace)

    def cuts(self, batches: Iterable[Array]) -> Array:
        """For each dimension, the sum below which the query's value is negative."""
        mean = np.mean([self.sums(batch).astype(float).mean(axis=0) for batch in batches], axis=0)
        cuts: Array = mean - self.offsets.weights * (self.step * self.half)
        return cuts

    def scores(self, levels: Array, cuts: Array) -> Array:
        return self._scores(self._values((self.sums(levels) - cuts) / self.step))

    def _values(self, steps: Array) -> Array:
        """As doubles, which hold the sums of their products exactly."""
        values: Array = np.floor(steps).clip(-self.half, self.half - 1).astype(float)
        return values

    def _scores(self, values: Array) -> Array:
        weights = odd_weights(self.prototypes.weights, self.prototype_bits)
        gain = float(self.gain.weights[0])
        scores: Array = values @ weights.T * (self.scale * gain * gain)
        return scores
