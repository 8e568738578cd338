"""The foldings that are open to a model, each with its price."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from hdc_hdl.assemble import assemble, most_packed
from hdc_hdl.config import Config
from hdc_hdl.core import Core
from hdc_hdl.cost import Cost
from hdc_hdl.encoders.clip import encoder_for
from hdc_hdl.integers import ceil_div
from hdc_hdl.loading.memory_map import Unaddressable
from hdc_hdl.signatures import WORD_BITS
from hdc_reference.errors import InputError
from hdc_reference.model import Model

from .device import Device
from .estimate import Usage, estimate, widest_row
from .request import Request

logger = logging.getLogger(__name__)

Around = Callable[[Model, Config], Cost]
"""What a board puts around a core."""

LANES = (1, 2, 4, 8, 12, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384,
         512, 768, 1024)  # fmt: skip
ITEMS = (1, 2, 3, 4, 6, 8, 10, 14, 18, 22, 26, 30, 38, 46, 54, 62)
"""Trees of 3, 7, 15 and 31 rows need no half adder, and paired items take one row for two."""

STORED_ITEMS = (*range(1, 25), 26, 28, 30, 32, 36, 40, 42, 44, 48, 56, 64)
"""Stored items fill their RAMs only at certain counts, which depend on the features."""

MOST_BOUND = 65_536
"""The limit of lanes x items. Such a core is larger than any FPGA that hdcgen builds for."""

SLOW_TO_WRITE = 16_384
"""Lanes x items from which the Verilog takes a long time to write."""


@dataclass(frozen=True)
class Plan:
    """One folding, with its core and estimated ``usage``.

    ``headroom`` is how many times as fast as its signal the core is; ``None`` without a signal.
    """

    config: Config
    core: Core
    usage: Usage
    headroom: float | None

    @property
    def keeps_up(self) -> bool:
        return self.headroom is None or self.headroom >= 1

    @property
    def cycles(self) -> int:
        return self.core.timing.cycles_per_result

    @property
    def cells(self) -> int:
        return self.usage.logic_cells


class Foldings:
    """The lanes and items to choose from, for one choice of what lies in SPRAM.

    Parameters:
        around: What a board adds to a core; ``None`` if there is no board, and no limit to memory.
        cells: The most logic cells that a design may take.
        spram: Whether the items lie in SPRAM, and whether the prototypes do.

    ``tried`` has each plan that was priced.
    """

    def __init__(
        self,
        model: Model,
        request: Request,
        device: Device,
        around: Around | None,
        cells: float,
        spram: tuple[bool, bool] = (False, False),
    ) -> None:
        most_items = MOST_BOUND // (request.lanes or 1)
        if (request.items or 1) > most_items:
            raise InputError(
                f"--lanes {request.lanes} x --items {request.items} is beyond the limit of "
                f"{MOST_BOUND:,} bits bound in a clock; lower either"
            )
        self.model = model
        self.request = request
        self.device = device
        self.around = around
        self.tried: dict[tuple[int, ...], Plan] = {}
        self.config = Config(
            lanes=1,
            items=1,
            learn=request.learn,
            host_features=request.host_features,
            clock_hz=device.mhz * 1e6,
            spram=device.sprams > 0,
            spram_items=spram[0],
            spram_prototypes=spram[1],
            spram_parts=device.sprams if spram == (True, False) and model.memory.top > 1 else 0,
            plain_flops=around is not None and device.fabric.shared_enables,
            input=request.input,
            raw_clips=request.raw_clips,
            common_reference=request.common_reference,
            wide_samples=request.wide_samples,
            asic=request.asic,
        )
        self.most_cells = cells
        self.kind = encoder_for(model.encoder, self.config)
        self.only = _nearest(self.kind.foldings(model.encoder), request)
        """The lanes and items to choose from, where the encoder cannot have just any."""
        self.irregular = bool(self.kind.stores_items or self.only or model.memory.query_bits > 1)
        """Whether size and speed follow no order, so that every folding must be priced."""
        # Packing changes what the input port takes, so it is chosen only where speed is asked for.
        goals = ("efficiency", "speed") if self.irregular else ("efficiency",)
        chooses = request.pack is None and request.optimize in goals
        self.most_packed = most_packed(model, self.config) if chooses else 1
        if self.only:
            self.lanes, self.items = (sorted(set(each)) for each in zip(*self.only, strict=True))
            return
        self.items = [request.items] if request.items else self._item_counts()
        self.items = [items for items in self.items if items <= most_items]
        # Any folding shows the slicing, but the narrowest of a large memory has too many addresses.
        wide = self.kind.stores_items or any(spram)
        lanes = WORD_BITS if wide else LANES[0]
        items = self.items[-1] if wide else self.items[0]
        block = self.at(request.lanes or lanes, items).core.encoder.slicing.block
        # Of the lane counts that give equally many slices, only the least is of use.
        even = {ceil_div(block, ceil_div(block, lanes)) for lanes in LANES}
        even = {lanes for lanes in even if lanes * (request.items or 1) <= MOST_BOUND}
        self.lanes = [request.lanes] if request.lanes else sorted(even)

    def _item_counts(self) -> list[int]:
        most = self.kind.most_items(self.model.encoder)
        pack = self.request.pack or 1
        if self.kind.stores_items:
            counts = {min(items, most) for items in STORED_ITEMS}
            steps = {pack}
        else:
            counts = {min(items, most + most % 2 if most > 8 else most) for items in ITEMS}
            steps = {pack, math.lcm(2, pack)} if pack > 1 else {1}
        if self.most_packed > 1:
            steps.add(self.most_packed)
        return sorted({ceil_div(items, step) * step for items in counts for step in steps})

    def at(self, lanes: int, items: int, gathered: int = 1) -> Plan:
        """The plan for a folding. Its input is packed if that is allowed, and saves clocks."""
        plain = self._priced(lanes, items, self.request.pack or 1, gathered)
        pack = max(count for count in range(1, self.most_packed + 1) if items % count == 0)
        if pack == 1 or plain.core.timing.load < plain.cycles:
            return plain
        return min(plain, self._priced(lanes, items, pack, gathered), key=lambda each: each.cycles)

    def accepts(self, plan: Plan) -> bool:
        """Whether it keeps up with its signal, and fits."""
        fits = self.around is None or not plan.usage.excess(self.device)
        return plan.keeps_up and fits and plan.cells <= self.most_cells

    def every(self, budget: float) -> Iterator[Plan]:
        """Each folding that is accepted. More items are not tried once ``budget`` cells are passed.

        Where lanes or items were given, the smallest folding is priced whatever it needs.
        """
        widest = math.inf
        if self.kind.stores_items and self.around is not None:
            widest = widest_row(self.device, self.config.spram_items)
            widest += widest_row(self.device, False) if self.config.spram_parts else 0
        for lanes in self.lanes:
            for items in self.items:
                if self.only and (lanes, items) not in self.only:
                    continue
                if lanes * items > widest and (lanes, items) != (self.lanes[0], self.items[0]):
                    break
                try:
                    each = self.at(lanes, items)
                except Unaddressable:  # rows so narrow are too many
                    continue
                if self.accepts(each):
                    yield each
                if each.cells > budget:
                    break
                yield from filter(self.accepts, self._gathering(each, budget))

    def _gathering(self, plain: Plan, budget: float) -> Iterator[Plan]:
        """The same folding with ever wider searches, where the search holds the encoder up."""
        config = plain.config
        if self.model.memory.query_bits == 1 or config.learn:
            return
        encoder = self.kind(self.model.encoder, config)
        slots = plain.core.memory.layout.slots
        counts = {ceil_div(slots, period) for period in range(encoder.period, slots)}
        for gathered in sorted({min(count, encoder.slicing.count) for count in counts} - {1}):
            yield (each := self.at(config.lanes, config.items, gathered))
            if each.cells > budget:
                return

    def _priced(self, lanes: int, items: int, pack: int, gathered: int) -> Plan:
        if (key := (lanes, items, pack, gathered)) not in self.tried:
            model = self.model
            config = replace(self.config, lanes=lanes, items=items, pack=pack, gathered=gathered)
            core = assemble(model, config)
            cost = core.cost + (self.around(model, config) if self.around else Cost())
            usage = estimate(cost, self.device)
            self.tried[key] = Plan(config, core, usage, headroom(model, config, core))
        return self.tried[key]


def _nearest(foldings: list[tuple[int, int]] | None, request: Request) -> list[tuple[int, int]]:
    """Those of an encoder's ``foldings`` that come nearest to ``request`` without going beyond."""
    if foldings is None:
        return []
    asked = (request.lanes, request.items)
    pack = request.pack or 1
    left = [
        pair
        for pair in foldings
        if pair[1] % pack == 0
        if all(have <= (most or have) for have, most in zip(pair, asked, strict=True))
    ]
    if not left:
        raise InputError(
            f"--pack {pack} must divide the items in a clock, and this model can have none that "
            "it does within --lanes and --items; lower --pack, or leave it out"
        )
    for place, wish in enumerate(asked):
        most = max(pair[place] for pair in left)
        left = [pair for pair in left if wish is None or pair[place] == most]
    return left


def note_rounding(request: Request, config: Config) -> None:
    """Say so if the encoder could not have the lanes or items that were asked for."""
    if request.lanes not in (None, config.lanes) or request.items not in (None, config.items):
        logger.warning(
            "this model cannot be folded just as asked; it gets %d lanes x %d items",
            config.lanes,
            config.items,
        )


def note_size(config: Config) -> None:
    """Warn of a folding that is so large that the wait would look like a hang."""
    if config.lanes * config.items >= SLOW_TO_WRITE:
        logger.warning(
            "the Verilog of %d lanes x %d items can take minutes to write",
            config.lanes,
            config.items,
        )


def headroom(model: Model, config: Config, core: Core) -> float | None:
    """How many times as fast as its signal the core is, if it has one."""
    if model.sampling is None:
        return None
    sampling = model.signal
    timing = core.timing
    clocks: float = max(timing.load, timing.busy + timing.hold)
    if core.front_end is not None:
        clocks = max(clocks, core.front_end.min_gap * sampling.step * sampling.channels)
    return config.clock_hz * sampling.step / sampling.rate / clocks
