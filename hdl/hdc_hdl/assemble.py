"""From a model and a configuration to a core."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hdc_reference.chip import as_held
from hdc_reference.clips import ClipWindows
from hdc_reference.errors import InputError
from hdc_reference.model import Model
from hdc_reference.registry import Registry

from .alarm import Alarm
from .config import Config
from .core import Core
from .encoders import ENCODERS, Encoder
from .encoders.clip import ClipEncoder, encoder_for
from .filters.sample_input import SampleInput
from .front_ends import FRONT_ENDS, FrontEnd
from .integers import bits_for, ceil_div
from .learning.core import LearningCore
from .learning.layout import LearningLayout
from .learning.memory import LearningMemory
from .search.associative_memory import AssociativeMemory
from .search.layout import Layout
from .signatures import WORD_BITS

SEARCHES: Registry[type[AssociativeMemory]] = Registry(
    "search",
    "hdc_hdl.search",
    {"nearest": "associative_memory:AssociativeMemory", "vote": "vote:VotingMemory"},
)


def assemble(model: Model, config: Config) -> Core:
    """The core that computes ``model``. Cheap: nothing is elaborated yet."""
    model = as_held(model, config.learn)
    slots = model.memory.slots
    filters: SampleInput | None = None
    front_end: FrontEnd | None = None
    if takes_samples(model, config):
        window = _clips(model, config).window if config.raw_clips else model
        filters = _filters(model, config)
        front_end = _front_end(window, filters, config)
    kind = _encoder(model, config)
    _check_packing(model, config)
    encoder = kind(model.encoder, config, ceil_div(slots, config.gathered))
    if encoder.timing.busy <= slots and config.gathered == 1:
        encoder = kind(model.encoder, config, slots + 1)  # a clock for the verdict
    core = _around(encoder, filters, front_end, model, config)
    timing = core.timing
    catches_up = timing.load < timing.busy + timing.hold or (config.learn and model.clustering)
    if timing.busy < timing.load and catches_up:
        # After learning, the input would run dry at a time that has no closed form. A core that
        # is no faster than its input never does, and gives as many results.
        encoder = kind(model.encoder, config, ceil_div(timing.load, encoder.slicing.count))
        core = _around(encoder, filters, front_end, model, config)
    return core


def takes_samples(model: Model, config: Config) -> bool:
    """Whether the core takes ADC samples, not symbols that the host computed."""
    return config.raw_clips or (model.front_end.hardware is not None and not config.host_features)


def most_packed(model: Model, config: Config) -> int:
    """How many levels an input word of this core could hold."""
    if takes_samples(model, config) or not ENCODERS[model.encoder.hardware].packs:
        return 1
    return WORD_BITS // bits_for(model.encoder.alphabet)


def _encoder(model: Model, config: Config) -> Callable[[Any, Config, int], Encoder]:
    kind = encoder_for(model.encoder, config)
    if kind is ClipEncoder and config.learn:
        raise InputError(
            "a core learns from clips only with --encoder record, and without --raw-clips; "
            "drop --learn, and train on the host"
        )
    if config.raw_clips:
        return partial(ClipEncoder, stride=model.signal.step // _clips(model, config).cut.step)
    return kind


def _clips(model: Model, config: Config) -> ClipWindows:
    """The front end of a model whose clips a core can cut from one unbroken run of windows."""
    clips = model.front_end
    if not isinstance(clips, ClipWindows):
        raise InputError("--raw-clips is for a model with --subwindow; drop it")
    if config.host_features:
        raise InputError("--raw-clips and --host-features contradict each other; drop one")
    whole = model.signal
    cut = clips.cut
    projected = clips.window.selection is not None and clips.window.selection.projection is not None
    if clips.window.front_end.hardware is None or projected:
        raise InputError("this model's features have no hardware; drop --raw-clips")
    fits = whole.step % cut.step == 0 and (whole.window - cut.window) % cut.step == 0
    if not fits or not clips.shape[0] * cut.step <= whole.step <= whole.window:
        raise InputError(
            f"--raw-clips needs a clip ({whole.window:,} samples) and its windows ({cut.window:,}) "
            f"to be multiples of --substep ({cut.step:,}), and --step as --window; change those, "
            "perhaps with --resample, or drop --raw-clips"
        )
    return clips


def _check_packing(model: Model, config: Config) -> None:
    if config.pack > (most := most_packed(model, config)):
        if takes_samples(model, config):
            raise InputError("--pack is for a core that takes levels; add --host-features")
        if not ENCODERS[model.encoder.hardware].packs:
            raise InputError(
                "--pack is for the linear, periodic, record and trained encoders; leave it out"
            )
        raise InputError(
            f"--pack can be at most {most}: a {WORD_BITS}-bit word holds no more of the model's "
            f"{model.encoder.alphabet} levels"
        )
    if config.items % config.pack:
        raise InputError(f"--items must be a multiple of --pack {config.pack}, not {config.items}")


def _around(
    encoder: Encoder,
    filters: SampleInput | None,
    front_end: FrontEnd | None,
    model: Model,
    config: Config,
) -> Core:
    """The core of these parts, with a search that keeps up with the encoder."""
    bits = (model.memory.query_bits, model.memory.prototype_bits)
    layout = Layout.narrowest(encoder.slicing, model.memory.slots, encoder.period, bits)
    if config.gathered > 1:
        assert bits[0] > 1 and not config.learn
        layout = replace(layout, chunks=1, gathered=config.gathered)
    layout = replace(layout, spram=config.spram_prototypes)
    alphabet = model.encoder.alphabet
    if encoder.saturates:
        alphabet = 1 << bits_for(alphabet)
    if not config.learn:
        search = SEARCHES[model.memory.hardware]
        memory = search(layout, model.memory.prototypes, model.memory.slot_class.tolist())
        return Core(
            encoder, memory, alphabet, front_end, _alarm(model, memory), filters, config.asic
        )
    learner = LearningMemory(LearningLayout.of(layout, model, config.spram), model.memory)
    words = None if encoder.truncates else input_words(model, config)
    return LearningCore(
        encoder, learner, alphabet, front_end, _alarm(model, learner), words, filters, config.asic
    )


def _alarm(model: Model, memory: AssociativeMemory) -> Alarm | None:
    return None if model.alarm is None else Alarm(model, len(memory.o.data))


def input_words(model: Model, config: Config) -> tuple[int, int]:
    """The input words of the first sample, and of each one after it."""
    if not takes_samples(model, config):
        first, second = model.encoder.stream(np.zeros((2, *model.encoder.shape), np.uint8))
        return ceil_div(len(first), config.pack), ceil_div(len(second), config.pack)
    sampling = model.signal
    instant = sampling.channels * config.sample_words(sampling)
    return sampling.window * instant, sampling.step * instant


def _filters(model: Model, config: Config) -> SampleInput | None:
    sampling = model.signal
    if sampling.filters is None and config.sample_words(sampling) == 1:
        return None
    return SampleInput(sampling, config.sample_bits(sampling))


def _front_end(model: Model, filters: SampleInput | None, config: Config) -> FrontEnd:
    """The front end for one window of ``model``. Its timing includes that of the ``filters``."""
    if model.selection is not None and model.selection.projection is not None:
        raise InputError("a projection of the features has no hardware; add --host-features")
    if model.signal.step > model.signal.window:
        raise InputError("a core needs windows that touch: lower --step, or add --host-features")
    kind = FRONT_ENDS[str(model.front_end.hardware)]
    if filters is None:
        return kind(model, config)
    # While the instant that closes a window is being filtered, the front end cannot work.
    sampling = model.signal
    lost_hz = sampling.channels * filters.gap * sampling.rate / sampling.step
    front_end = kind(model, replace(config, clock_hz=config.clock_hz - lost_hz))
    front_end.slow_to(sampling, filters.latency, filters.gap)
    return front_end
