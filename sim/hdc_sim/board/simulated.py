"""A simulated board, with the interface of a serial port."""

import math
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass, replace
from enum import IntEnum
from pathlib import Path

from hdc_fpga.boards import Board, Choice, board_of
from hdc_fpga.clocking import Clock, as_built
from hdc_fpga.inputs import INPUTS, alone
from hdc_fpga.inputs.base import HURRY, PICOSECONDS
from hdc_fpga.link.channel import Pace
from hdc_fpga.link.design import clocks_for_a_result
from hdc_fpga.link.image import Store
from hdc_fpga.link.remote import WORD_CLOCKS
from hdc_fpga.top import TOP, board_verilog, ports_of
from hdc_gen.folder import Folder
from hdc_hdl.link.protocol import REPLY_BYTES, REQUEST_BYTES
from hdc_reference.errors import CheckError

from . import flash
from .program import compile_board

CORE_HZ = 31e6
"""The core's clock here. In no simple ratio to a crystal's, it meets that in every phase."""

LOADING_CLOCKS = 100
"""Clocks of the core within which a byte from the flash is read and written."""

PACE = Pace(latency=2e-4, clock_hz=CORE_HZ)
"""In simulated time."""

WIRED = (
    "crystal",
    "rx",
    "tx",
    "passed_led",
    "alarm_led",
    "alarm",
    "flash_cs_n",
    "flash_clk",
    "flash_copi",
    "flash_cipo",
    "fault",
)
"""The ports that the harness has a signal for, beside those of the input."""


class Command(IntEnum):
    """What harness.v can be told."""

    SEND = 0
    EXPECT = 1
    WAIT = 2
    SET_BIT_TIME = 3
    SET_CORE_HALF_PERIOD = 4
    SET_LOCK = 5


@dataclass(frozen=True)
class Lights:
    """Which LEDs are lit, and whether the alarm pin is high.

    ``None`` is one that the board lacks, or a lone LED, which blinks too slowly to simulate.
    """

    passed_led: bool | None
    alarm_led: bool | None
    alarm: bool | None

    def show(self, wanted: "Lights") -> bool:
        """Whether all that can be seen is as ``wanted``."""
        pairs = zip(astuple(self), astuple(wanted), strict=True)
        return all(seen in (None, value) for seen, value in pairs)


class SimulatedBoard:
    """A board in a simulator, with the ``read`` and ``write`` of a serial port.

    Time passes only in ``write``, ``read`` and ``wait``. ``seconds`` is the simulated time so far,
    and ``timeout`` is in simulated seconds too. The board starts with its PLL unlocked.
    ``events`` has the words of each other line that the harness printed, under the line's first.
    """

    def __init__(
        self,
        process: "subprocess.Popen[str]",
        board: Board,
        work: Path,
        folder: Folder,
        clock: Clock,
        hurry: int,
    ) -> None:
        self.hurry = hurry
        self.process = process
        self.board = board
        self.work = work
        self.events: defaultdict[str, list[list[str]]] = defaultdict(list)
        self.timeout: float | None = 0
        self.lights = Lights(False, False, False)
        self.seconds = 0.0
        self.pending = bytearray()
        self.taken = 0
        self.set_baud(board.baud)
        self.core_hz = clock.mhz * 1e6
        if not clock.divider and not alone(folder.manifest.config):
            self.core_hz = CORE_HZ
        elif math.isinf(self.core_hz):
            self.core_hz = max(CORE_HZ, folder.manifest.config.clock_hz)
        self.set_core_clock(math.inf if clock.divider else self.core_hz)

    @property
    def pace(self) -> Pace:
        """How long a host has to wait for this board, in simulated time."""
        return replace(PACE, clock_hz=self.core_hz, baud=self.board.baud)

    def set_baud(self, baud: float) -> None:
        self.tell(Command.SET_BIT_TIME, round(PICOSECONDS / baud))

    def set_core_clock(self, hertz: float) -> None:
        self.tell(Command.SET_CORE_HALF_PERIOD, round(PICOSECONDS / hertz / 2))

    def set_lock(self, locked: bool) -> None:
        self.tell(Command.SET_LOCK, locked)

    def power_on(self, folder: Folder) -> None:
        """Lock the PLL, and run until the LEDs show the self-test's outcome or it is overdue."""
        self.set_lock(True)
        byte = 10 / self.board.baud
        overdue = self.seconds + patience(folder, 2, self.core_hz) + 1.25 * REPLY_BYTES * byte
        if store := Store.of(folder, self.board):
            overdue += 2 * store.size * (LOADING_CLOCKS / self.core_hz + byte / 50)
        while self.seconds < overdue and not (self.lights.passed_led or self.lights.alarm_led):
            self.wait(1e-4)
        self.wait(6 * byte)  # The LED lights a few bytes before the board listens.

    def write(self, data: bytes) -> None:
        for byte in data:
            self.tell(Command.SEND, byte)

    def read(self, size: int) -> bytes:
        if len(self.pending) < size:
            self._run(self.timeout or 0, self.taken + size)
        data = bytes(self.pending[:size])
        self.pending = self.pending[size:]
        self.taken += len(data)
        return data

    def wait(self, seconds: float) -> None:
        self._run(seconds, 2**31 - 1)

    def _run(self, seconds: float, until_received: int) -> None:
        assert self.process.stdin is not None and self.process.stdout is not None
        self.tell(Command.EXPECT, until_received)
        self.tell(Command.WAIT, min(round(seconds * self.board.baud), 2**31 - 1))
        with suppress(BrokenPipeError):
            self.process.stdin.flush()
        for line in self.process.stdout:
            kind, *values = line.split() or [""]
            if kind == "r":
                # An unknown bit (X) is as good as a wrong one.
                self.pending.append(sum(1 << n for n, b in enumerate(values[0][::-1]) if b == "1"))
            elif kind == ".":
                lit = "0" if self.board.leds_inverted else "1"
                leds = self.board.leds if len(self.board.leds) > 1 else []
                self.lights = Lights(
                    values[0] == lit if "passed_led" in leds else None,
                    values[1] == lit if "alarm_led" in leds else None,
                    values[2] == "1" if self.board.pins.alarm else None,
                )
                self.seconds = int(values[3]) / PICOSECONDS
                return
            else:
                self.events[kind].append(values)
        raise CheckError("the simulator of the board stopped")

    def tell(self, command: int, value: int) -> None:
        """Queue a command for the harness. Its effects are known after the next ``wait``."""
        assert self.process.stdin is not None
        with suppress(BrokenPipeError):
            self.process.stdin.write(f"{command:d} {value:d}\n")


