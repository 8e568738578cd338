"""A core that learns as a subject."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hdc_gen import chip_training, memory_image
from hdc_gen.stimulus import Feed
from hdc_hdl.learning.layout import UNSET
from hdc_hdl.search.layout import bus_words
from hdc_hdl.signatures import LABEL_BITS, TRAIN_BIT, WORD_BITS
from hdc_reference.model import Model
from hdc_reference.samples import Array

from ..learning import Script
from ..promises import Promise, Scenario
from ..run import Run
from .cores import CoreSubject
from .subject import Trial

READS = 12
"""Words of the model that are read back after each run."""

TRAINING_SAMPLES = 16
"""Samples in a run that is about learning."""


class LearnerSubject(CoreSubject):
    """A core in the state that ``script`` has led it to."""

    learns = True

    def __init__(self, script: Script) -> None:
        super().__init__(script.folder, script.model, script.rng)
        self.script = script
        self.layout = script.layout
        self.counter_size = 1 if self.layout.clusters else min(2, self.layout.tuning.limits[1])
        self._counters = set(self.layout.counter_addresses.ravel().tolist())
        self._follow()
        self.load(self.model)  # ends a pass that is open, and gives every slot its counters

    def load(self, model: Model) -> None:
        self.script.load(model)
        self.script.writes = []
        super().load(self.script.model)

    def timed(self, feed: Feed, users: Array | None = None) -> Run:
        users = self.script.users(feed) if users is None else users
        run = self.script.timed("", feed, users)
        self._follow()
        return replace(run, writes=self.take_pending(), reads=self.some_words(READS))

    def breakable(self, count: int, spare: int) -> Run:
        """A label out of range takes the core through every step of an update, to no effect."""
        feed = self.feed(count + spare)
        users = np.zeros(len(feed), np.int64)
        if not self.layout.clusters:
            classes = self.model.memory.classes
            users[:] = (1 << TRAIN_BIT | classes) * (classes < 1 << LABEL_BITS)
            users[:count] = self.script.users(feed)[:count]
        return self.timed(feed, users)

    def watched(self, count: int, addresses: list[int]) -> tuple[Run, list[list[int]]]:
        feed = self.feed(count)
        users = self.script.users(feed)
        states = [dict(self.words)]
        for done in range(1, count + 1):
            part = (feed.head(done), users[:done])
            memory = chip_training.respond(self.manifest, self.model, *part)[1].memory
            states.append(
                dict(memory_image.writes(self.manifest, replace(self.model, memory=memory)))
            )
        # The table's flags in mid-run are not those of a load.
        table = self.layout.table_addresses.tolist()
        answers = [[] if at in table else [state[at] for state in states] for at in addresses]
        return self.timed(feed, users), answers

    def is_stray(self, address: int) -> bool:
        return address not in self._counters and super().is_stray(address)

    def own_trials(self) -> Iterator[Trial]:
        aims = [] if self.layout.clusters else [Scenario.SATURATED, Scenario.BAD_LABEL]
        aims += [Scenario.TABLE_FULL] * self.layout.grows
        learning = partial(
            Trial, promise=Promise.LEARNING, samples=TRAINING_SAMPLES, essential=False
        )
        yield learning("learning at the limits", make=self._at_limits, aims=aims)
        yield learning("learning from nothing", make=self._from_blank)
        if not self.layout.clusters:
            yield learning("learning in unset slots", make=self._unset)
        aims = [Scenario.RESET_UPDATE]
        yield Trial("after a reset in mid-update", Promise.RESET, 3, self._torn_update, aims)
        yield from super().own_trials()

    def _follow(self) -> None:
        """Take on the state that the script is in."""
        layout = self.layout
        unset = self.script.unset
        self.model = self.script.model
        self.words = dict(memory_image.writes(self.manifest, self.model))
        self.words.update(
            bus_words(layout.table_addresses, layout.table(self.model.memory.empty, unset))
        )
        for address in layout.counter_addresses[unset].ravel().tolist():
            self.words.pop(address, None)

    def _with_counters(self, counters: Array) -> Model:
        return replace(self.model, memory=replace(self.model.memory, counters=counters))

    def _training_run(self) -> Run:
        """Many labels, the wild ones last, and much read back."""
        feed = self.feed(TRAINING_SAMPLES)
        users = self.script.users(feed)
        if not self.layout.clusters:
            users[-6:] = self.script.wild_users(6)
        return replace(self.timed(feed, users), reads=self.some_words(16 * READS))

    def _at_limits(self) -> list[Run]:
        self.load(self.script.extreme_model())
        before = self.model.memory.counters
        run = self._training_run()
        updated = (self.model.memory.counters != before).any() and not self.layout.clusters
        return [replace(run, shows=[Scenario.SATURATED] * bool(updated))]

    def _from_blank(self) -> list[Run]:
        self.load(self._with_counters(0 * self.model.memory.counters))
        return [self._training_run()]

    def _unset(self) -> list[Run]:
        """Slots that are marked as unset must ignore what their counters' RAM holds."""
        layout = self.layout
        signs = self.rng.choice([-1, 1], self.model.memory.counters.shape)
        self.load(self._with_counters(signs * layout.strength))
        noise = self.rng.integers(*layout.tuning.limits, size=layout.counters) % (1 << WORD_BITS)
        self.pending = [pair for pair in self.pending if pair[0] not in self._counters]
        self.pending += bus_words(layout.counter_addresses, noise)
        self.pending += [(at, self.words[at] | UNSET) for at in layout.table_addresses.tolist()]
        self.script.unset[:] = True
        run = self._training_run()
        self.load(self.model)
        return [run]

    def _torn_update(self) -> list[Run]:
        """The slots are then partly updated, so all of them are loaded again."""
        model = self.model
        torn = self.timed(self.feed(1))
        first = torn.cycles[0] + self.packet_words + 1
        torn.cut = first + int(self.rng.integers(self.layout.update_clocks))
        torn.shows = [Scenario.RESET_UPDATE]
        for address in (*self.layout.addresses.tolist(), *self.layout.table_addresses.tolist()):
            del self.words[address]
        touched = (self.model.memory.counters != model.memory.counters).any(axis=1)
        for address in self.layout.counter_addresses[touched].ravel().tolist():
            self.words.pop(address, None)
        self.load(model)
        return [torn, self.fresh(2)]
