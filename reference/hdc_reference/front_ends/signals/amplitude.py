"""Mean amplitude: the sum of ``|x[n]|``, whose logarithm differs from the mean's by a constant."""

from dataclasses import dataclass

from ...samples import Array
from ...storage.codec import stored
from .channel_sum import ChannelSum


@stored("amplitude")
@dataclass(frozen=True)
class Amplitude(ChannelSum):
    hardware = "amplitude"
    title = "amplitude"

    def terms(self, counts: Array) -> Array:
        return counts
