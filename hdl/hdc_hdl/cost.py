"""What a component needs, in terms that no device owns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ram:
    """A memory with one read port. ``grain`` is the width of a write enable; 0 for a ROM.

    A ``single_port`` memory has no initial contents and never reads and writes at once.
    """

    depth: int
    width: int
    grain: int = 0
    single_port: bool = False


@dataclass(frozen=True)
class Cost:
    """``luts``: four-input functions, each with a free flip-flop. ``adders``: bits on carry chains.
    ``registers``: flip-flops with no logic before them. ``multipliers``: 16 x 16 bits each.
    """

    luts: float = 0
    adders: float = 0
    registers: float = 0
    rams: tuple[Ram, ...] = ()
    multipliers: int = 0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.luts + other.luts,
            self.adders + other.adders,
            self.registers + other.registers,
            self.rams + other.rams,
            self.multipliers + other.multipliers,
        )
