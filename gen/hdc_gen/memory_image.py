"""A model as words on a core's memory bus: what loads it, and how to read it back."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdc_hdl.learning.layout import EMPTY, UNSET, LearningLayout
from hdc_hdl.loading.item_layout import ItemLayout
from hdc_hdl.search.layout import bus_words
from hdc_hdl.signatures import WORD_BITS
from hdc_reference import chip
from hdc_reference.alarm import Alarm
from hdc_reference.encoders.loadable import LoadableItems
from hdc_reference.errors import InputError
from hdc_reference.model import Model
from hdc_reference.rules.memories.growing import GrowingMemory

from .manifest import Manifest


def writes(manifest: Manifest, model: Model, counters: bool = True) -> list[tuple[int, int]]:
    """Each address and value that load ``model``. Counters beyond the core's width saturate.

    Without its ``counters``, a learning core has all that it needs to search, but not to learn.
    Keep their order: in a core with a memory map, the last one marks the model as loaded.
    """
    layout = manifest.layout
    memory = held(manifest, model).memory
    words = []
    if (mapped := manifest.memory_map) and mapped.items:
        words += bus_words(mapped.item_addresses, mapped.items.image(_loadable(model)))
    words += layout.prototype_words(memory.prototypes)
    if isinstance(layout, LearningLayout):
        counters &= not layout.clusters  # between passes a clustering has nothing but its centres
        if counters:
            values = memory.counters.clip(*layout.tuning.limits) % (1 << WORD_BITS)
            words += bus_words(layout.counter_addresses, values)
        table = layout.table(memory.empty, unset=not counters)
        words += bus_words(layout.table_addresses, table)
    if manifest.threshold_address is not None:
        words.append((manifest.threshold_address, int(_tuned(model).gap or 0) % (1 << WORD_BITS)))
    if mapped:
        words.append((mapped.loaded_address, 1))
    return words


def addresses(manifest: Manifest) -> list[int]:
    """The addresses whose values :func:`read_model` takes."""
    layout = manifest.layout
    at = [layout.addresses]
    if isinstance(layout, LearningLayout) and not layout.clusters:
        at += [layout.counter_addresses.ravel(), layout.table_addresses]
    if manifest.memory_map:
        at.insert(0, manifest.memory_map.item_addresses)
    if manifest.threshold_address is not None:
        at.append(np.array([manifest.threshold_address]))
    listed: list[int] = np.concatenate(at).tolist()
    return listed


def read_model(manifest: Manifest, model: Model, values: Sequence[int]) -> Model:
    """``model`` with the memory that the core holds, from the ``values`` at :func:`addresses`."""
    layout = manifest.layout
    model = held(manifest, model)
    memory = model.memory
    rest = np.asarray(values, np.uint16)
    if manifest.threshold_address is not None:
        threshold = int(rest.view(np.int16)[-1])
        rest = rest[:-1]
        model = replace(model, alarm=replace(_tuned(model), gap=threshold))
    if (mapped := manifest.memory_map) and mapped.items:
        words, rest = np.split(rest, [len(mapped.item_addresses)])
        loadable = mapped.items.from_image(words)
        model = replace(model, encoder=model.encoder.loaded_with(loadable))
    words, rest = np.split(rest, [len(layout.addresses)])
    centres = chip.with_centres(memory, layout.from_bus(words))
    if not isinstance(layout, LearningLayout) or layout.clusters:
        return replace(model, memory=centres, trained=True)
    counters = rest[: layout.counters].view(np.int16)
    table = rest[layout.counters :, None]
    unset = np.where(table & EMPTY, 0, memory.holding(centres.prototypes, layout.strength).counters)
    counters = np.where(table & UNSET, unset, counters.reshape(layout.slots, -1))
    return replace(model, memory=replace(memory, counters=counters).trainable(), trained=True)


def starts_empty(manifest: Manifest) -> bool:
    """Whether the core gives no answers after power-up until :func:`writes` have been made."""
    return manifest.memory_map is not None and manifest.memory_map.starts_empty


def stores_items(manifest: Manifest) -> bool:
    """Whether the core's item vectors and thresholds can be loaded, as its prototypes can."""
    return manifest.memory_map is not None and manifest.memory_map.items is not None


def at_power_up(manifest: Manifest, model: Model) -> Model:
    """The model that a learning core holds at power-up, when generated from ``model``.

    Single-port RAM starts empty, so counters there start at one size, with the signs of their
    prototypes.
    """
    layout = learning_layout(manifest)
    model = held(manifest, model)
    if not layout.single_port or layout.clusters:
        return model
    memory = chip.with_centres(model.memory, model.memory.prototypes, layout.strength)
    counters = np.where(model.memory.empty[:, None] & layout.grows, 0, memory.counters)
    return replace(model, memory=replace(memory, counters=counters))


def held(manifest: Manifest, model: Model) -> Model:
    """``model`` with its prototypes in the slots of this core; an error if they do not fit."""
    layout = manifest.layout
    model = chip.lowered(model)
    memory = model.memory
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
    if (memory.query_bits, memory.prototype_bits) != (layout.query_bits, layout.prototype_bits):
        raise InputError(
            f"the model has {memory.query_bits}-bit queries and {memory.prototype_bits}-bit "
            f"prototypes, and the core {layout.query_bits} and {layout.prototype_bits}; generate a "
            "core for this model"
        )
    if manifest.memory_map and manifest.memory_map.items:
        _check_items(manifest.memory_map.items, model)
    elif model.encoder.loadable is not None:
        raise InputError("this core cannot load trained items; generate a core for this model")
    return replace(model, memory=memory)


def _check_items(layout: ItemLayout, model: Model) -> None:
    loadable = _loadable(model)
    ours = ((layout.wiring or layout).features, layout.slicing.blocks + 1)
    theirs = (model.encoder.shape[0], model.encoder.alphabet)
    if ours != theirs:
        raise InputError(
            f"the model has {theirs[0]:,} features of {theirs[1]} levels and the core {ours[0]:,} "
            f"of {ours[1]}; generate a core for this model"
        )
    if len(loadable.items) != layout.features:
        raise InputError(
            f"the model binds {len(loadable.items):,} features in a dimension and the core "
            f"{layout.features:,}; generate a core for this model"
        )


def _tuned(model: Model) -> Alarm:
    if model.alarm is None or not model.alarm.tuned:
        raise InputError(
            "this core has a tuned alarm, and the model has none; train it with --false-alarms, "
            "or generate a core for it"
        )
    return model.alarm


def _loadable(model: Model) -> LoadableItems:
    if (loadable := model.encoder.loadable) is None:
        raise InputError(
            "this core holds trained items, and the model has none; train it with --encoder "
            "trained, or generate a core for it"
        )
    return loadable


def learning_layout(manifest: Manifest) -> LearningLayout:
    if not isinstance(manifest.layout, LearningLayout):
        raise InputError("this core does not learn; generate it with --learn")
    return manifest.layout
