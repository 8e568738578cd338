"""One block alone as a subject."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hdc_gen import corners
from hdc_gen.blocks.folder import BlockFolder
from hdc_gen.blocks.kinds import Exchange, Kind
from hdc_hdl.integers import ceil_div

from ..promises import Promise, Scenario
from ..run import Run, lines, longest_wait, patience_for
from .cores import CORNER_SAMPLES
from .subject import Subject, Trial


def timed(folder: BlockFolder, exchange: Exchange) -> Run:
    """Input always valid and output always ready: every packet's last word has its cycle."""
    cycles = folder.last_cycles(exchange)
    patience = patience_for(longest_wait(cycles))
    framing = lines([np.zeros(len(words), int) for words in exchange.words])
    run = Run("at full rate", framing, exchange.packets, patience, cycles)
    return replace(run, block_words=[word for words in exchange.words for word in words])


class BlockSubject(Subject):
    """A block that now computes as ``kind`` does."""

    def __init__(self, folder: BlockFolder, kind: Kind, rng: np.random.Generator) -> None:
        self.folder = folder
        self.manifest = folder.manifest
        self.kind = kind
        super().__init__(
            self.manifest.timing, kind.seeded(self.manifest.config, rng, 1).packets.size, rng
        )
        if (layout := self.manifest.layout) is not None:
            self.words = dict(layout.prototype_words(kind.model.memory.prototypes))

    @property
    def under_way(self) -> int:
        """A block's latency reaches to its packet's last word already."""
        return ceil_div(self.timing.latency + 3, self.timing.busy) + 1

    def fresh(self, count: int) -> Run:
        seeded = self.kind.seeded(self.manifest.config, self.rng, count + CORNER_SAMPLES)
        return self._timed(Exchange(seeded.words[CORNER_SAMPLES:], seeded.packets[CORNER_SAMPLES:]))

    def own_trials(self) -> Iterator[Trial]:
        if self.manifest.layout is not None:
            yield Trial("with tied slots", Promise.TIE, 2, self._tie, [Scenario.TIE])
            yield Trial("with noise in spare bits", Promise.SIDEBAND, 2, partial(self._unruly, 2))
            return
        aims = [Scenario.ABOVE_TOP]
        for count, essential in ((2, True), (24, False)):
            make = partial(self._unruly, count, Scenario.ABOVE_TOP)
            yield Trial("with numbers above the top", Promise.CLAMP, count, make, aims, essential)

    def _timed(self, exchange: Exchange) -> Run:
        return replace(timed(self.folder, exchange), writes=self.take_pending())

    def _unruly(self, count: int, *shows: Scenario) -> list[Run]:
        exchange = self.kind.unruly(self.manifest.config, self.rng, count)
        return [replace(self._timed(exchange), shows=shows)]

    def _tie(self) -> list[Run]:
        """All slots alike, and then as they were."""
        layout = self.manifest.layout
        assert layout is not None
        own = self.kind
        memory = own.model.memory
        alike = corners.with_slots(
            own.model, dict.fromkeys(range(memory.slots), memory.counters[0])
        )
        self.kind = replace(own, model=alike)
        self.write(layout.prototype_words(alike.memory.prototypes))
        run = replace(self.fresh(2), shows=[Scenario.TIE])
        self.kind = own
        self.write(layout.prototype_words(memory.prototypes))
        return [run]
