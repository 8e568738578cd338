"""Stimulus for a core: the input words for some samples, and the results that must follow."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from hdc_hdl.config import Config
from hdc_hdl.integers import bits_for, ceil_div
from hdc_hdl.signatures import ALARM_BIT, UNLOADED, WORD_BITS
from hdc_reference.front_ends.sampling import Sampling
from hdc_reference.model import Model
from hdc_reference.samples import Array, Samples, gather, take

from .manifest import Manifest

logger = logging.getLogger(__name__)

_PLAIN = Config(lanes=1, items=1)


@dataclass(frozen=True)
class Feed:
    """The input of a core for a series of results.

    * ``words[n]``: the input words that complete result ``n``. The last goes with ``tlast``.
    * ``symbols[n]``: what the encoder sees of them, from which the reference computes the result.
    * ``labels``: the true class numbers, where they are known; -1 is no label.
    * ``windows``: for a core that takes samples, the user's own, before anything clipped them.
    """

    words: list[Array]
    symbols: Samples
    labels: Array | None = None
    windows: Samples | None = None

    def __len__(self) -> int:
        return len(self.words)

    def head(self, count: int) -> "Feed":
        """The input for the first ``count`` results."""
        rows = np.arange(min(count, len(self)))
        labels = None if self.labels is None else self.labels[rows]
        windows = None if self.windows is None else take(self.windows, rows)
        return Feed(self.words[:count], take(self.symbols, rows), labels, windows)


def feed_of(model: Model, manifest: Manifest, x: Samples) -> Feed:
    """The input for raw samples, as ``predict`` takes them.

    Windows of a signal are taken as consecutive: each after the first adds only its last step.
    """
    if not manifest.takes_samples:
        return symbol_feed(model, model.symbols(x)[:], manifest.config.pack)
    counts = port_counts(model.signal, unbroken(model.signal, x), manifest.config)
    return replace(signal_feed(model, counts, manifest.config), windows=x)


def unbroken(sampling: Sampling, x: Samples) -> Array:
    """Windows that are taken as consecutive, as one signal: channels x time, unfiltered."""
    sampling.check(x.shape)
    first = x[:1][0, :, : sampling.window - sampling.step]
    steps = gather(x, lambda batch: batch[..., -sampling.step :])
    return np.concatenate([first, *steps], axis=1)


def port_counts(sampling: Sampling, signal: Array, config: Config) -> Array:
    """``signal`` as the counts that a core takes, with a note if the model would clip less."""
    bits = config.sample_bits(sampling)
    counts = sampling.counts(signal, bits)
    if bits < sampling.input_bits and not np.array_equal(counts, sampling.counts(signal)):
        logger.warning(
            f"the signal goes beyond {sampling.unit * 2 ** (bits - 1):g}, where this core's "
            f"{bits}-bit input clips it ahead of the filters, so the core may answer otherwise "
            "than `predict`; for a signal with an offset, train with --sample-bits 24"
        )
    return counts


def seeded_feed(model: Model, manifest: Manifest, rng: np.random.Generator, count: int) -> Feed:
    """Corner cases and random input, for ``count`` results."""
    if not manifest.takes_samples:
        return symbol_feed(model, model.encoder.test_symbols(rng, count), manifest.config.pack)
    sampling = model.signal
    counts = _test_signal(sampling, rng, count)
    if sampling.filters is not None:
        counts = _on_electrodes(sampling, counts, manifest.config.sample_bits(sampling), rng)
    return signal_feed(model, counts, manifest.config)


def symbol_feed(model: Model, symbols: Array, pack: int = 1) -> Feed:
    """The input of a core that takes levels or letters, ``pack`` of them in a word."""
    words = model.encoder.stream(symbols)
    if pack > 1:
        weights = 1 << bits_for(model.encoder.alphabet) * np.arange(pack)
        words = [np.pad(each, (0, -len(each) % pack)).reshape(-1, pack) @ weights for each in words]
    return Feed(words, symbols)


def signal_feed(model: Model, counts: Array, config: Config | None = None) -> Feed:
    """The input for ADC ``counts``, channels x time, up to the last whole window.

    Without a ``config``, it is for a core that no converter on its board feeds.
    """
    sampling = model.signal
    signal = sampling.start()(counts * sampling.unit)
    windows = sampling.windows(signal)
    ends = sampling.window + sampling.step * np.arange(len(windows))
    instants = words_of(sampling, counts, config)
    words = [part.ravel() for part in np.split(instants, ends)[:-1]]
    return Feed(words, model.symbols(windows, filtered=True))


def words_of(sampling: Sampling, counts: Array, config: Config | None = None) -> Array:
    """The input words of each instant, for ``counts`` of channels x time."""
    shifts = WORD_BITS * np.arange((config or _PLAIN).sample_words(sampling))
    words: Array = (counts.T.astype(np.int64)[..., None] >> shifts) % (1 << WORD_BITS)
    return words.reshape(len(words), sampling.channels * len(shifts))


def counts_in(sampling: Sampling, words: Array, config: Config | None = None) -> Array:
    """The counts, channels x time, that a core reads in a run of input ``words``."""
    config = config or _PLAIN
    shifts = WORD_BITS * np.arange(config.sample_words(sampling))
    whole = (words.astype(np.int64).reshape(-1, sampling.channels, len(shifts)) << shifts).sum(2)
    limit = 1 << config.sample_bits(sampling) - 1
    counts: Array = (whole.T + limit) % (2 * limit) - limit
    return counts


def counts_of(model: Model, feed: Feed, config: Config | None = None) -> Array:
    """The ADC counts in ``feed``: the inverse of :func:`signal_feed`."""
    return counts_in(model.signal, np.concatenate(feed.words), config)


def packets(model: Model, feed: Feed) -> Array:
    """The result words that a core must give for ``feed``, after a reset.

    One row, or packet, for each sample: the distance to each prototype slot, then the verdict.
    """
    answers = model.search(feed.symbols)
    verdicts = answers.labels.astype(np.int64)
    if answers.alarms is not None:
        verdicts |= answers.alarms.astype(np.int64) << ALARM_BIT
    return np.column_stack([answers.distances, verdicts])


def unloaded_packets(manifest: Manifest, count: int) -> Array:
    """The result words for ``count`` samples, from a core that holds no model yet."""
    return np.tile([0] * manifest.layout.slots + [UNLOADED], (count, 1))


def random_items(model: Model, rng: np.random.Generator) -> Model:
    """``model`` with other items and thresholds, if its encoder stores any.

    Most thresholds are near half the votes, where a count can go either way. Some are extreme.
    """
    if (loadable := model.encoder.loadable) is None:
        return model
    votes, width = loadable.items.shape
    thresholds = rng.binomial(votes + 1, 0.5, width)
    extreme = rng.random(width) < 0.1
    thresholds[extreme] = rng.choice([0, 1, votes, votes + 1], np.count_nonzero(extreme))
    items = rng.integers(2, size=(votes, width), dtype=np.uint8)
    other = replace(loadable, items=items, thresholds=thresholds)
    if (wiring := loadable.wiring) is not None:
        table = rng.integers(wiring.groups, size=wiring.table.shape)
        other = replace(other, wiring=replace(wiring, table=table))
    return replace(model, encoder=model.encoder.loaded_with(other))


def random_prototypes(model: Model, rng: np.random.Generator) -> Model:
    """``model`` with other prototypes, to load at run time."""
    memory = model.memory
    prototypes = rng.integers(memory.top + 1, size=memory.counters.shape, dtype=np.uint8)
    return replace(model, memory=memory.holding(prototypes))


def _test_signal(sampling: Sampling, rng: np.random.Generator, count: int) -> Array:
    """A synthetic signal of ``count`` windows, channels x time.

    It is noise whose size changes by window and channel, with these corner cases among it: a
    drop-out in mid-window, a full-scale square wave, silence, a constant, and full-scale
    alternation.
    """
    window = sampling.window
    low = -sampling.limit
    high = sampling.limit - 1
    length = window + (count - 1) * sampling.step
    pieces = ceil_div(length, window)
    scale = 2 ** rng.uniform(0, sampling.bits - 1, (sampling.channels, pieces, 1))
    noise = rng.normal(size=(sampling.channels, pieces, window))
    smooth = rng.random((sampling.channels, pieces, 1)) < 0.5
    signal = np.where(smooth, noise.cumsum(axis=2) / np.sqrt(window), noise) * scale
    time = np.arange(window)
    signal[:, 0, window // 3 : 2 * window // 3] = 0
    corners = np.where([time // 7 % 2, 0 * time, 0 * time + 1, time % 2], low, high)
    corners[1] = 0
    for piece, corner in zip(range(1, pieces), corners, strict=False):
        signal[:, piece] = corner
    counts: Array = np.clip(np.rint(signal), low, high).astype(np.int32)
    return counts.reshape(sampling.channels, -1)[:, :length]


def _on_electrodes(sampling: Sampling, counts: Array, bits: int, rng: np.random.Generator) -> Array:
    """``counts`` as ``bits``-bit samples with hum and, for a high-pass, an offset that drifts.

    The full-scale corner cases grow to the full scale of that width.
    """
    assert sampling.filters is not None
    limit = 1 << bits - 1
    time = np.arange(counts.shape[1]) / sampling.rate
    sizes = rng.uniform(-1, 1, (3, sampling.channels, 1))
    signal = counts + sizes[0] * sampling.limit / 8 * np.sin(2 * np.pi * 50.1 * time)
    if sampling.filters.high_pass:
        signal += sizes[1] * (limit - sampling.limit) + sizes[2] * sampling.limit / 64 * time
    is_extreme = (counts == -sampling.limit) | (counts == sampling.limit - 1)
    late = np.arange(counts.shape[1]) >= 3 * sampling.window  # the filters take long to recover
    signal = np.where(is_extreme & late, np.sign(counts) * float(limit), signal)
    faulty: Array = np.clip(np.rint(signal), -limit, limit - 1).astype(np.int32)
    return faulty
