"""What every ``--input`` says of itself, and how it plays a signal into a simulated board."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Protocol

from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed
from hdc_hdl.assemble import input_words, takes_samples
from hdc_hdl.config import Config
from hdc_hdl.inputs.source import Source
from hdc_reference.model import Model

from ..boards import Board

PICOSECONDS = 1e12
"""In a second. A simulated board counts time in them."""

HURRY = 100
"""In a hurried simulation, both ends of an input power up so many times as fast."""

FIRST_COMMAND = 16
"""The commands of an input's far end are numbered from here on."""


class Simulation(Protocol):
    """A simulated board, as a :class:`Player` needs it."""

    board: Board
    work: Path
    seconds: float
    hurry: int

    @property
    def events(self) -> Mapping[str, list[list[str]]]:
        """The words of each line that the simulation printed, under the line's first word."""

    def tell(self, command: int, value: int) -> None:
        """Queue a command. Its effects are known after the next ``wait``."""

    def wait(self, seconds: float) -> None:
        """Let so much simulated time pass."""


class Player(ABC):
    """Plays data into the pins of a simulated board, by commands to the input's *far end*.

    The far end is a Verilog model of what is wired to those pins. It is the module
    ``harness__far_end``, with a port for each pin and a task ``perform(command, value)``. It prints
    a line that begins with ``!`` whenever the board breaks one of its rules.

    Attributes:
        far_end: The file that holds the module.
        free_running: The far end runs by its own clock. It is slow to start, and goes on after the
            data has ended.
        patience: The longest that the core takes for a result, in seconds.
        complaints: What the board has done wrong so far, as seen from the far end.
    """

    far_end: ClassVar[Path]
    free_running: ClassVar[bool] = False

    def __init__(self, board: Simulation, folder: Folder, patience: float) -> None:
        self.board = board
        self.folder = folder
        self.patience = patience
        self.complaints: list[str] = []

    @classmethod
    def defines(cls, folder: Folder) -> dict[str, object]:
        """The Verilog macros that the far end needs."""
        return {}

    @property
    def lag(self) -> float:
        """For how many seconds the input may keep a verdict from the alarm pin."""
        return 0

    def start(self, feed: Feed) -> None:
        """Have a far end that is ``free_running`` play ``feed`` at its true rate, from now on."""
        return

    @abstractmethod
    def play(self, feed: Feed, speed_up: float | None) -> Feed:
        """Play all of ``feed``, and give it as the core should have got it.

        What it gives is empty if the ``complaints`` say why no result can come.
        A signal may come up to ``speed_up`` times as fast as it was sampled. With ``None`` it comes
        at its true rate.
        """

    def status(self) -> int | None:
        """The board's status word, if the far end can read it."""
        return None


class Input(ABC):
    """Where a board's samples come from: one choice of ``--input``.

    Its source runs at ``clock_hz``, by default the crystal's. A ``hurried`` one, which is only for
    simulation, divides its waits for the far end to power up by ``HURRY``.

    Attributes:
        pins: The ports that it needs, as a board file names them. Its ``source`` has the same.
        optional_pins: Those that it uses only if the board has them.
        options: The options of inputs that it reads.
        any_clock: Its source can run on a slow clock, not only on the crystal's.
        wide_samples: It gives a core with filters every bit that those can take.
        default_clock: What ``build --clock`` is unless given.
        player: Drives its pins in simulation. The serial link has no need of one.
        too_slow: What to do if it cannot carry the signal's rate.
    """

    pins: ClassVar[tuple[str, ...]] = ()
    optional_pins: ClassVar[tuple[str, ...]] = ()
    options: ClassVar[tuple[str, ...]] = ()
    any_clock: ClassVar[bool] = False
    wide_samples: ClassVar[bool] = False
    default_clock: ClassVar[str] = "highest"
    player: ClassVar[type[Player] | None] = None
    too_slow: ClassVar[str] = "lower the rate or the channels"

    def __init__(
        self,
        model: Model,
        config: Config,
        board: Board,
        clock_hz: float | None = None,
        hurried: bool = False,
    ) -> None:
        self.clock_hz = clock_hz or board.crystal_mhz * 1e6
        self.hurried = hurried
        self.model = model
        self.config = config
        self.board = board

    @classmethod
    def pins_on(cls, board: Board) -> list[str]:
        """The ports that it uses on ``board``."""
        return [port for port in (*cls.pins, *cls.optional_pins) if getattr(board.pins, port)]

    @abstractmethod
    def source(self) -> Source | None:
        """New hardware for behind its pins; ``None`` where the link brings the samples."""

    @abstractmethod
    def real_time_factor(self) -> float:
        """How many times the rate of the model's signal it can carry."""

    def load(self, handing_over: float) -> float:
        """The share of its time that it is busy, if the core takes that share to accept words."""
        return handing_over

    @property
    def pin_clock_hz(self) -> float:
        """The fastest clock that comes in on one of its pins, and that the build has to meet."""
        return 0

    def check_model(self) -> None:
        """Refuse a model that it cannot serve on any board."""
        return

    def check_rate(self) -> None:
        """Refuse a signal that is too fast for it on this board, if that is worse than slow."""
        return

    def notes(self) -> list[str]:
        """What the user should know before building it."""
        return []

    def data_sheet(self) -> str:
        """What it adds to the design's data sheet, as Markdown."""
        return ""

    @property
    def words_a_second(self) -> float:
        """The core's input words in a second of the model's signal."""
        sampling = self.model.signal
        if takes_samples(self.model, self.config):
            return sampling.channels * sampling.rate * self.config.sample_words(sampling)
        _, words = input_words(self.model, self.config)
        return words * sampling.rate / sampling.step
