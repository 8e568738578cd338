"""The timing model: the clock on which each result leaves a core."""

from collections.abc import Sequence
from dataclasses import dataclass

from hdc_reference.storage.codec import stored


@stored("lines")
@dataclass(frozen=True)
class Lines:
    """How the work grows with a sample of free length.

    Each of ``slices`` passes reads its first ``limit`` words, ``items`` in a clock, and takes no
    less than ``beats`` clocks over that.
    """

    limit: int
    items: int
    slices: int
    beats: int

    def extra(self, size: int) -> int:
        """Clocks that a sample of ``size`` words is busy for, beyond those of one word."""
        return self.slices * max(0, -(-min(size, self.limit) // self.items) - self.beats)


@stored("timing")
@dataclass(frozen=True)
class Timing:
    """For an input that is always valid and an output that is always ready.

    Clock 0 takes the first input word. The first sample is whole in the buffer on clock ``fill``
    and each further one ``load`` clocks later. A sample starts on the clock after it is whole, or
    ``busy`` clocks after the one before started (``hold`` more if that one was learnt from),
    whichever is later. Its first result word leaves ``latency`` clocks after its start.

    With ``lines``, these figures are for a sample of one word, and a longer one adds
    :meth:`Lines.extra` to ``busy`` and ``latency``. A sample then comes in, a word a clock, from
    the clock after the one before it started.
    """

    fill: int
    load: int
    busy: int
    latency: int
    hold: int = 0
    lines: Lines | None = None

    @property
    def cycles_per_result(self) -> int:
        """In the steady state, without learning. With ``lines``, for the longest that fit."""
        if self.lines is None:
            return max(self.load, self.busy)
        longest = self.lines.limit
        return max(self.load + longest - 1, self.busy + self.lines.extra(longest))

    def result_cycles(self, sizes: Sequence[int], labelled: Sequence[bool] = ()) -> list[int]:
        """The clock of each sample's first result word; the others follow one a clock.

        ``sizes`` are the input words of each sample.
        """
        cycles, free, opened = [], 0, self.fill
        for index, size in enumerate(sizes):
            if self.lines is None:
                whole, extra = self.fill + index * self.load, 0
            else:
                whole, extra = opened + size - 1, self.lines.extra(size)
            start = max(whole + 1, free)
            cycles.append(start + self.latency + extra)
            free = start + self.busy + extra + (self.hold if labelled and labelled[index] else 0)
            opened = start + 1
        return cycles
