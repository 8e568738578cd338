"""What a learning core does with a stream of samples, some of which carry a label."""

from dataclasses import dataclass, replace

import numpy as np

from .compatibility import Use, check
from .encoders.compressed import Compressed
from .errors import InputError
from .model import Model
from .rules import RULES, single
from .rules.engine.few_bit_learner import learner_for
from .rules.engine.learner import Learner
from .rules.engine.rule import OnChip
from .rules.engine.step import Tuning
from .rules.memories.compressed import CompressedWeights
from .rules.memories.growing import GrowingMemory
from .samples import Array
from .vectors.algebra import binarise
from .vectors.associative_memory import AssociativeMemory
from .vectors.queries import Queries

CLUSTERING = "clustering"
"""In place of a rule's name: the core iterates a clustering."""

BLANK_RULE = "single"
"""For a core with neither a model nor a rule: one pass of it needs no bundle to start from."""


def rule_on_chip(model: Model) -> str:
    """The name of the rule that a learning core for ``model`` runs."""
    if model.clustering:
        return CLUSTERING
    return model.rule_name if model.trained else model.settings.rule or BLANK_RULE


def on_chip(rule: str) -> OnChip:
    """How a core runs the ``rule`` of that name. A clustering adds each sample to one slot."""
    found = (single.RULE if rule == CLUSTERING else RULES[rule]).on_chip
    if found is None:
        able = ", ".join(name for name in RULES if RULES[name].on_chip)
        raise InputError(
            f"--rule {rule} does not run on a chip; drop --learn, or train with one of {able}"
        )
    return found


def lowered(model: Model) -> Model:
    """``model`` with the same answers, where a compression is the encoder's last step."""
    if not isinstance(model.memory, CompressedWeights):
        return model
    encoder = Compressed(model.encoder, model.memory.segments)
    settings = replace(model.settings, compress=None)
    return replace(model, settings=settings, encoder=encoder, memory=model.memory.short)


def as_held(model: Model, learn: bool) -> Model:
    """``model`` with its slots as a core has them: room for new centroids only where they grow.

    Refuses a model that no core can hold or, with ``learn``, go on training.
    """
    model = lowered(model)
    memory = model.memory
    if memory.software_only:
        raise InputError(f"no core can hold this model: {memory.software_only}")
    check(model.settings, type(model.encoder), Use.LEARN_ON_CHIP if learn else Use.GENERATE)
    if learn and on_chip(rule_on_chip(model)).grows:
        if memory.skips_empty:
            return model
        return replace(model, memory=GrowingMemory.of(memory, model.settings.centroids))
    return replace(model, memory=memory.trainable()) if memory.skips_empty else model


@dataclass(frozen=True)
class Session:
    """For each sample: its ``distances`` before it was learnt from, and its two flags.

    At the end the core searches ``memory`` and holds ``counters``, which differ from the memory's
    only in a clustering. ``touched`` marks the slots added to, in a clustering since the last pass.
    """

    distances: Array
    bad_label: Array
    table_full: Array
    memory: AssociativeMemory
    counters: Array
    touched: Array


def supervise(
    memory: AssociativeMemory,
    queries: Queries,
    labels: Array,
    rule: str,
    tuning: Tuning,
    bundles: Array | None = None,
) -> Session:
    """Search each query, then learn from it. -1 is no label; one beyond the classes is flagged.

    Under a rule that bundles first, a sample that ``bundles`` marks is just added.
    """
    learner = learner_for(memory, queries, tuning)
    how = on_chip(rule)
    distances = np.empty((len(queries), memory.slots), np.int64)
    bad = labels >= memory.classes
    full = np.zeros(len(queries), bool)
    touched = np.zeros(memory.slots, bool)
    for row, label in enumerate(labels):
        distances[row] = learner.distances(row)
        if label >= 0 and not bad[row]:
            contest = learner.contest(distances[row], label)
            full[row] = memory.skips_empty and contest.wrong and contest.spare is None
            plain = bundles is not None and bundles[row] and how.bundles_first
            updates = (single.step if plain else how.step)(contest, tuning)
            if any(abs(weight) > how.heaviest(tuning) for _, weight in updates):
                raise InputError(f"the rule {rule} uses a weight above its `heaviest`; raise that")
            learner.apply(row, updates)
            touched[[slot for slot, _ in updates]] = True
    after = learner.memory()
    return Session(distances, bad, full, after, after.counters, touched)


def cluster(
    memory: AssociativeMemory, queries: Queries, joins: Array, closes: Array, tuning: Tuning
) -> Session:
    """A sample that ``joins`` is added to its nearest slot; one that ``closes`` ends the pass."""
    blank = replace(memory, counters=np.zeros_like(memory.counters))
    sums = Learner(blank, queries, tuning)
    touched = np.zeros(memory.slots, bool)
    centres = memory.prototypes
    distances = np.empty((len(queries), memory.slots), np.int64)
    searched = Learner(memory, queries, tuning)
    for row in range(len(queries)):
        distances[row] = searched.distances(row)
        if not joins[row]:
            continue
        slot = int(distances[row].argmin())
        sums.apply(row, [(slot, 1)])
        touched[slot] = True
        if closes[row]:
            centres = np.where(touched[:, None], binarise(sums.counters), centres)
            searched = Learner(memory.holding(centres), queries, tuning)
            sums = Learner(blank, queries, tuning)
            touched = np.zeros(memory.slots, bool)
    unflagged = np.zeros(len(queries), bool)
    after = memory.holding(centres)
    return Session(distances, unflagged, unflagged, after, sums.memory().counters, touched)


def with_centres(memory: AssociativeMemory, bits: Array, strength: int = 1) -> AssociativeMemory:
    """``memory`` with the prototypes ``bits``, and every counter ``strength`` away from zero."""
    return memory.holding(bits, strength)
