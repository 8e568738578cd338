"""The board's top level around the core."""

from typing import Any

from amaranth import Cat, ClockSignal, Elaboratable, Instance, Module, ResetSignal, Signal
from amaranth.lib.wiring import In

from hdc_hdl.config import Config
from hdc_hdl.core import PORTS
from hdc_hdl.cost import Cost, Ram
from hdc_reference.model import Model


def board_cost(model: Model, config: Config) -> Cost:
    """What the board top adds to a core."""
    return Cost(luts=700, rams=(Ram(512, 8, 8), Ram(512, 8)))


class Top(Elaboratable):
    """Shifts the core's inputs in from the UART's pin, and folds its outputs onto the other."""

    def __init__(self, top: str) -> None:
        self.top = top

    def elaborate(self, platform: Any) -> Module:
        m, uart = Module(), platform.request("uart", 0)
        ports = {name: Signal(member.shape, name=name) for name, member in PORTS.items()}
        inputs = Cat(ports[name] for name, member in PORTS.items() if member.flow == In)
        outputs = Cat(ports[name] for name, member in PORTS.items() if member.flow != In)
        folded = Signal(len(outputs))
        m.d.sync += [inputs.eq(Cat(uart.rx.i, inputs)), folded.eq(Cat(0, folded) ^ outputs)]
        m.d.comb += uart.tx.o.eq(folded[-1])
        pins = {f"{'i' if PORTS[name].flow == In else 'o'}_{name}": ports[name] for name in ports}
        m.submodules.core = Instance(self.top, i_clk=ClockSignal(), i_rst=ResetSignal(), **pins)
        return m
