"""Checking the board's top level, through its pins."""

import math
import time
from dataclasses import replace

import numpy as np

from hdc_fpga.boards import board_of
from hdc_fpga.clocking import Clock, as_built
from hdc_fpga.inputs import alone
from hdc_fpga.link.image import when_ready
from hdc_fpga.link.remote import Remote
from hdc_fpga.link.session import Session
from hdc_gen import memory_image
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, random_items, random_prototypes
from hdc_hdl.inputs.status import DECIDED_BIT
from hdc_hdl.signatures import ALARM_BIT
from hdc_reference.errors import CheckError, InputError
from hdc_reference.model import Model

from . import alone_stage
from .board.simulated import Lights, SimulatedBoard, simulate
from .checks import Checks
from .findings import Findings

WORD_ON_THE_LINE = 100
"""About how many of the crystal's clocks the UART takes for a word."""

AT_OWN_CLOCK = 2
"""So many results of a long signal are simulated with the core's clock divided as it is built."""


def check(folder: Folder, feed: Feed, checks: Checks) -> Findings:
    words = sum(map(len, feed.words)) + 3 * len(memory_image.addresses(folder.manifest))
    clocks = len(feed) * folder.manifest.timing.cycles_per_result + WORD_ON_THE_LINE * words
    if alone(folder.manifest.config):
        return _check_alone(folder, feed, checks, clocks)
    with simulate(folder, None, checks.simulator, checks.waves_in(folder), clocks=clocks) as board:
        return exercise(folder, feed, board)


def _check_alone(folder: Folder, feed: Feed, checks: Checks, clocks: float) -> Findings:
    """A divided clock is slow to simulate, so a long signal is played again with it undivided."""
    target = board_of(folder)
    waves = checks.waves_in(folder)
    own = as_built(folder, target)
    runs = [(feed, own)]
    if (own.divider or 1) > 2 and len(feed) > 2 * AT_OWN_CLOCK and not checks.paced:
        runs = [(feed.head(AT_OWN_CLOCK), own), (feed, Clock(target.crystal_mhz, 1))]
    if alone_stage.player_of(folder).free_running or checks.paced:
        clocks = math.inf  # A converter alone takes millions to start.
    total = Findings()
    for part, clock in runs:
        with simulate(
            folder,
            None,
            checks.simulator,
            waves,
            clocks=clocks,
            clock=clock,
            hurried=not checks.paced,
        ) as board:
            found = exercise_alone(folder, part, board, checks.paced)
        total = replace(
            found, clocks=total.clocks + found.clocks, seconds=total.seconds + found.seconds
        )
        if not found.passed:
            break
    return total


def exercise_alone(
    folder: Folder, feed: Feed, board: SimulatedBoard, paced: bool = False
) -> Findings:
    """Power on and play ``feed`` into the input's pins, with no byte on the serial line.

    Only then is the link tried, if the board has one: it reads the status and the model back.
    """
    findings = Findings(compared=len(feed))
    began = time.perf_counter()
    board.power_on(folder)
    alone_stage.play(folder, feed, board, findings, paced)
    if board.board.pins.rx is not None and findings.passed:
        try:
            session = Session(Remote(folder, board, board.pace, "its UART"))
            _check_model(session, when_ready(folder, board.board), findings)
            decided = session.remote.status() >> DECIDED_BIT & 1
            if alone_stage.player_of(folder).free_running and not decided:
                findings.wrong_value("expected the detector to go on while its model was read")
        except (InputError, CheckError) as error:
            findings.wrong_value(str(error).partition(";")[0])
    findings.clocks = round(board.seconds * board.board.crystal_mhz * 1e6)
    findings.seconds = time.perf_counter() - began
    return findings


def exercise(folder: Folder, feed: Feed, board: SimulatedBoard) -> Findings:
    """Power on and run ``feed``; read the model back; load another and run a little more.

    The link sets the pace here, so no cycle is checked. ``clocks`` are the crystal's.
    """
    findings = Findings(compared=len(feed))
    began = time.perf_counter()
    board.power_on(folder)
    if not board.lights.show(Lights(passed_led=True, alarm_led=False, alarm=False)):
        findings.wrong_value(f"after the self-test: expected only its LED, got {board.lights}")
    elif board.board.pins.rx is None:
        raise InputError(
            f"the {board.board.name} has no rx and tx to check it through; use --stage rtl"
        )
    else:
        try:
            remote = Remote(folder, board, board.pace, "its UART")
            session = Session(remote, when_ready(folder, board.board))
            _converse(session, board, _labelled(folder, feed), findings)
        except (InputError, CheckError) as error:
            findings.wrong_value(str(error).partition(";")[0])
    findings.clocks = round(board.seconds * board.board.crystal_mhz * 1e6)
    findings.seconds = time.perf_counter() - began
    return findings


def _check_model(session: Session, expected: Model, findings: Findings) -> None:
    held = memory_image.writes(session.manifest, session.read_model())
    wanted = memory_image.writes(session.manifest, expected)
    for (address, value), (_, came) in zip(wanted, held, strict=True):
        if came != value:
            findings.wrong_value(f"address {address}: expected {value}, got {came}")


def _labelled(folder: Folder, feed: Feed) -> Feed:
    """A learning core gets seeded labels where the data has none; -1 is only a query."""
    if feed.labels is not None or not folder.manifest.config.learn:
        return feed
    labels = np.random.default_rng(0).integers(-1, len(folder.model.classes), size=len(feed))
    return replace(feed, labels=labels)


def _converse(session: Session, board: SimulatedBoard, feed: Feed, findings: Findings) -> None:
    def run(name: str, part: Feed) -> None:
        compared = session.run(part)
        for difference in compared.differences():
            findings.wrong_value(f"{name}: {difference}")
        alarm = bool(compared.expected[-1, -1] >> ALARM_BIT & 1)
        if not board.lights.show(Lights(True, alarm, alarm)):
            findings.wrong_value(f"{name}: expected the alarm at {alarm:d}, got {board.lights}")

    manifest = session.manifest
    rng = np.random.default_rng(0)
    if not session.model.trained and not manifest.config.learn:
        session.write_model(random_prototypes(session.model, rng))
    run("through the link", feed)
    if session.held is not None:
        _check_model(session, session.held, findings)
    other = random_prototypes(memory_image.held(manifest, session.model), rng)
    session.write_model(random_items(other, rng))
    run("with other prototypes loaded", feed.head(2))
    if retries := session.remote.channel.retries:
        findings.wrong_value(f"expected no request to be sent twice on a sound line, got {retries}")
