"""All that the bench does to one design: the runs on the user's samples, then the trials."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from hdc_gen import memory_image
from hdc_gen.blocks.folder import BlockFolder
from hdc_gen.blocks.kinds import Exchange
from hdc_gen.bus.script import Script
from hdc_gen.bus.top import model_addresses
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, feed_of, seeded_feed
from hdc_reference.samples import Array, Samples, take

from . import learning, scenarios
from .checks import Checks, affordable
from .promises import Promise, Scenario
from .run import Run
from .stress import asic, blocks, ports
from .stress.cores import CoreSubject
from .stress.learners import LearnerSubject
from .stress.registers import RegisterTrials
from .stress.subject import Subject, Trial

TRIAL_BUDGET = {"verilator": 200_000, "icarus": 4_000}
"""About how many clocks to spend on the trials. A netlist gets a tenth: it is that much slower."""

LONGEST_TRIALS = {"verilator": 4_000_000, "icarus": 200_000}
"""What the essential trials of a slow core may take, unless ``--coverage`` asks for them all."""

MOST_RESETS = 400

WORD_BUDGET = 10_000
"""About how many output words to spend on a block's seeded input. Python takes each."""


@dataclass
class Regression:
    """The ``runs`` for the stream ports, and for a design with a bus the ``script``.

    ``promises`` has that of each part of the script, by its name. ``aims`` are the scenarios that
    this design can meet, and ``left_out`` names the trials for which there was no time.
    """

    runs: list[Run]
    script: Script | None = None
    promises: dict[str, Promise] = field(default_factory=dict)
    aims: list[Scenario] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def feed_for(
    folder: Folder, x: Samples | None, checks: Checks, labels: Array | None = None
) -> Feed:
    """The input for the samples ``x``, or for seeded random and corner ones."""
    count = checks.limit or (2 if checks.paced else None)
    if x is None:
        rng = np.random.default_rng(folder.model.settings.seed + checks.seed)
        return seeded_feed(folder.model, folder.manifest, rng, count or affordable(folder, checks))
    rows = np.arange(min(len(x), count or len(x)))
    feed = feed_of(folder.model, folder.manifest, take(x, rows))
    return replace(feed, labels=None if labels is None else labels[rows])


def of_core(folder: Folder, feed: Feed, checks: Checks) -> Regression:
    rng = np.random.default_rng(checks.seed)
    subject: CoreSubject
    if checks.paced:
        runs = [replace(scenarios.paced(folder, folder.model, feed, speed_up=1), recorded=True)]
        if memory_image.starts_empty(folder.manifest):
            runs[0].writes = memory_image.writes(folder.manifest, folder.model)
        regression = Regression(runs)
        if folder.manifest.has_bus:
            _add_script(regression, folder, rng)
        return regression
    if folder.manifest.config.learn:
        script = learning.Script(folder, rng)
        runs = learning.runs(script, feed, affordable(folder, checks))
        subject = LearnerSubject(script)
    else:
        runs = scenarios.runs(folder, feed, rng, affordable(folder, checks))
        assert runs[-1].origin is not None
        subject = CoreSubject(folder, runs[-1].origin[0], rng)
    regression = Regression(_marked_again(folder, runs))
    if folder.manifest.has_bus:
        _add_register_trials(regression, _add_script(regression, folder, rng), subject, checks)
    _add_trials(regression, subject, checks)
    regression.runs = _marked_again(folder, regression.runs)
    if folder.manifest.config.asic:
        [run] = scenarios.unloaded(folder, subject.feed(1))
        regression.runs.append(replace(run, name="when a reset has cleared the loaded flag"))
    return regression


def _marked_again(folder: Folder, runs: list[Run]) -> list[Run]:
    if (mapped := folder.manifest.memory_map) is None or not folder.manifest.config.asic:
        return runs
    return list(asic.marked_again(runs, mapped))


