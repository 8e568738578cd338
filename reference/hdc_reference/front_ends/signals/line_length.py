"""Line length: the sum of ``|x[n] - x[n-1]|`` within a window."""

from dataclasses import dataclass

import numpy as np

from ...samples import Array
from ...storage.codec import stored
from .channel_sum import ChannelSum


@stored("line-length")
@dataclass(frozen=True)
class LineLength(ChannelSum):
    hardware = "line-length"
    title = "line length"

    def terms(self, counts: Array) -> Array:
        return np.diff(counts)
