"""Choosing a folding."""

from collections.abc import Callable
from dataclasses import dataclass

from hdc_hdl.assemble import assemble, takes_samples
from hdc_hdl.config import Config
from hdc_hdl.core import Core
from hdc_hdl.cost import Cost
from hdc_hdl.encoders import ENCODERS
from hdc_reference.errors import CheckError
from hdc_reference.front_ends.signal import SignalFrontEnd
from hdc_reference.model import Model

from .device import Device
from .estimate import Usage, estimate
from .request import Request

Around = Callable[[Model, Config], Cost]


@dataclass(frozen=True)
class Plan:
    """``headroom``: how many times as fast as the signal the core is, where there is a signal."""

    config: Config
    core: Core
    usage: Usage
    headroom: float | None

    @property
    def keeps_up(self) -> bool:
        return self.headroom is None or self.headroom >= 1


def plan(model: Model, request: Request, device: Device, around: Around | None) -> Plan:
    """The folding for ``request``. ``around`` is the board's own logic; ``None`` for no board."""
    most = ENCODERS[model.encoder.hardware].most_items(model.encoder)
    lanes = [request.lanes] if request.lanes else [8, 16, 32, 48, 64, 96, 128]
    items = [request.items] if request.items else [n for n in (1, 2, 4, 8, 16, 32) if n <= most]
    plans = [_try(model, request, device, around, w, p) for w in lanes for p in items]
    quick = [each for each in plans if each.keeps_up]
    if not quick:
        raise CheckError("the core cannot keep up with the signal; raise --lanes or --items")
    fitting = [each for each in quick if around is None or not each.usage.excess(device)]
    if not fitting:
        smallest = min(quick, key=lambda each: each.usage.logic_cells)
        raise CheckError(f"the design needs {' and '.join(smallest.usage.excess(device))}")
    if request.optimize == "speed":
        return min(fitting, key=lambda each: each.core.timing.cycles_per_result)
    small = min(fitting, key=lambda each: each.usage.logic_cells)
    if request.optimize == "area":
        return small
    modest = [each for each in fitting if each.usage.logic_cells < small.usage.logic_cells + 600]
    return min(modest, key=lambda each: each.core.timing.cycles_per_result)


def _try(
    model: Model, request: Request, device: Device, around: Around | None, lanes: int, items: int
) -> Plan:
    clock = device.mhz * 1e6
    config = Config(lanes, items, request.learn, request.host_features, clock, device.sprams > 0)
    core = assemble(model, config)
    headroom = None
    if isinstance(model.front_end, SignalFrontEnd):
        sampling = model.front_end.sampling
        clocks: float = core.timing.cycles_per_result + core.timing.hold
        if takes_samples(model, config) and core.front_end is not None:
            clocks = max(clocks, core.front_end.min_gap * sampling.step * sampling.channels)
        headroom = clock * sampling.step / sampling.rate / clocks
    return Plan(
        config,
        core,
        estimate(core.cost + (around(model, config) if around else Cost()), device),
        headroom,
    )
