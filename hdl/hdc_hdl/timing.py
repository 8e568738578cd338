"""The timing model: the clock on which each result leaves a core."""

from collections.abc import Sequence
from dataclasses import dataclass

from hdc_reference.storage.codec import stored


@stored("timing")
@dataclass(frozen=True)
class Timing:
    """For an input that is always valid and an output that is always ready.

    Clock 0 takes the first input word. The first sample is whole in the buffer on clock ``fill``
    and each further one ``load`` clocks later. A sample starts on the clock after it is whole, or
    ``busy`` clocks after the one before started (``hold`` more if that one was learnt from),
    whichever is later. Its first result word leaves ``latency`` clocks after its start.
    """

    fill: int
    load: int
    busy: int
    latency: int
    hold: int = 0

    @property
    def cycles_per_result(self) -> int:
        """In the steady state, without learning."""
        return max(self.load, self.busy)

    def result_cycles(self, sizes: Sequence[int], labelled: Sequence[bool] = ()) -> list[int]:
        """The clock of each sample's first result word; the others follow one a clock.

        ``sizes`` are the input words of each sample.
        """
        cycles, free = [], 0
        for index in range(len(sizes)):
            start = max(self.fill + index * self.load + 1, free)
            cycles.append(start + self.latency)
            free = start + self.busy + (self.hold if labelled and labelled[index] else 0)
        return cycles
