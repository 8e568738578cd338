"""The runs that ``verify`` makes of a learning core. Each goes on from where the last one ended."""

from dataclasses import replace

import numpy as np

from hdc_gen import chip_training, memory_image
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, random_items
from hdc_hdl.learning.layout import BUNDLE_BIT, CLOSE_BIT
from hdc_hdl.search.layout import bus_words
from hdc_hdl.signatures import LABEL_BITS, TRAIN_BIT, WORD_BITS
from hdc_reference.chip import Session
from hdc_reference.model import Model
from hdc_reference.samples import Array

from .promises import Promise
from .run import Run, lines, longest_wait, patience_for
from .scenarios import some, strobed, unloaded, with_stalls

QUERY_EVERY = 4
"""Every so many samples, one goes in without its label."""

FEW = 8
"""Samples in each of the harder runs, at most."""


def runs(script: "Script", feed: Feed, extra: int) -> list[Run]:
    """All of ``feed`` at full rate, and every counter read back; then a few samples with stalls,
    at an ADC's pace, and on counters about to saturate.
    """
    folder = script.folder
    few = feed.head(min(extra, FEW))
    result = unloaded(folder, few.head(2), [1 << TRAIN_BIT] * len(few.head(2)))
    if result:
        script.load(folder.model)
    elif script.layout.strength:
        result.append(script.timed("from power-up", few, script.users(few)))
        script.load(folder.model)
    first = script.timed("at full rate", feed, script.users(feed), read_all=True)
    result.append(replace(first, recorded=True))
    result.append(script.stalled(few))
    if folder.manifest.takes_samples and not script.layout.clusters:
        result.append(script.paced(few))
    script.load(random_items(script.extreme_model(), script.rng))
    return [*result, script.timed("with other counters loaded", few, script.wild_users(len(few)))]


class Script:
    """Follows the core's state with the reference, and writes the runs that lead to it."""

    def __init__(self, folder: Folder, rng: np.random.Generator) -> None:
        self.folder = folder
        self.manifest = folder.manifest
        self.rng = rng
        self.layout = memory_image.learning_layout(self.manifest)
        self.model = memory_image.at_power_up(self.manifest, folder.model)
        self.unset = np.full(self.layout.slots, self.layout.starts_unset)
        self.writes: list[tuple[int, int]] = []

    def load(self, model: Model) -> None:
        """Have the host write ``model`` before the next run."""
        self.model = memory_image.held(self.manifest, model)
        self.writes = memory_image.writes(self.manifest, model)
        self.unset[:] = self.layout.clusters

    def users(self, feed: Feed) -> Array:
        """A ``tuser`` word for each sample: its label or a random one, with plain queries among
        them.

        The first third ask to be bundled. A clustering makes two passes, if their cycles have a
        closed form.
        """
        labels = self.rng.integers(self.model.memory.classes, size=len(feed))
        if feed.labels is not None and not self.layout.clusters:
            labels = feed.labels.copy()
        labels[QUERY_EVERY - 1 :: QUERY_EVERY] = -1
        halves = np.array_split(labels, 1 + bool(self.manifest.timing.hold))
        users = np.concatenate([chip_training.users_of(self.manifest, half) for half in halves])
        users[: len(users) // 3] |= 1 << BUNDLE_BIT
        return users

    def wild_users(self, count: int) -> Array:
        """``tuser`` words with random labels, some beyond the classes. They end no pass."""
        classes = self.model.memory.classes
        labels = self.rng.integers(classes, size=count)
        if classes < 1 << LABEL_BITS:
            labels[1:2] = classes
            labels[4:5] = self.rng.integers(classes, 1 << LABEL_BITS)
        users = labels | 1 << TRAIN_BIT
        users[2:3] = users[2:3] & ~(1 << TRAIN_BIT) | 1 << CLOSE_BIT  # both must be ignored
        return users

    def extreme_model(self) -> Model:
        """Counters at and near both limits and zero, in slots of which two are alike."""
        low, high = self.layout.tuning.limits
        memory = self.model.memory
        counters = self.rng.choice([low, low + 1, -1, 0, high - 1, high], memory.counters.shape)
        counters[-1] = counters[0]
        return replace(self.model, memory=replace(memory, counters=counters))

    def timed(self, name: str, feed: Feed, users: Array, read_all: bool = False) -> Run:
        """Input always valid and output always ready: every result has its cycle."""
        layout = self.layout
        timing = self.manifest.timing
        packets, session = chip_training.respond(self.manifest, self.model, feed, users)
        trains = users >> TRAIN_BIT & 1
        closing = (
            layout.clusters * layout.slots * layout.update_clocks * (trains & users >> CLOSE_BIT)
        )
        sizes = [len(words) for words in feed.words]
        cycles = timing.result_cycles(sizes, (trains > 0).tolist(), closing.tolist())
        longest = longest_wait(cycles) + 2 * layout.update_clocks + int(closing.max())
        run = Run(
            name, lines(feed.words, 0, users.tolist()), packets, patience_for(longest), cycles
        )
        run.promise = Promise.LEARNING
        run.writes = self.writes
        run.origin = (self.model, feed)
        self.writes = []
        run.reads = self._advance(session, read_all)
        return run

    def stalled(self, feed: Feed) -> Run:
        """With gaps in the input and output stalls."""
        run = self.timed("with stalls", feed, self.users(feed))
        timing = self.manifest.timing
        long = min(run.patience, 2 * (timing.cycles_per_result + timing.hold))
        return with_stalls(run, self.rng, long, long)

    def paced(self, feed: Feed) -> Run:
        """Learning from every window, at the fastest sample rate promised: none may be refused."""
        labels = self.rng.integers(self.model.memory.classes, size=len(feed))
        run = self.timed("paced", feed, chip_training.users_of(self.manifest, labels))
        return strobed(run, self.folder, self.manifest.headroom or 1)

    def _advance(self, session: Session, read_all: bool) -> list[tuple[int, int]]:
        """Take on the state that ``session`` ends in. Gives what the bus must then read."""
        layout = self.layout
        memory = session.memory
        self.model = replace(self.model, memory=memory)
        self.unset = (self.unset | layout.clusters) & ~session.touched
        counters = session.counters[~self.unset] % (1 << WORD_BITS)
        groups = (
            bus_words(layout.table_addresses, layout.table(memory.empty, self.unset)),
            layout.prototype_words(memory.prototypes),
            bus_words(layout.counter_addresses[~self.unset], counters),
        )
        return [pair for group in groups for pair in (group if read_all else some(group, self.rng))]
