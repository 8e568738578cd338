"""The interfaces between components, each seen from the side that drives it."""

from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

WORD_BITS = 16
"""Width of an input word, of the verdict and of a word on the memory bus."""

ADDRESS_BITS = 24
RESULT_BITS = 32

LABEL_BITS = 10
"""The low bits of the verdict, and of the input's ``tuser``, hold a class number."""

ALARM_BIT = 12
BAD_LABEL_BIT = 13
TABLE_FULL_BIT = 14
TRUNCATED_BIT = 15
"""Flags in the verdict."""

TRAIN_BIT = 15
"""Set in ``tuser`` to say that the sample carries a label to learn from."""


def slices(lanes: int) -> wiring.Signature:
    """A query, slice by slice. ``valid`` lasts one clock; ``bits`` hold until the next slice."""
    return wiring.Signature({"valid": Out(1), "bits": Out(lanes)})


def results(width: int) -> wiring.Signature:
    """A distance for each slot, then with ``last`` the verdict. It cannot be stalled."""
    return wiring.Signature({"valid": Out(1), "last": Out(1), "data": Out(width)})


BUS = wiring.Signature(
    {
        "valid": Out(1),
        "write": Out(1),
        "addr": Out(ADDRESS_BITS),
        "wdata": Out(WORD_BITS),
        "ready": In(1),
        "rdata": In(WORD_BITS),
    }
)
"""The host holds a request until the one clock of ``ready``, which also carries ``rdata``."""
