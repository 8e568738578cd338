"""What every hardware front end provides."""

from amaranth import signed
from amaranth.lib import stream
from amaranth.lib.wiring import In, Out

from hdc_reference.front_ends.signals.base import SignalFrontEnd
from hdc_reference.model import Model

from ..block import Block, bits_for
from ..config import Config


class FrontEnd(Block):
    """Takes samples on ``i``, all channels of one instant after another, and gives on ``o`` the
    words that the model's encoder takes.

    With ``i`` always valid and ``o`` always ready, counting from the clock of the first sample, the
    first window's last word leaves on clock ``fill``, and each further one's ``load`` clocks later.
    An ADC is never kept waiting if it offers samples ``min_gap`` clocks apart or more, and the
    encoder keeps up.
    """

    fill: int
    load: int
    min_gap: float

    def __init__(self, model: Model, config: Config) -> None:
        assert isinstance(model.front_end, SignalFrontEnd)
        super().__init__(
            {
                "i": In(stream.Signature(signed(model.front_end.sampling.bits))),
                "o": Out(stream.Signature(bits_for(model.encoder.alphabet))),
            }
        )
