"""The runs that ``verify`` makes of a core that does not learn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdc_gen import memory_image
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, packets, random_items, random_prototypes, unloaded_packets
from hdc_reference.model import Model

from .promises import Promise
from .run import Run, Source, lines, longest_wait, patience_for

READ_BACK = 256
"""Bus addresses that a run reads, at most."""


def runs(folder: Folder, feed: Feed, rng: np.random.Generator, extra: int) -> list[Run]:
    """All of ``feed`` at full rate, then its first ``extra`` samples in harder conditions."""
    model = folder.model
    few = feed.head(extra)
    other = random_items(random_prototypes(model, rng), rng)
    if not model.trained:
        model = random_prototypes(model, rng)
    first = replace(timed(folder, model, feed), recorded=True)
    words = memory_image.writes(folder.manifest, model)
    first.reads = some(words, rng)
    result = unloaded(folder, few.head(2))
    first.writes = () if folder.model.trained and not result else words
    result += [first, stalled(folder, model, few, rng)]
    if folder.manifest.takes_samples:
        result.append(paced(folder, model, few, folder.manifest.headroom or 1))
    loaded = replace(timed(folder, other, few.head(3)), name="with other prototypes loaded")
    loaded.writes = memory_image.writes(folder.manifest, other)
    loaded.promise = Promise.MEMORY
    loaded.reads = some(loaded.writes, rng)
    return [*result, loaded]


def unloaded(folder: Folder, feed: Feed, users: Sequence[int] = ()) -> list[Run]:
    """A run in which a core that starts empty must say so, and learn nothing; else none."""
    if (mapped := folder.manifest.memory_map) is None or not mapped.starts_empty:
        return []
    run = replace(timed(folder, folder.model, feed), name="before loading", origin=None)
    run.lines = lines(feed.words, 0, users)
    run.promise = Promise.LOADED
    run.reads = [(mapped.loaded_address, 0)]
    run.packets = unloaded_packets(folder.manifest, len(feed))
    return [run]


def timed(folder: Folder, model: Model, feed: Feed) -> Run:
    """Input always valid and output always ready: every result has its cycle."""
    cycles = folder.manifest.timing.result_cycles([len(words) for words in feed.words])
    patience = patience_for(longest_wait(cycles))
    run = Run("at full rate", lines(feed.words), packets(model, feed), patience, cycles)
    return replace(run, origin=(model, feed))


def stalled(folder: Folder, model: Model, feed: Feed, rng: np.random.Generator) -> Run:
    """With random gaps in the input and stalls on the output."""
    run = timed(folder, model, feed)
    long = min(run.patience, 4 * folder.manifest.timing.cycles_per_result)
    return with_stalls(run, rng, long // 2, long)


def with_stalls(run: Run, rng: np.random.Generator, gap: int, stall: int) -> Run:
    """``run`` with a ``gap`` in some samples and a ``stall`` on some results."""
    count = len(run.lines)
    idle = rng.integers(4, size=count) * (rng.random(count) < 0.3)
    idle[rng.integers(count, size=len(run.packets) // 3 + 1)] += gap
    run = run.slowed(idle, int(idle.sum()))
    return replace(run, name="with stalls", stall=stall, promise=Promise.STALL)


def paced(folder: Folder, model: Model, feed: Feed, speed_up: float) -> Run:
    """Samples strobed in evenly, at ``speed_up`` times the model's rate: none may be refused."""
    return strobed(timed(folder, model, feed), folder, speed_up)


def strobed(run: Run, folder: Folder, speed_up: float) -> Run:
    """``run`` with its input coming from an ADC, at ``speed_up`` times the model's rate."""
    sampling = folder.model.signal
    rate = sampling.rate * speed_up
    config = folder.manifest.config
    instant = sampling.channels * config.sample_words(sampling)
    words = sampling.window * instant
    gap = max(1, config.clock_hz / (rate * instant))
    offered = np.ceil(np.arange(len(run.lines)) * gap - 1e-6).astype(np.int64)
    run = run.slowed(np.diff(offered, prepend=-1) - 1, int(gap * words))
    return replace(run, name=f"at {rate:,.6g} Hz", source=Source.STROBES, promise=Promise.PACE)


def some(words: Sequence[tuple[int, int]], rng: np.random.Generator) -> list[tuple[int, int]]:
    """A random choice of ``READ_BACK`` of these addresses and values."""
    return [words[index] for index in rng.permutation(len(words))[:READ_BACK]]
