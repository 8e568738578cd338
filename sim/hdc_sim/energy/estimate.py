"""From a built design to its toggles, and from those to an estimate of its energy."""

import shutil
from dataclasses import replace

import numpy as np

from hdc_fpga.boards import Board, board_of
from hdc_fpga.build import Build
from hdc_fpga.clocking import Clock, as_built
from hdc_fpga.families import CHIPS
from hdc_fpga.families.base import Power
from hdc_fpga.link.design import clocks_for_a_result
from hdc_fpga.synthesis import synthesise
from hdc_gen import memory_image
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, feed_of, packets, seeded_feed
from hdc_reference.errors import InputError
from hdc_reference.samples import Samples, take

from ..run import longest_wait
from . import core, surroundings
from .core import CoreActivity, Workload
from .counting import Activity
from .surroundings import Surroundings

CLOCK_BUDGET = 150_000
RESULTS = (4, 65)
"""The core runs for about so many clocks, but for no fewer or more results than these."""

CLOCK_NETS = "clock nets"


def check_samples(x: Samples | None) -> None:
    """Refuse data that is too short, before the wait for a build."""
    if x is not None and len(x) < 2:
        raise InputError(f"--energy needs at least 2 samples, and the data has {len(x)}; give more")


def feed_for(folder: Folder, x: Samples | None) -> Feed:
    """The input on which toggles are counted: some of ``x``, or else seeded input.

    A signal is taken from its start. Other samples are spread evenly, as they may be sorted.
    """
    model = folder.model
    manifest = folder.manifest
    count = int(np.clip(CLOCK_BUDGET // manifest.timing.cycles_per_result, *RESULTS))
    if x is None:
        return seeded_feed(model, manifest, np.random.default_rng(model.settings.seed), count)
    count = min(count, len(x))
    stride = 1 if manifest.takes_samples else len(x) // count
    return feed_of(model, manifest, take(x, stride * np.arange(count)))


def with_energy(folder: Folder, built: Build, x: Samples | None) -> Build:
    """``built`` with its toggles on ``x``, and on a chip of known currents with its energy."""
    board = board_of(folder, built.board)
    clock = as_built(folder, board)
    inside, around = measure(folder, board, clock, feed_for(folder, x))
    built = replace(
        built,
        toggles_per_result=round(inside.working.total, 1),
        toggles_by_part=_by_part(inside, around, clock.mhz * 1e6),
    )
    power = CHIPS[board.chip].power
    if power is None:
        return built
    built = replace(built, estimated_nj_per_result=nj_per_result(inside.working, power, clock.mhz))
    if (sampling := folder.model.sampling) is None:
        return built
    mean = at_rate(inside, around, clock.mhz * 1e6, sampling.rate / sampling.step)
    return replace(built, estimated_mean_uw=microwatts(mean, power, pll=not clock.divider))


def measure(
    folder: Folder, board: Board, clock: Clock, feed: Feed
) -> tuple[CoreActivity, Surroundings]:
    """Synthesise the core and the rest of the board apart, and count the toggles of each."""
    work = folder.path / "work" / "energy"
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    shutil.copy(folder.verilog, work / "core.v")
    synthesise(board, ["core.v"], folder.manifest.core_module, "write_json core.json", work)
    inside = core.measure(work / "core.json", board.family, workload_of(folder, feed))
    return inside, surroundings.measure(folder, board, clock, feed, work)


def workload_of(folder: Folder, feed: Feed) -> Workload:
    """Loading the design's model, and then ``feed``."""
    manifest = folder.manifest
    cycles = manifest.timing.result_cycles([len(words) for words in feed.words])
    return Workload(
        writes=memory_image.writes(manifest, folder.model),
        words=feed.words,
        packets=packets(memory_image.held(manifest, folder.model), feed),
        patience=clocks_for_a_result(folder) + longest_wait(cycles),
    )


def at_rate(
    inside: CoreActivity, around: Surroundings, clock_hz: float, results: float
) -> Activity:
    """What the whole board switches in a second in which it gives so many ``results``."""
    busy_hz = results * inside.working.clock_cycles
    idle_hz = around.core_hz * max(0, 1 - busy_hz / clock_hz)
    # The core's clock net is among the surroundings, and is counted anew with the core.
    others = around.activity + Activity({}, -around.core_hz, -around.core_hz)
    return others + inside.working * results + inside.waiting * idle_hz


def _by_part(
    inside: CoreActivity, around: Surroundings, clock_hz: float
) -> dict[str, dict[str, int]]:
    """Toggles a second, at full rate and at none."""
    working = at_rate(inside, around, clock_hz, clock_hz / inside.working.clock_cycles)
    waiting = at_rate(inside, around, clock_hz, 0)
    rows = {
        part: {"working": round(count), "waiting": round(waiting.toggles[part])}
        for part, count in working.toggles.items()
    }
    nets = {"working": round(2 * working.clock_cycles), "waiting": round(2 * waiting.clock_cycles)}
    return {**rows, CLOCK_NETS: nets}


def picojoules(activity: Activity, power: Power) -> float:
    """The energy of ``activity`` alone, without what the chip draws at rest."""
    return (
        activity.total * power.toggle_pj
        + activity.clock_cycles * power.clock_cycle_pj
        + activity.clock_pulses * power.clock_pulse_pj
    )


def nj_per_result(result: Activity, power: Power, mhz: float) -> float:
    """The energy of a core that does ``result`` for each result, without a pause, at ``mhz``."""
    at_rest_pj = power.static_uw * result.clock_cycles / mhz
    return (picojoules(result, power) + at_rest_pj) / 1e3


def microwatts(second: Activity, power: Power, pll: bool) -> float:
    """The power of a chip that does ``second`` in each second, with or without its ``pll``."""
    return power.static_uw + power.pll_uw * pll + picojoules(second, power) / 1e6
