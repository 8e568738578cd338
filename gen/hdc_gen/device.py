"""What planning knows about an FPGA."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Device:
    """``family`` is ``ice40`` or ``ecp5``. ``mhz`` is a clock that nearly any core reaches on it,
    and the one at which a core for signals is planned to keep up.
    """

    name: str
    family: str
    logic_cells: int
    block_rams: int
    mhz: float
    sprams: int = 0
    dsps: int = 0
