"""Checking a board that works alone: samples into its input's pins, and the alarm out."""

import numpy as np

from hdc_fpga.inputs import INPUTS, headroom, input_factor
from hdc_fpga.inputs.base import PICOSECONDS, Player
from hdc_fpga.link.image import when_ready
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, packets
from hdc_hdl.inputs.status import COUNT_BITS, COUNT_SHIFT, DECIDED_BIT, RUNNING_BIT
from hdc_hdl.signatures import ALARM_BIT
from hdc_reference.errors import InputError
from hdc_reference.samples import Array

from .board.simulated import SimulatedBoard
from .findings import Findings

SPARE = 1.1
"""A run at speed leaves the board this much more than it needs to keep up."""

PIN_CLOCKS = 8
"""Clocks of the core and of the crystal within which a verdict reaches the pins."""


def player_of(folder: Folder) -> type[Player]:
    name = folder.manifest.config.input
    if (player := INPUTS[name].player) is None:
        raise InputError(f"--input {name} has no player to simulate it with; use --stage rtl")
    return player


def play(
    folder: Folder, feed: Feed, board: SimulatedBoard, findings: Findings, paced: bool = False
) -> None:
    """Play ``feed`` into a board that has just passed its self-test, and judge what comes out.

    Unless ``paced``, the signal comes as fast as the board should be able to take it.
    """
    model = folder.model
    config = folder.manifest.config
    speed_up = None if paced else 1.0
    if model.sampling is not None and not paced:
        wire = input_factor(model, config, board.board) or 1
        speed_up = max(1, min(wire, headroom(folder, board.board, board.core_hz / 1e6)) / SPARE)
    board.events.pop("word", None)  # the self-test's
    player = player_of(folder)(board, folder, _result_seconds(folder, board))
    feed = player.play(feed, speed_up)
    for complaint in player.complaints:
        findings.wrong_value(complaint)
    if not len(feed):
        return
    expected = packets(when_ready(folder, board.board), feed)
    _run_until(board, expected.size, _result_seconds(folder, board))
    judge(board, expected, findings, lag=player.lag)
    count = len(expected) % (1 << COUNT_BITS)
    status = int(expected[-1, -1]) & ~(-1 << COUNT_SHIFT) | count << COUNT_SHIFT
    status |= 1 << DECIDED_BIT | 1 << RUNNING_BIT
    if (came := player.status()) not in (None, status):
        findings.wrong_value(f"the status word at the input: expected {status:#x}, got {came:#x}")


def judge(
    board: SimulatedBoard, expected: Array, findings: Findings, since: float = 0, lag: float = 0
) -> None:
    """Hold the core's results and the pins, from ``since`` seconds on, to ``expected``.

    The input may keep a verdict from the pins for ``lag`` seconds.
    """
    for rule in dict.fromkeys(" ".join(words) for words in board.events["!"]):
        findings.wrong_value(rule)
    words = _events(board, "word", since)
    pins = _events(board, "pins", since)
    length = expected.shape[1]
    if len(words) < expected.size:
        findings.wrong_value(f"expected {len(expected)} results, got {len(words) // length}")
    lag += _pin_seconds(board)
    wanted_changes = []
    state = None
    for sample, packet in enumerate(expected[: len(words) // length]):
        came = words[sample * length :][:length]
        if [values[0] for values, _ in came] != list(map(str, packet)):
            got = ", ".join(values[0] for values, _ in came)
            findings.wrong_value(f"sample {sample}: expected {packet.tolist()}, got [{got}]")
        alarm = int(packet[-1] >> ALARM_BIT & 1)
        if alarm != state:
            state = alarm
            wanted_changes.append((sample, state, came[-1][1]))
    _judge_pins(board, pins, wanted_changes, lag, findings)


def _judge_pins(
    board: SimulatedBoard,
    pins: list[tuple[list[str], float]],
    wanted: list[tuple[int, int, float]],
    lag: float,
    findings: Findings,
) -> None:
    """The pins show a fault until the first verdict, and then change only with the alarm."""
    if board.board.pins.alarm is None:
        return
    settled = list({time: values for values, time in pins}.items())
    changes = [(time, alarm == "1") for time, (alarm, fault) in settled if fault != "1"]
    changes = [change for change in changes if change[0] > 0]
    if board.board.pins.fault is None:
        wanted = wanted[not wanted[0][1] :] if wanted else []
    elif wanted and any(fault == "1" and time > wanted[0][2] for time, (_, fault) in settled):
        findings.wrong_value("expected no fault after the first verdict")
    elif len(changes) > len(wanted):
        findings.wrong_value(f"expected {len(wanted)} changes of the pins, got {len(changes)}")
    for index, (sample, alarm, due) in enumerate(wanted):
        time, came = changes[index] if index < len(changes) else (np.inf, None)
        if came != alarm or not due <= time <= due + lag:
            findings.wrong_value(f"sample {sample}: expected the alarm pin to go to {alarm}")


def _result_seconds(folder: Folder, board: SimulatedBoard) -> float:
    timing = folder.manifest.timing
    return 2e-3 + (timing.fill + 2 * timing.cycles_per_result + timing.latency) / board.core_hz


def _run_until(board: SimulatedBoard, words: int, patience: float) -> None:
    """Until so many result words have come and reached the pins, or none has for ``patience``."""
    came = -1
    overdue = 0.0
    while (now := len(board.events["word"])) < words and (now > came or board.seconds < overdue):
        if now > came:
            came = now
            overdue = board.seconds + patience
        board.wait(1e-4)
    board.wait(2 * _pin_seconds(board))


def _pin_seconds(board: SimulatedBoard) -> float:
    return PIN_CLOCKS * (1 / board.core_hz + 1e-6 / board.board.crystal_mhz)


def _events(board: SimulatedBoard, kind: str, since: float) -> list[tuple[list[str], float]]:
    """The values and the time in seconds of each line of this ``kind``, from ``since`` on."""
    timed = [(values[:-1], int(values[-1]) / PICOSECONDS) for values in board.events[kind]]
    return [(values, time) for values, time in timed if time >= since]
