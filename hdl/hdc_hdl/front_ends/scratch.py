"""Small working memories, kept deep enough that synthesis gives them a block RAM."""

from amaranth.lib.memory import Memory

from ..block import ram
from ..cost import Cost, Ram

LEAST_DEPTH = 64
"""A shallower memory would become flip-flops, which cost a logic cell a bit."""


def scratch(width: int, depth: int) -> Memory:
    return ram(width, max(depth, LEAST_DEPTH))


def scratch_cost(width: int, depth: int) -> Cost:
    return Cost(rams=(Ram(max(depth, LEAST_DEPTH), width, width),))
