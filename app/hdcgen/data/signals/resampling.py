"""``--resample``: a signal at another rate, computed piece by piece as it is read."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from .source import PIECE_VALUES, Signal

REACH = 32
"""How far the filter looks to each side, in samples at the lower of the two rates."""

KAISER_BETA = 8.0
MOST_FACTOR = 10_000
MOST_RISE = 64
HIGHEST_RISE_HZ = 50_000
"""A recording's rate may be raised by that factor, and up to this rate."""


def resampled(
    source: object, signal: Signal, rate: float, wanted: float | None, fastest: float = 0
) -> Signal:
    """``signal``, which is sampled at ``rate``, at the rate ``wanted`` if there is one.

    ``fastest`` is the highest rate among the channels that it is read with.
    """
    if wanted is None:
        return signal
    fastest = max(fastest, rate)
    if wanted > (highest := max(fastest, min(MOST_RISE * fastest, HIGHEST_RISE_HZ))):
        raise InputError(
            f"--resample {wanted:.7g}: {source} is sampled at {fastest:g} Hz, and more samples add "
            f"nothing to it; the limit is {highest:,.0f} Hz"
        )
    exact = Fraction(min(rate, wanted) / max(rate, wanted))
    if exact * MOST_FACTOR < 1:
        raise InputError(
            f"--resample {wanted:g}: {source} is sampled at {rate:g} Hz, and the limit is a "
            f"factor of {MOST_FACTOR:,}; choose a nearer rate, or --drop that channel"
        )
    # The filter grows with the fraction's terms, so take small ones that keep the time: 1e-7
    # is 9 ms in a day.
    ratios = [exact.limit_denominator(10**digits) for digits in range(1, 6)]
    ratio = next((r for r in ratios if abs(r / exact - 1) < 1e-7), ratios[-1])
    up, down = ratio.as_integer_ratio()[:: 1 if wanted < rate else -1]
    return signal if up == down else Resampled(signal, up, down)


@dataclass(frozen=True)
class Resampled:
    """``signal`` with ``up`` samples for every ``down`` of its own, and no delay.

    A value does not depend on the piece that it is read in. Past the signal's two ends, the
    filter sees its first and last sample repeated.
    """

    signal: Signal
    up: int
    down: int

    @property
    def shape(self) -> tuple[int, ...]:
        channels, length = self.signal.shape
        return (channels, length * self.up // self.down)

    @property
    def invalid(self) -> Array:
        """Every instant whose filter reaches an invalid one."""
        own = self.signal.invalid
        reach = REACH * max(self.up, self.down)
        if not len(own):
            return own
        runs = np.split(own * self.up, np.flatnonzero(np.diff(own * self.up) > 2 * reach) + 1)
        spans = [(-((reach - run[0]) // self.down), (run[-1] + reach) // self.down) for run in runs]
        return np.concatenate([np.arange(max(a, 0), min(b + 1, self.shape[1])) for a, b in spans])

    def read(self, start: int, stop: int) -> Array:
        size = max(PIECE_VALUES // self.shape[0] * self.up // self.down, self.up)
        pieces = [self._piece(at, min(at + size, stop)) for at in range(start, stop, size)]
        return np.concatenate(pieces, axis=1)

    def _piece(self, start: int, stop: int) -> Array:
        from scipy.signal import resample_poly

        up = self.up
        down = self.down
        reach = REACH * max(self.up, self.down)
        # The two grids meet every ``down`` samples of the source, so a piece begins there.
        block = max(start * down - reach, 0) // (up * down)
        end = min((stop * down + reach) // up + 1, self.signal.shape[1])
        values = self.signal.read(block * down, end).astype(float)
        np.nan_to_num(values, copy=False, posinf=0, neginf=0)
        whole: Array = resample_poly(values, up, down, 1, _low_pass(up, down), padtype="edge")
        return whole[:, start - block * up : stop - block * up]


@lru_cache(maxsize=8)
def _low_pass(up: int, down: int) -> Array:
    """A Kaiser-windowed sinc that cuts off at half the lower rate.

    Each of its ``up`` phases has the same sum, or an electrode's offset would become a tone.
    """
    from scipy.signal import firwin

    longer = max(up, down)
    taps: Array = firwin(2 * REACH * longer + 1, 1 / longer, window=("kaiser", KAISER_BETA))
    phase = np.arange(len(taps)) % up
    taps /= np.bincount(phase, taps)[phase] * up
    return taps
