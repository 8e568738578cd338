"""The table of boards against amaranth-boards, and the PLL settings against their formulas."""

from pkgutil import resolve_name

import pytest

from hdc_fpga import pll
from hdc_fpga.boards import BOARDS

PLATFORMS = {
    "icebreaker": ("icebreaker:ICEBreakerPlatform", ("pmod", 0), "1"),
    "hx8k": ("ice40_hx8k_b_evn:ICE40HX8KBEVNPlatform", ("j", 2), "4"),
    **{f"ulx3s-{n}f": (f"ulx3s:ULX3S_{n}F_Platform", ("gpio", 0), "0+") for n in (12, 25, 45, 85)},
}


@pytest.mark.parametrize("name", BOARDS)
def test_pins(name):
    home, connector, position = PLATFORMS[name]
    board, platform = BOARDS[name], resolve_name(f"amaranth_boards.{home}")()
    uart = {signal.name: signal.ios[0].names[0] for signal in platform.lookup("uart").ios}
    leds = {
        resource.ios[0].names[0]: resource.ios[0].invert
        for (kind, _), resource in platform.resources.items()
        if kind == "led"
    }
    assert board.crystal_mhz * 1e6 == platform.default_clk_frequency
    assert board.pins.crystal == platform.lookup(platform.default_clk).ios[0].names[0]
    assert (board.pins.rx, board.pins.tx) == (uart["rx"], uart["tx"])
    assert leds[board.pins.passed_led] == leds[board.pins.alarm_led] == board.leds_inverted
    assert board.pins.alarm == platform.connectors[connector].mapping[position]


@pytest.mark.parametrize("most", [17, 30, 44.4, 50, 77.7, 130])
def test_pll_settings_are_legal_and_close(most):
    ice40, ecp5 = (pll.fastest(BOARDS[name], most) for name in ("icebreaker", "ulx3s-25f"))
    vco = 12 * (ice40.parameters["DIVF"].value + 1)
    assert 533 <= vco <= 1066
    assert 0.96 * most < ice40.mhz == vco / 2 ** ice40.parameters["DIVQ"].value <= most
    vco = 25 * ecp5.parameters["CLKOP_DIV"].value
    assert 400 <= vco <= 800
    assert 0.98 * most < ecp5.mhz == vco / ecp5.parameters["CLKOS_DIV"].value <= most


def test_the_ice40s_pll_has_a_floor():
    assert pll.fastest(BOARDS["hx8k"], 15.9) is None
