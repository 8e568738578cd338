"""The boards that hdcgen builds for."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from hdc_gen.device import Device
from hdc_reference.errors import InputError


@dataclass(frozen=True)
class Board:
    """``platform`` is the class in amaranth-boards, and ``part`` tells nextpnr the chip."""

    device: Device
    platform: str
    part: tuple[str, ...]

    def new_platform(self) -> Any:
        return resolve_name(f"amaranth_boards.{self.platform}")()


def _ulx3s(size: int, logic_cells: int, block_rams: int, dsps: int) -> Board:
    return Board(
        Device(f"LFE5U-{size}F", "ecp5", logic_cells, block_rams, mhz=50, dsps=dsps),
        f"ulx3s:ULX3S_{size}F_Platform",
        (f"--{size}k", "--package", "CABGA381", "--speed", "6"),
    )


BOARDS = {
    "icebreaker": Board(
        Device("iCE40UP5K", "ice40", 5280, 30, mhz=30, sprams=4, dsps=8),
        "icebreaker:ICEBreakerPlatform",
        ("--up5k", "--package", "sg48"),
    ),
    "hx8k": Board(
        Device("iCE40HX8K", "ice40", 7680, 32, mhz=48),
        "ice40_hx8k_b_evn:ICE40HX8KBEVNPlatform",
        ("--hx8k", "--package", "ct256"),
    ),
    "ulx3s-12f": _ulx3s(12, 12_144, 32, 28),
    "ulx3s-25f": _ulx3s(25, 24_288, 56, 28),
    "ulx3s-45f": _ulx3s(45, 43_848, 108, 72),
    "ulx3s-85f": _ulx3s(85, 83_640, 208, 156),
}

DEFAULT_BOARD = "icebreaker"


def board_named(name: str) -> Board:
    if name not in BOARDS:
        raise InputError(f"--board cannot be {name!r}; choose from {', '.join(BOARDS)}")
    return BOARDS[name]
