"""A small network that decides from the distances (VoiceHD; Imani et al. 2017)."""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...errors import InputError
from ...samples import Array
from ...storage.codec import stored
from ...threads import one_blas_thread
from ...vectors.associative_memory import AssociativeMemory
from ...vectors.queries import Queries
from .software import SoftwareMemory

HIDDEN = 50


@stored("network-memory")
@dataclass(frozen=True, eq=False)
class NetworkMemory(SoftwareMemory):
    """``layers`` are the weights and biases of a rectified hidden layer, then of the output.

    The input is each class's distance, less their mean. A class's distance afterwards is one minus
    its probability.
    """

    option = "--network"

    layers: tuple[Array, ...] = ()

    @classmethod
    def fit(
        cls, memory: AssociativeMemory, queries: Queries, labels: Array, rows: Array, seed: int
    ) -> Self:
        """A network for ``memory``, trained on the given ``rows``."""
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPClassifier

        if len(np.unique(labels[rows])) < memory.classes:
            raise InputError("--network is fitted afresh, and needs samples of every class")
        inputs = _centred(memory.class_distances(memory.distances(queries), memory.classes))[rows]
        scale = inputs.std() or 1
        network = MLPClassifier((HIDDEN,), learning_rate_init=0.003, random_state=seed)
        quiet = warnings.catch_warnings(action="ignore", category=ConvergenceWarning)
        with quiet, one_blas_thread():
            network.fit(inputs / scale, labels[rows])
        first, second = network.coefs_
        bias, offset = network.intercepts_
        if memory.classes == 2:  # scikit-learn then has one output: the second class's lead
            second = np.pad(second, ((0, 0), (1, 0)))
            offset = np.pad(offset, (1, 0))
        layers = (first / scale, bias, second, offset)
        return cls(memory.counters, memory.slot_class, memory.binary, layers, passes=memory.passes)

    @property
    def bits(self) -> int:
        return super().bits + 32 * sum(layer.size for layer in self.layers)

    def decide(self, distances: Array) -> Array:
        labels: Array = self.class_distances(distances, self.classes).argmin(axis=1)
        return labels

    def class_distances(self, distances: Array, classes: int) -> Array:
        first, bias, second, offset = self.layers
        inputs = _centred(super().class_distances(distances, classes))
        outputs = np.maximum(inputs @ first + bias, 0) @ second + offset
        odds = np.exp(outputs - outputs.max(axis=1, keepdims=True))
        doubt: Array = 1 - odds / odds.sum(axis=1, keepdims=True)
        return doubt


def _centred(distances: Array) -> Array:
    centred: Array = distances - distances.mean(axis=1, keepdims=True)
    return centred
