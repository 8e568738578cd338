"""One run of the bench: what to do to the core after a reset, and what must come of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hdc_reference.samples import Array

from .findings import Findings as Findings  # its public name is also hdc_sim.run.Findings
from .promises import Promise, Scenario

if TYPE_CHECKING:  # the simulator imports this module, and has no use for them
    from hdc_gen.stimulus import Feed
    from hdc_reference.model import Model

RUNS = "runs.pickle"
"""The file through which the bench, in the simulator, is told its work."""

USER_SHIFT = np.uint64(16)
LAST = np.uint64(1 << 32)
IDLE_SHIFT = np.uint64(33)
"""A *line* is one input word: ``tdata``, ``tuser``, ``tlast``, and the clocks to wait before it."""

CLOCKS_AN_ACCESS = 6


class Source(IntEnum):
    """What the source of the input does with a word that the core is not ready for."""

    HOLDS = 0
    STROBES = 1
    """It is an ADC, and the word is lost."""
    WITHDRAWS = 2
    """It takes the first such word back for one clock, and holds all others."""


class Request(NamedTuple):
    """An access to the memory bus among the samples, so many clocks ``after`` the last one.

    With a ``value`` it writes. A read must give ``answers[n]`` if ``n`` results left before it.
    """

    after: int
    address: int
    value: int | None = None
    answers: Sequence[int] = ()


@dataclass
class Run:
    """What the bench does from one reset to the next, and what it expects. The steps, in order:

    * A reset of ``reset`` clocks.
    * ``writes``: addresses and values to write on the memory bus. Then a ``pause`` of some clocks.
    * ``lines``: the input, as :func:`lines` packs it, from a ``source``.
    * ``packets``: the results that must come back, each within ``patience`` clocks of the last, and
      on ``cycles`` if those are given. The output is ``blocked`` for so many clocks at first, and
      later held up for at most ``stall`` clocks.
    * ``requests``, meanwhile. At most ``under_way`` results may leave while one waits.
    * ``cut``: if not 0, the next run's reset comes after so many clocks, whatever is under way.
    * ``reads``: addresses, and the values that must be read there.

    A wrong value breaks the ``promise``. A run that passes ``shows`` scenarios that cannot be seen
    at the ports. The results of one that is ``recorded`` are kept.

    A block's input may be wider than a line has room for, so ``block_words`` holds it. Its
    ``cycles`` are those of each packet's last word. ``origin`` is the model and the input that the
    packets follow from, with which a mismatch is traced.
    """

    name: str
    lines: Array
    packets: Array
    patience: int
    cycles: Sequence[int] = ()
    writes: Sequence[tuple[int, int]] = ()
    reads: Sequence[tuple[int, int]] = ()
    reset: int = 1
    pause: int = 0
    source: Source = Source.HOLDS
    blocked: int = 0
    stall: int = 0
    requests: Sequence[Request] = ()
    under_way: int = 0
    cut: int = 0
    promise: Promise = Promise.ANSWER
    shows: Sequence[Scenario] = ()
    recorded: bool = False
    block_words: Sequence[int] = ()
    origin: "tuple[Model, Feed] | None" = None

    def slowed(self, idle: Array, patience: int) -> "Run":
        """With ``idle`` clocks before each word, so much more ``patience``, and no cycle due."""
        words = self.lines | idle.astype(np.uint64) << IDLE_SHIFT
        return replace(self, lines=words, patience=self.patience + patience, cycles=())

    def head(self, count: int) -> "Run":
        """With only its first ``count`` samples."""
        size = int(np.r_[0, np.flatnonzero(self.lines & LAST) + 1][: count + 1][-1])
        return replace(
            self,
            lines=self.lines[:size],
            block_words=self.block_words[:size],
            packets=self.packets[:count],
            cycles=self.cycles[:count],
        )

    @property
    def clocks(self) -> int:
        """The fewest clocks that the run can take."""
        playing = max([len(self.lines) + (self.lines >> IDLE_SHIFT).sum(), *self.cycles[-1:]])
        accesses = len(self.writes) + len(self.reads)
        return int(self.cut or playing + self.blocked) + CLOCKS_AN_ACCESS * accesses


def longest_wait(cycles: Sequence[int]) -> int:
    """The most clocks up to the first of these results, or from one to the next."""
    return int(np.diff(cycles, prepend=0).max())


def patience_for(wait: int) -> int:
    """The clocks after which a result that should take ``wait`` counts as missing."""
    return 2 * wait + 100


def lines(words: Sequence[Array], idle: Array | int = 0, users: Sequence[int] = ()) -> Array:
    """The lines for each sample's ``words``, with ``idle`` clocks before each word.

    A sample's last word carries ``tlast``, and its entry in ``users`` as ``tuser``.
    """
    result = np.concatenate(words).astype(np.uint64)
    ends = np.cumsum([len(sample) for sample in words]) - 1
    result[ends] |= LAST
    if len(users):
        result[ends] |= np.asarray(users, np.uint64) << USER_SHIFT
    result |= np.asarray(idle, np.uint64) << IDLE_SHIFT
    return result