def of_block(folder: BlockFolder, x: Samples | None, checks: Checks) -> Regression:
    """Every word at full rate, a few with stalls, then other prototypes if it holds any."""
    rng = np.random.default_rng(checks.seed)
    kind = folder.kind
    config = folder.manifest.config
    layout = folder.manifest.layout
    length = kind.seeded(config, rng, 1).packets.size
    count = min(affordable(folder, checks), max(6, WORD_BUDGET // length))
    writes: list[tuple[int, int]] = []
    if layout is not None and not folder.model.trained:
        kind, writes = folder.reloaded(rng)
    if x is None:
        exchange = kind.seeded(config, rng, checks.limit or count)
    else:
        rows = np.arange(min(len(x), checks.limit or len(x)))
        exchange = kind.exchange(config, folder.model.symbols(take(x, rows)))

    first = replace(blocks.timed(folder, exchange), writes=writes, recorded=True)
    few = blocks.timed(folder, Exchange(exchange.words[:6], exchange.packets[:6]))
    long = min(few.patience, 4 * folder.manifest.timing.cycles_per_result)
    runs = [first, scenarios.with_stalls(few, rng, long // 2, long)]
    if layout is not None:
        first.reads = scenarios.some(layout.prototype_words(kind.model.memory.prototypes), rng)
        kind, writes = folder.reloaded(rng)
        loaded = blocks.timed(folder, kind.seeded(config, rng, min(3, len(exchange.words))))
        loaded.name = "with other prototypes loaded"
        loaded.promise = Promise.MEMORY
        runs.append(replace(loaded, writes=writes, reads=scenarios.some(writes, rng)))
    regression = Regression(runs)
    _add_trials(regression, blocks.BlockSubject(folder, kind, rng), checks)
    return regression


def _budget(checks: Checks) -> int:
    return TRIAL_BUDGET[checks.simulator] // (10 if checks.stage == "netlist" else 1)


def _add_trials(regression: Regression, subject: Subject, checks: Checks) -> None:
    """The essential trials come first, and may overrun the budget unless ``--limit`` is given.

    The others share what is left of the budget with a sweep of resets. A word that Python reads
    costs as much as many clocks of Verilator.
    """
    sample = subject.period + 25 * subject.packet_words * (checks.simulator == "verilator")
    start = subject.timing.fill + subject.timing.latency

    def cost(trial: Trial) -> int:
        return start + trial.samples * sample

    trials = list(chain(subject.own_trials(), ports.trials(subject)))
    left = _budget(checks)
    essential = sum(cost(each) for each in trials if each.essential)
    spare = 0 if checks.limit else (left - essential) * 2 // 3
    overrun = math.inf if checks.coverage else LONGEST_TRIALS[checks.simulator]
    for trial in trials:
        regression.aims += trial.aims
        if trial.essential and cost(trial) > left + (0 if checks.limit else overrun):
            regression.left_out.append(trial.name)
        elif trial.essential or cost(trial) <= spare:
            left -= cost(trial)
            spare -= 0 if trial.essential else cost(trial)
            regression.runs += _named(trial.make(), trial.name, trial.promise)
    if ports.AFTER_RESET in regression.left_out:
        regression.runs += _named(ports.one_reset(subject), ports.AFTER_RESET, Promise.RESET)
    regression.aims.append(Scenario.RESET_EVERY_PHASE)
    if not checks.limit and (count := min(left // (start + 2 * sample), MOST_RESETS)) > 0:
        sweep = ports.reset_sweep(subject, count)
        regression.runs += _named(sweep, ports.AFTER_RESET, Promise.RESET)


def _named(runs: Iterable[Run], name: str, promise: Promise) -> list[Run]:
    return [replace(run, name=name, promise=promise, origin=None) for run in runs]


def _add_script(regression: Regression, folder: Folder, rng: np.random.Generator) -> Script:
    """The runs so far, as a processor would make them. Their values count, and not their clocks."""
    script = Script(folder.manifest, rng)
    for run in regression.runs:
        regression.promises[run.name] = Promise.REGISTERS
        script.restart(run.name)
        script.access_model(run.name, run.writes, write=True)
        script.classify(run.name, run.lines, run.packets)
        script.access_model(run.name, run.reads, write=False)
    regression.script = script
    return script


def _add_register_trials(
    regression: Regression, script: Script, subject: CoreSubject, checks: Checks
) -> None:
    """They follow from the state after those runs, as the trials of the stream ports do."""
    pending = list(subject.pending)
    thorough = not checks.limit and 8 * subject.period < _budget(checks)
    addresses = model_addresses(subject.folder.model, subject.manifest)
    trials = RegisterTrials(script, subject, addresses, thorough)
    subject.pending = pending
    script.access_model(script.name, pending, write=True)
    script.after_reset = subject.marks_loaded if subject.manifest.config.asic else ()
    regression.aims += [Scenario.REFUSED, Scenario.STRAY_REGISTER]
    for name, promise, add_steps in trials:
        regression.promises[name] = promise
        script.restart(name)
        add_steps()
