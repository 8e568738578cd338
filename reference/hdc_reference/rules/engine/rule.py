"""A training rule: how it learns, what it needs and what it can do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ...errors import InputError
from ...options import Settings
from ...samples import Array
from ...vectors.associative_memory import AssociativeMemory
from ...vectors.queries import Queries
from ..memories.compressed import CompressedMemory, CompressedWeights
from ..memories.network import NetworkMemory
from .lessons import Lessons
from .step import Step, Tuning

Learn: TypeAlias = Callable[[AssociativeMemory, Lessons], AssociativeMemory]
"""From a memory, blank or trained, and labelled queries, to a new memory."""

RETRAINING = ("passes", "order", "rate", "subtract")
"""The options of every rule that passes over the samples and corrects mistakes."""


class Stage(NamedTuple):
    """A memory on the way to a trained one, and how many samples each of its slots holds."""

    memory: AssociativeMemory
    uses: Array


@dataclass(frozen=True)
class OnChip:
    """How a learning core runs a rule.

    ``step`` defines what one labelled sample changes, and ``hardware`` names the circuit that does
    the same, in ``hdc_hdl.learning.rules.RULES``. ``heaviest`` gives the largest weight of any
    update, in magnitude, which sets the width of the core's adder.

    A rule that ``bundles_first`` corrects a plain sum of each class, so its core can be told to
    just add a sample. One that ``grows`` starts new centroids, so its core has spare slots.
    """

    step: Step
    hardware: str
    heaviest: Callable[[Tuning], int] = lambda tuning: 1
    bundles_first: bool = False
    grows: bool = False


@dataclass(frozen=True)
class Rule:
    """Trains a memory with ``learn``, which reads the training ``options`` that it names."""

    learn: Learn
    options: tuple[str, ...] = (*RETRAINING, "margin")

    on_chip: OnChip | None = None
    """``None`` for a rule that runs in software alone."""

    plain_sum: bool = False
    """Whether a prototype is just the sum of its class's queries."""

    keeps_memory: bool = True
    """Whether it changes only the counters, and neither the slots nor the way of searching."""

    subtracts: bool = True
    """Whether it takes a mistaken sample from the class that won, where the user does not say."""

    takes_unlabelled: bool = False
    """Whether it learns from samples without a label too."""

    binary_only: bool = False
    """Whether its result searches binary queries, whatever ``--vectors`` says."""

    takes_integers: bool = True
    """Whether it can train with ``--vectors integer``."""

    stages: Callable[[AssociativeMemory, Lessons], Iterator[Stage]] | None = None
    """For a rule that grows centroids and then reduces them: each step of that, for a report."""

    def tuning(self, settings: Settings, width: int) -> Tuning:
        """Its options as whole numbers, for vectors of ``width`` dimensions."""
        asked = settings.equal_weights and "equal_weights" in self.options
        if asked and settings.subtract is not None and not settings.subtract:
            raise InputError("--equal-weights says how to subtract; drop it, or --no-subtract")
        return Tuning.of(settings, width, self.subtracts or asked)

    def __call__(
        self, memory: AssociativeMemory, queries: Queries, labels: Array, settings: Settings
    ) -> AssociativeMemory:
        """Learn from class numbers (-1 is none), then compress or fit the network if asked to."""
        if settings.compress and settings.compress**2 > queries.width:
            raise InputError(
                f"--compress {settings.compress} is too much for {queries.width:,} dimensions; "
                f"the limit is {int(queries.width**0.5)}"
            )
        tuning = self.tuning(settings, queries.width).for_memory(memory.trainable())
        examples = Lessons(queries, labels, settings, tuning)
        if not len(examples.rows):
            raise InputError("no sample has a label; training needs some that do")
        trained = self.learn(memory.trainable(), examples)
        if settings.compress and trained.binary:
            return self._retrained(
                CompressedWeights.of(trained, settings.compress), memory, examples
            )
        if settings.compress:
            return CompressedMemory.of(trained, settings.compress)
        if settings.network:
            return NetworkMemory.fit(trained, queries, labels, examples.order(), settings.seed)
        return trained

    def _retrained(
        self, compressed: CompressedWeights, before: AssociativeMemory, examples: Lessons
    ) -> CompressedWeights:
        """Rounding twice loses much, so the rule also runs on the compressed queries, if it can."""
        start = compressed.short
        settings = examples.settings
        if not self.keeps_memory or settings.counter_bits < start.shift + start.prototype_bits:
            return compressed
        if isinstance(before, CompressedWeights) and before.segments == compressed.segments:
            start = before.short
        elif before.empty.all():
            start = replace(start, counters=np.zeros_like(start.counters), passes=0)
        tuning = self.tuning(settings, start.width).for_memory(start)
        short = Lessons(compressed.shortened(examples.queries), examples.labels, settings, tuning)
        return replace(compressed, retrained=self.learn(start, short).counters)


rule = Rule
"""As a decorator, for a rule that has nothing more to say of itself."""
