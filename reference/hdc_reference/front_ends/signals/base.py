"""What the front ends for sampled signals share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

from ...description import Kind
from ...options import Settings
from ...samples import Array, Samples
from ..base import FrontEnd
from ..sampling import Sampling as Sampling  # the first release defined it here


@dataclass(frozen=True)
class SignalFrontEnd(FrontEnd):
    """A front end whose features are defined on ADC counts. It takes filtered windows."""

    takes = Kind.SIGNAL
    options: ClassVar[tuple[str, ...]] = (
        "sample_bits",
        "full_scale",
        "high_pass",
        "notch",
        "low_pass",
    )

    scalp_low_pass: ClassVar[float] = 0
    """``--low-pass`` in a detector for scalp EEG, where the user gives none."""

    sampling: Sampling = field()

    @classmethod
    def create(cls, settings: Settings, sampling: Sampling) -> Self:
        return cls(sampling)

    @classmethod
    def fit(cls, settings: Settings, x: Samples) -> Self:
        return cls.create(settings, Sampling.fit(settings, x, cls.scalp_low_pass))

    @classmethod
    def blank(cls, settings: Settings, channels: int) -> Self:
        return cls.create(settings, Sampling.blank(settings, channels))

    @abstractmethod
    def measure(self, counts: Array) -> Array:
        """Features of windows x channels x time of ADC counts."""

    def extract(self, batch: Array) -> Array:
        return self.measure(self.sampling.digitise(batch))

    def channel_names(self, inputs: Sequence[str]) -> Sequence[str]:
        """``inputs`` if they name every channel, else the channels' numbers."""
        count = self.sampling.channels
        return inputs if len(inputs) == count else [str(channel) for channel in range(count)]
