"""A whole core as a subject, and the trials of what it does with its model."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hdc_gen import corners, memory_image
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, seeded_feed, symbol_feed, unloaded_packets
from hdc_hdl.loading.memory_map import FLAG
from hdc_hdl.signatures import TABLE_BIT, TRAIN_BIT, TRUNCATED_BIT
from hdc_reference.model import Model
from hdc_reference.samples import Array

from .. import scenarios
from ..promises import Promise, Scenario
from ..run import Run, lines
from .subject import Subject, Trial, Words

CORNER_SAMPLES = 2
"""Seeded symbols start with so many that are all alike, and show little of a fault in control."""


class CoreSubject(Subject):
    """A core that now holds ``model``."""

    has_dropped = True
    counter_size = corners.STRONG

    def __init__(self, folder: Folder, model: Model, rng: np.random.Generator) -> None:
        self.folder = folder
        self.manifest = folder.manifest
        self.model = model
        super().__init__(self.manifest.timing, self.manifest.layout.slots + 1, rng)
        self.words = dict(memory_image.writes(self.manifest, model))

    def feed(self, count: int) -> Feed:
        if self.manifest.takes_samples:
            return seeded_feed(self.model, self.manifest, self.rng, count)
        symbols = self.model.encoder.test_symbols(self.rng, count + CORNER_SAMPLES)
        return symbol_feed(self.model, symbols[CORNER_SAMPLES:], self.manifest.config.pack)

    def timed(self, feed: Feed) -> Run:
        return replace(scenarios.timed(self.folder, self.model, feed), writes=self.take_pending())

    def fresh(self, count: int) -> Run:
        return self.timed(self.feed(count))

    def load(self, model: Model) -> None:
        self.model = model
        self.write(memory_image.writes(self.manifest, model))
        self.pending += self.marks_loaded

    @property
    def marks_loaded(self) -> Words:
        mapped = self.manifest.memory_map
        return () if mapped is None else [(mapped.loaded_address, 1)]

    def _region(self, addresses: Array) -> Array:
        mapped = self.manifest.memory_map
        low = 0 if mapped is None else np.minimum(addresses >> mapped.region_bits, FLAG + 1)
        own = addresses == self.manifest.threshold_address
        regions: Array = np.where(own, -1, low + 4 * (addresses >> TABLE_BIT))
        return regions

    def is_stray(self, address: int) -> bool:
        mapped = self.manifest.memory_map
        if mapped is not None and address >> mapped.region_bits == FLAG:
            return False
        return address not in self.words and not self.is_between_items(address)

    def is_between_items(self, address: int) -> bool:
        mapped = self.manifest.memory_map
        return mapped is not None and address not in self.words and mapped.clears(address)

    def own_trials(self) -> Iterator[Trial]:
        """The last leaves prototypes with which verdicts vary, for the trials that follow."""
        model = self.model
        yield Trial("with tied slots", Promise.TIE, 1, self._tie, [Scenario.TIE])
        for _ in range(3):
            yield Trial("with tied slots", Promise.TIE, 1, self._tie, essential=False)
            yield Trial("at extreme distances", Promise.ANSWER, 2, self._extreme, essential=False)
        if self.manifest.memory_map is not None:
            yield Trial("while not loaded", Promise.LOADED, 4, self._unloaded, [Scenario.UNLOADED])
        if not self.manifest.takes_samples:
            aims = [Scenario.ABOVE_TOP]
            for count, essential in ((2, True), (24, False)):
                make = partial(self._above_top, count)
                yield Trial(
                    "with levels above the top", Promise.CLAMP, count, make, aims, essential
                )
        if self.timing.lines is not None:
            aims = [Scenario.TRUNCATED]
            yield Trial("with lines too long", Promise.TRUNCATED, 4, self._long_lines, aims)
        count = 4 if model.alarm is None else min(2 * model.alarm.windows + 2, 64)
        aims = [Scenario.ALARM] * (model.alarm is not None)
        for samples, essential in ((count, True), (min(4 * count, 64), False)):
            make = partial(self._lively, samples)
            yield Trial("with verdicts that vary", Promise.ANSWER, samples, make, aims, essential)
        if self.manifest.threshold_address is not None and not self.learns:
            for rounds, essential in ((1, True), (8, False)):
                make = partial(self._thresholds, count, rounds)
                samples = count * (rounds + 1)
                yield Trial(
                    "with other thresholds", Promise.THRESHOLD, samples, make, (), essential
                )

    def _queries(self, feed: Feed) -> Array:
        return self.model.queries(feed.symbols).signed()

    def _tie(self) -> list[Run]:
        """Two or three slots hold the very query, and another its inverse."""
        feed = self.feed(1)
        [query] = self._queries(feed)
        slots = self.rng.permutation(self.model.memory.slots)[: self.rng.integers(3, 5)].tolist()
        vectors = dict.fromkeys(slots, query) | dict.fromkeys(slots[2:3], -query)
        self.load(corners.with_slots(self.model, vectors, self.counter_size))
        return [self.timed(feed)]

    def _extreme(self) -> list[Run]:
        """Distances of 0 and of the most there can be, in other slots for each sample."""
        feed = self.feed(2)
        first, second = self._queries(feed)
        slots = self.rng.permutation(self.model.memory.slots).tolist()
        vectors = dict(zip(slots, (-first, first, -second, second), strict=False))
        self.load(corners.with_slots(self.model, vectors, self.counter_size))
        return [self.timed(feed)]

    def _lively(self, count: int) -> list[Run]:
        """A few slots each suit a stretch of the samples. An alarm rises in the first stretch."""
        feed = self.feed(count)
        memory = self.model.memory
        positive = int(np.argmax(memory.slot_class == self.model.positive))
        others = self.rng.permutation(np.flatnonzero(memory.slot_class != self.model.positive))
        slots = [positive, *others[: 1 if self.model.alarm else 3].tolist()]
        queries = self._queries(feed)
        # What all samples share says nothing, and would let one slot win every time.
        own = queries - 0.9 * queries.mean(axis=0) + self.rng.normal(0, 0.01, queries.shape)
        stretches = [part.sum(axis=0) for part in np.array_split(own, len(slots))]
        vectors = dict(zip(slots, stretches, strict=True))
        self.load(corners.with_slots(self.model, vectors, self.counter_size))
        return [self.timed(feed)]

    def _thresholds(self, count: int, rounds: int) -> list[Run]:
        """Thresholds of any size, and on either side of a mean gap. The last lets many pass."""
        feed = self.feed(count)
        model = self.model
        assert model.alarm is not None
        sums = model.alarm.recent(model.gaps(model.search(feed.symbols).distances))
        means = sums[model.alarm.windows - 1 :] // model.alarm.windows
        exact = int(self.rng.choice(means if len(means) else [0]))
        wild = (self.rng.integers(-(1 << 15), 1 << 15, 4) >> self.rng.integers(10, size=4)).tolist()
        runs = []
        for gap in [*[-(1 << 15), (1 << 15) - 1, -1, *wild, exact + 1][-rounds:], exact]:
            self.load(replace(model, alarm=replace(model.alarm, gap=gap)))
            address = int(self.manifest.threshold_address or 0)
            runs.append(replace(self.timed(feed), reads=[(address, self.words[address])]))
        return runs

    def _above_top(self, count: int) -> list[Run]:
        pack = self.manifest.config.pack
        feed = symbol_feed(self.model, corners.mostly_top(self.model, self.rng, count), pack)
        words = corners.above_top(feed.words, self.model.encoder.alphabet - 1, pack, self.rng)
        changed = not all(map(np.array_equal, words, feed.words))
        run = self.timed(replace(feed, words=words))
        return [replace(run, shows=[Scenario.ABOVE_TOP] * changed)]

    def _long_lines(self) -> list[Run]:
        encoder = self.model.encoder
        feed = symbol_feed(
            self.model, self.rng.integers(encoder.alphabet, size=(4, *encoder.shape))
        )
        extras = [1, 0, len(feed.words[0]) + 3, int(self.rng.integers(2, 9))]
        tails = [self.rng.integers(encoder.alphabet, size=extra) for extra in extras]
        words = [np.concatenate(pair) for pair in zip(feed.words, tails, strict=True)]
        run = self.timed(replace(feed, words=words))
        run.packets[:, -1] |= (np.array(extras) > 0) << TRUNCATED_BIT
        return [run]

    def _unloaded(self) -> list[Run]:
        """A load that breaks off, and the flag cleared by hand. A reset does not set it again."""
        [(flag, _)] = self.marks_loaded
        first = memory_image.writes(self.manifest, self.model)[0]
        runs = []
        for writes in ([(flag, 1), first], [], [(flag, 1), (flag, 0xFFFE)]):
            feed = self.feed(1)
            run = scenarios.timed(self.folder, self.model, feed)
            run.writes = [*self.take_pending(), *writes]
            run.lines = lines(feed.words, 0, [1 << TRAIN_BIT])
            run.packets = unloaded_packets(self.manifest, 1)
            run.reads = [(flag, 0)]
            runs.append(run)
        self.pending += self.marks_loaded
        return [*runs, replace(self.fresh(1), reads=[(flag, 1), *self.some_words(8)])]
