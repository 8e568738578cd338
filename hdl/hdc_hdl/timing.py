"""The timing model: the clock on which each result leaves a core."""

from collections.abc import Sequence
from dataclasses import dataclass

from hdc_reference.storage.codec import stored

from .integers import ceil_div


@stored("lines")
@dataclass(frozen=True)
class Lines:
    """How a core's time grows with the length of a sample, where that is free (a line of text).

    The encoder reads the whole sample once for each slice of the hypervector.

    Attributes:
        limit: The most input words of a sample that are read. The rest are dropped.
        items: Words read in one clock.
        slices: Slices in a hypervector.
        beats: The fewest clocks that one slice takes, however short the sample.
    """

    limit: int
    items: int
    slices: int
    beats: int

    def extra(self, size: int) -> int:
        """Clocks that a sample of ``size`` words is busy for, beyond those of one word."""
        return self.slices * max(0, ceil_div(min(size, self.limit), self.items) - self.beats)


@stored("timing")
@dataclass(frozen=True)
class Timing:
    """Predicts the clock of each result, if the input is always valid and the output always ready.

    Clock 0 takes the first input word. A sample *starts* when the encoder begins to work on it: on
    the clock after it is complete in the input buffer, or when the core is free, if that is later.

    Attributes:
        fill: The clock on which the first sample is complete in the buffer.
        load: Clocks from one complete sample to the next.
        busy: Clocks from a sample's start until the core is free for the next.
        latency: Clocks from a sample's start to its first result word.
        hold: What ``busy`` grows by when the core learns from the sample.
        lines: Set for samples of free length. The other figures are then for a sample of one word,
            and a longer one adds :meth:`Lines.extra` to ``busy`` and ``latency``. Each sample comes
            in at a word a clock, from the clock after the start of the one before.
    """

    fill: int
    load: int
    busy: int
    latency: int
    hold: int = 0
    lines: Lines | None = None

    @property
    def cycles_per_result(self) -> int:
        """Clocks between results, without learning. With ``lines``, for the longest samples."""
        if self.lines is None:
            return max(self.load, self.busy)
        longest = self.lines.limit
        return max(self.load + longest - 1, self.busy + self.lines.extra(longest))

    def result_cycles(
        self, sizes: Sequence[int], labelled: Sequence[bool] = (), further: Sequence[int] = ()
    ) -> list[int]:
        """The clock of each sample's first result word. Its other words follow one a clock.

        ``sizes`` is each sample's number of input words, and ``labelled`` whether it is learnt
        from. ``further`` are the clocks for which each holds the core beyond that.
        """
        cycles = []
        free = 0
        opened = self.fill
        for index, size in enumerate(sizes):
            if self.lines is None:
                whole = self.fill + index * self.load
                extra = 0
            else:
                whole = opened + size - 1
                extra = self.lines.extra(size)
            start = max(whole + 1, free)
            cycles.append(start + self.latency + extra)
            free = start + self.busy + extra + (self.hold if labelled and labelled[index] else 0)
            free += further[index] if further else 0
            opened = start + 1
        return cycles
