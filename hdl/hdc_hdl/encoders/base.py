"""What every hardware encoder provides."""

from typing import Any

from amaranth import Module
from amaranth.lib import stream
from amaranth.lib.wiring import In, Out, connect, flipped

from ..block import Block, bits_for
from ..config import Config
from ..control.sequencer import Sequencer
from ..control.slicing import Slicing
from ..control.window_buffer import WindowBuffer
from ..signatures import slices
from ..timing import Timing


class Encoder(Block):
    """Takes the reference encoder's ``stream`` on ``i``, and gives each query on ``o``.

    ``last`` goes with ``i`` and ends a sample of free length; where the encoder ``truncates``,
    ``truncated`` says with the final slice that the sample did not fit.

    A buffered sample starts once ``allow`` is high, and ``started`` marks that clock. Slices are at
    least ``period`` clocks apart, which is no less than ``min_period``. The latency in ``timing``
    runs from the start to the final slice.
    """

    slicing: Slicing
    period: int
    timing: Timing
    truncates = False

    def __init__(self, reference: Any, config: Config, min_period: int = 1) -> None:
        super().__init__(
            {
                "i": In(stream.Signature(bits_for(reference.alphabet))),
                "last": In(1),
                "allow": In(1),
                "started": Out(1),
                "o": Out(slices(config.lanes)),
                "truncated": Out(1),
            }
        )

    @classmethod
    def most_items(cls, reference: Any) -> int:
        """The ``items`` beyond which no clock is saved."""
        return int(reference.shape[-1]) + 1

    def run_from(self, m: Module, buffer: WindowBuffer, sequencer: Sequencer) -> None:
        """Fill ``buffer`` from ``i``, start ``sequencer`` on each window, and read in step."""
        tick = sequencer.tick
        connect(m, flipped(self.i), buffer.i)
        # A beat that holds only the tie vector has no word of its own.
        has_word = tick.valid if sequencer.beats.count == buffer.words else tick.valid & ~tick.last
        m.d.comb += [
            self.started.eq(buffer.available & sequencer.ready & self.allow),
            sequencer.start.eq(self.started),
            buffer.take.eq(self.started),
            buffer.advance.eq(has_word),
            buffer.rewind.eq(tick.end),
            buffer.release.eq(tick.slice.final),
        ]
