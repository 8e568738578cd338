"""The scoreboard that works out from a build folder what its design must answer."""

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hdc_gen import chip_training, memory_image
from hdc_gen.blocks.folder import BlockFolder, open_any
from hdc_gen.bus.script import patience
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, feed_of, packets, seeded_feed
from hdc_hdl.signatures import WORD_BITS
from hdc_reference.errors import InputError
from hdc_reference.samples import Array
from hdc_sim.bench.scoreboard import PacketScoreboard

if TYPE_CHECKING:
    from ..design import Design

SEEDED = 8
"""Samples in a call to ``expect`` with no data."""


def folder_of(design: "Design | str | os.PathLike[str]") -> Folder | BlockFolder:
    return open_any(design if isinstance(design, str | os.PathLike) else design.path)


class Scoreboard(PacketScoreboard):
    """Knows what ``design``, a build folder, must answer, and fails the test at the first fault.

    Give it to a :class:`Monitor`, and tell it of each sample with :meth:`expect`. It starts from
    the folder's model. A reset forgets the results that are due, as the core does.
    """

    def __init__(self, design: "Design | str | os.PathLike[str]", seed: int = 0) -> None:
        folder = folder_of(design)
        self._folder = folder
        super().__init__(of_block=isinstance(folder, BlockFolder))
        self._rng = np.random.default_rng(seed)
        self._model = folder.model
        if isinstance(folder, Folder) and folder.manifest.config.learn:
            self._model = memory_image.at_power_up(folder.manifest, folder.model)
        self.patience = patience(folder.manifest)
        # All since the reset, for what a core remembers: a signal, an alarm, what it has learnt.
        self._feed: Feed | None = None
        self._windows: Array | None = None
        self._users = np.zeros(0, np.int64)

    def expect(self, x: Any = None, y: Any = None) -> list[list[int]]:
        """The core will be given the samples ``x``, as ``predict`` takes them, or seeded ones.

        Gives each sample's input words, for a driver's ``send``. A core that learns is taught the
        labels ``y``. A signal's windows must follow each other, also from one call to the next.
        """
        from ..samples import class_numbers, samples_for  # the readers are slow to import

        folder = self._folder
        samples = None if x is None else samples_for(self._model, x)
        if y is not None and not folder.manifest.config.learn:
            raise InputError("this design does not learn; leave out y, or generate it with --learn")
        if isinstance(folder, BlockFolder):
            kind = replace(folder.kind, model=self._model)
            config = folder.manifest.config
            if samples is None:
                exchange = kind.seeded(config, self._rng, SEEDED)
            else:
                exchange = kind.exchange(config, self._model.symbols(samples))
            self.expect_packets(exchange.packets)
            return exchange.words

        known = len(self._users)
        feed = self._extended(folder, samples)
        self._feed = feed
        users = np.zeros(len(feed) - known, np.int64)
        if y is not None:
            if len(y) != len(users):
                raise InputError(f"there are {len(users)} samples, and {len(y)} labels")
            users = chip_training.users_of(folder.manifest, class_numbers(y, self._model.classes))
        self._users = np.r_[self._users, users]
        if folder.manifest.config.learn:
            answers = chip_training.respond(folder.manifest, self._model, feed, self._users)[0]
        else:
            answers = packets(self._model, feed)
        self.expect_packets(answers[known:])
        words = [each.tolist() for each in feed.words[known:]]
        for sample, user in zip(words, users.tolist(), strict=True):
            sample[-1] |= user << WORD_BITS
        return words

    def load(self, model: Any = None) -> list[tuple[int, int]]:
        """The core will be loaded with ``model``, an estimator or a file, or else with its own.

        Gives the addresses and values, for a driver's ``load``. Call it after a reset.
        """
        from ..design import model_of

        if self._feed is not None:
            raise InputError("samples were sent since the last reset; reset, and then load")
        folder = self._folder
        self._model = folder.model if model is None else model_of(model)
        if isinstance(folder, Folder):
            return memory_image.writes(folder.manifest, self._model)
        layout = folder.manifest.layout
        return [] if layout is None else layout.prototype_words(self._model.memory.prototypes)

    def reset(self) -> None:
        folder = self._folder
        count = len(self.done)
        if isinstance(folder, Folder) and self._feed is not None and self._users[:count].any():
            taught = (self._feed.head(count), self._users[:count])
            _, session = chip_training.respond(folder.manifest, self._model, *taught)
            self._model = replace(self._model, memory=session.memory)
        self._feed = None
        self._windows = None
        self._users = self._users[:0]
        super().reset()

    def _extended(self, folder: Folder, samples: Any) -> Feed:
        """The input since the reset, with these samples at its end."""
        manifest = folder.manifest
        before = self._feed
        if manifest.takes_samples and before is not None:
            if samples is None or self._windows is None:
                raise InputError("a seeded signal cannot be joined to another; reset in between")
            self._windows = np.concatenate([self._windows, samples[:]])
            return feed_of(self._model, manifest, self._windows)
        if samples is None:
            feed = seeded_feed(self._model, manifest, self._rng, SEEDED)
        else:
            feed = feed_of(self._model, manifest, samples)
            self._windows = samples[:] if manifest.takes_samples else None
        if before is None:
            return feed
        return Feed(before.words + feed.words, np.concatenate([before.symbols[:], feed.symbols[:]]))