def patience(folder: Folder, samples: int, core_hz: float = CORE_HZ) -> float:
    """An upper bound on the simulated seconds that the board takes for so many samples."""
    timing = folder.manifest.timing
    words = max(timing.fill, math.prod(folder.model.encoder.shape)) + folder.manifest.layout.slots
    clocks = samples * (clocks_for_a_result(folder) + WORD_CLOCKS * words)
    return (clocks + WORD_CLOCKS * REQUEST_BYTES) / core_hz


@contextmanager
def simulate(
    folder: Folder,
    board_name: Choice | None = None,
    simulator: str = "verilator",
    waves: Path | None = None,
    chip: Sequence[Path] = (),
    clocks: float = math.inf,
    slots: bytes | None = None,
    clock: Clock | None = None,
    hurried: bool = True,
) -> Iterator[SimulatedBoard]:
    """The design's board, not yet powered on. ``chip`` replaces the Verilog of the whole.

    ``clocks`` is a guess at the length of the run: a short one is not worth optimising for.
    ``slots`` is what the flash holds from the first slot on; by default, as after ``flash``.
    If ``hurried``, a converter powers up in a fraction of its true seconds, and the board knows.
    """
    board = board_of(folder, board_name)
    clock = clock or as_built(folder, board)
    kind = INPUTS[folder.manifest.config.input]
    input_pins = kind.pins_on(board)
    wired = [port for port in ports_of(folder, board) if port in (*WIRED, *input_pins)]
    defines: dict[str, object] = {
        "TOP": TOP,
        "PORTS": _connections(wired),
        "CRYSTAL_HALF_PERIOD": round(PICOSECONDS / board.crystal_mhz / 2e6),
    }
    hurry = HURRY if hurried else 1
    far_end = []
    if kind.player:
        far_end = [kind.player.far_end]
        defines |= {"INPUT_PINS": ",".join(input_pins), "INPUT_PORTS": _connections(input_pins)}
        defines |= kind.player.defines(folder) | {"HURRY": hurry}
    with tempfile.TemporaryDirectory(prefix="hdcgen-") as name:
        work = Path(name)
        if waves is not None:
            defines["WAVES"] = '"dump.vcd"'
        if store := Store.of(folder, board):
            contents = flash.as_flashed(store) if slots is None else slots
            defines |= flash.prepare(store, contents, work)
        if not chip:
            chip = (folder.verilog, work / "board.v")
            chip[1].write_text(board_verilog(folder, board, clock, hurried))
        stand_ins = work / "stand_ins.v"
        stand_ins.write_text(f"`timescale 1ps / 1ps\n{board.family.stand_ins}")
        command = compile_board([stand_ins, *far_end, *chip], defines, simulator, clocks, work)
        pipe = subprocess.PIPE
        # In a session of its own, so that an interrupt from the keyboard leaves the board running.
        process = subprocess.Popen(
            command, cwd=work, stdin=pipe, stdout=pipe, text=True, start_new_session=True
        )
        try:
            yield SimulatedBoard(process, board, work, folder, clock, hurry)
        finally:
            _stop(process)
            if waves is not None and (work / "dump.vcd").exists():
                shutil.move(work / "dump.vcd", waves.with_suffix(".vcd"))


def _connections(ports: Sequence[str]) -> str:
    return ",".join(f".{port}({port})" for port in ports)


def _stop(process: "subprocess.Popen[str]") -> None:
    """The end of its input ends the harness."""
    try:
        process.communicate(timeout=5)
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
