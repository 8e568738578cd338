"""Where hypervectors come from. Stored models rest on these definitions: never change them."""

import hashlib

import numpy as np

from ..samples import Array
from .algebra import pack

DEGREE = 32
TAPS = (0, 2, 6, 7)
"""``s[n + 32] = s[n] ^ s[n + 2] ^ s[n + 6] ^ s[n + 7]``: maximal length, and one LUT4 a bit."""


def random_bits(seed: int, role: str, *shape: int) -> Array:
    """Independent bits: SHAKE-128 of ``hdcgen/<seed>/<role>``, low bit of each byte first."""
    count = int(np.prod(shape))
    digest = hashlib.shake_128(f"hdcgen/{seed}/{role}".encode()).digest(-(-count // 8))
    bits = np.unpackbits(np.frombuffer(digest, np.uint8), count=count, bitorder="little")
    return bits.reshape(shape)


def random_order(seed: int, role: str, count: int) -> Array:
    """0 to ``count - 1``, sorted by 64 random bits each."""
    return np.argsort(pack(random_bits(seed, role, count, 64)).ravel(), kind="stable")


def sequence(seed: int, role: str, length: int) -> Array:
    """Bits that a shift register can make: 32 random ones, the first set, then the recurrence."""
    bits = np.zeros(max(length, DEGREE), np.uint8)
    bits[:DEGREE] = random_bits(seed, role, DEGREE)
    bits[0] = 1
    known = DEGREE
    while known < length:
        # Squaring the polynomial doubles every lag, so ever longer runs follow from known bits.
        scale = 1 << ((known // DEGREE).bit_length() - 1)
        count = min(scale * (DEGREE - max(TAPS)), length - known)
        for tap in TAPS:
            source = known - scale * (DEGREE - tap)
            bits[known : known + count] ^= bits[source : source + count]
        known += count
    return bits[:length]
