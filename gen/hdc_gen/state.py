"""A core's state as the host sees it: loading a model, reading one back, and what learning does."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdc_hdl.learning.layout import BUNDLE_BIT, CLOSE_BIT, EMPTY, UNSET, LearningLayout
from hdc_hdl.search.layout import bus_words
from hdc_hdl.signatures import (
    ALARM_BIT,
    BAD_LABEL_BIT,
    LABEL_BITS,
    TABLE_FULL_BIT,
    TRAIN_BIT,
    WORD_BITS,
)
from hdc_reference.errors import InputError
from hdc_reference.model import Model
from hdc_reference.rules import chip
from hdc_reference.rules.memories.growing import GrowingMemory
from hdc_reference.samples import Array

from .feed import Feed
from .manifest import Manifest


def writes(manifest: Manifest, model: Model) -> list[tuple[int, int]]:
    """Each address and value that load ``model``. Counters beyond the core's width saturate."""
    layout, memory = manifest.layout, held(manifest, model).memory
    words = layout.prototype_words(memory.prototypes)
    if isinstance(layout, LearningLayout):
        if not layout.clusters:  # between passes a clustering has nothing but its centres
            counters = memory.counters.clip(*layout.tuning.limits) % (1 << WORD_BITS)
            words += bus_words(layout.counter_addresses, counters)
        table = layout.table(memory.empty, unset=layout.clusters)
        words += bus_words(layout.table_addresses, table)
    return words


def addresses(manifest: Manifest) -> list[int]:
    """The addresses whose values :func:`read_model` takes."""
    layout = manifest.layout
    at = [layout.addresses]
    if isinstance(layout, LearningLayout) and not layout.clusters:
        at += [layout.counter_addresses.ravel(), layout.table_addresses]
    listed: list[int] = np.concatenate(at).tolist()
    return listed


def read_model(manifest: Manifest, model: Model, values: Sequence[int]) -> Model:
    """``model`` with the memory that the core holds, from the ``values`` at :func:`addresses`."""
    layout, memory = manifest.layout, held(manifest, model).memory
    words, rest = np.split(np.asarray(values, np.uint16), [len(layout.addresses)])
    centres = chip.with_centres(memory, layout.from_bus(words))
    if not isinstance(layout, LearningLayout) or layout.clusters:
        return replace(model, memory=centres, trained=True)
    counters, table = rest[: layout.counters].view(np.int16), rest[layout.counters :, None]
    unset = np.where(table & EMPTY, 0, centres.counters * layout.strength)
    counters = np.where(table & UNSET, unset, counters.reshape(layout.slots, -1))
    return replace(model, memory=replace(memory, counters=counters).trainable(), trained=True)


def learn(manifest: Manifest, model: Model, feed: Feed) -> tuple[list[int], Array, Model]:
    """Each sample's ``tuser``, its packet, and the model that a core holding ``model`` ends with.

    Samples without a label are only searched. In a clustering, the others make up one pass. A core
    that retrains is told to bundle the classes that it has not met yet.
    """
    labels = np.full(len(feed), -1) if feed.labels is None else feed.labels
    users, memory = users_of(manifest, labels), model.memory
    if learning_layout(manifest).bundles:
        users[(labels >= 0) & ~np.isin(labels, memory.slot_class[~memory.empty])] |= 1 << BUNDLE_BIT
    packets, session = respond(manifest, model, feed, users)
    return users.tolist(), packets, replace(model, memory=session.memory.trainable(), trained=True)


def users_of(manifest: Manifest, labels: Array) -> Array:
    """The ``tuser`` for each class number, or for -1."""
    numbers = np.asarray(labels, np.int64)
    if numbers.max(initial=0) >> LABEL_BITS:
        raise InputError(f"the class number {numbers.max()} does not fit {LABEL_BITS} bits")
    users = np.where(numbers >= 0, 1 << TRAIN_BIT | numbers, 0)
    if learning_layout(manifest).clusters:
        users[np.flatnonzero(users)[-1:]] |= 1 << CLOSE_BIT
    return users


def respond(
    manifest: Manifest, model: Model, feed: Feed, users: Array
) -> tuple[Array, chip.Session]:
    """The packets of a learning core after a reset, and all that it did."""
    layout, model = learning_layout(manifest), held(manifest, model)
    memory, queries = model.memory, model.queries(feed.symbols)
    trains, closes, bundles = (users >> bit & 1 > 0 for bit in (TRAIN_BIT, CLOSE_BIT, BUNDLE_BIT))
    if layout.clusters:
        session = chip.cluster(memory, queries, trains, closes, layout.tuning)
    else:
        labels = np.where(trains, users % (1 << LABEL_BITS), -1)
        session = chip.supervise(memory, queries, labels, layout.rule, layout.tuning, bundles)
    decided = memory.decide(session.distances).astype(np.int64)
    verdicts = (
        decided + (session.bad_label << BAD_LABEL_BIT) + (session.table_full << TABLE_FULL_BIT)
    )
    if model.alarm is not None:
        verdicts += (
            model.alarm(decided == model.positive, model.gaps(session.distances)) << ALARM_BIT
        )
    return np.column_stack([session.distances, verdicts]), session


def at_power_up(manifest: Manifest, model: Model) -> Model:
    """What a learning core generated from ``model`` holds until the host loads it."""
    layout, model = learning_layout(manifest), held(manifest, model)
    if not layout.single_port or layout.clusters:
        return model
    memory = chip.with_centres(model.memory, model.memory.prototypes, layout.strength)
    counters = np.where(model.memory.empty[:, None] & layout.grows, 0, memory.counters)
    return replace(model, memory=replace(memory, counters=counters))


def held(manifest: Manifest, model: Model) -> Model:
    """``model`` with its slots as this core has them."""
    layout, memory = manifest.layout, model.memory
    if memory.software_only:
        raise InputError(f"no core can hold this model: {memory.software_only}")
    if isinstance(layout, LearningLayout) and layout.grows:
        memory = GrowingMemory.of(memory, layout.slots // memory.classes)
    elif memory.skips_empty:
        memory = memory.trainable()
    if memory.counters.shape != (layout.slots, layout.slicing.width):
        raise InputError(
            f"the model has {memory.slots} prototypes of {memory.width:,} dimensions and the core "
            f"{layout.slots} of {layout.slicing.width:,}; generate a core for this model"
        )
    return replace(model, memory=memory)


def learning_layout(manifest: Manifest) -> LearningLayout:
    if not isinstance(manifest.layout, LearningLayout):
        raise InputError("this core does not learn; generate it with --learn")
    return manifest.layout
