"""``--input spi``: a microcontroller sends the samples in frames."""

import logging
from enum import IntEnum, auto
from pathlib import Path

import numpy as np

from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed
from hdc_hdl.encoders import ENCODERS
from hdc_hdl.inputs import spi_target as spi
from hdc_hdl.signatures import WORD_BITS
from hdc_reference.samples import Array

from ..boards import Board
from .base import FIRST_COMMAND, PICOSECONDS, Input, Player, Simulation

logger = logging.getLogger(__name__)

STALLED_STEPS = 2
"""A controller that sends nothing for so many of the signal's steps has stalled."""


def sclk_hz(board: Board) -> float:
    """The fastest SCLK that the board takes."""
    return min(spi.MOST_SCLK_HZ, board.crystal_mhz * 1e6 * 2 / 3)


def _frame_seconds(board: Board) -> float:
    """The length of a full frame."""
    return (spi.MOST_WORDS + 1) * WORD_BITS / sclk_hz(board)


class Command(IntEnum):
    """What spi.v can be told."""

    SET_HALF_PERIOD = FIRST_COMMAND
    SEND = auto()
    END = auto()
    ANSWER = auto()


class Controller(Player):
    """A simulated SPI controller at the board's highest SCLK. It waits for room in the board."""

    far_end = Path(__file__).with_suffix(".v")

    def __init__(self, board: Simulation, folder: Folder, patience: float) -> None:
        super().__init__(board, folder, patience)
        self.sequence = 0
        board.tell(Command.SET_HALF_PERIOD, round(PICOSECONDS / sclk_hz(board.board) / 2))

    @property
    def lag(self) -> float:
        """A verdict waits for the end of a frame."""
        return _frame_seconds(self.board.board)

    def play(self, feed: Feed, speed_up: float | None) -> Feed:
        if speed_up is None:
            self._send_paced(feed)
            return feed
        for index, words in enumerate(feed.words):
            logger.info("sample %d of %d", index + 1, len(feed))
            self.send(words, restart=index == 0)
        return feed

    def _send_paced(self, feed: Feed) -> None:
        """Send each instant when it is due. The board must be ready for it by then."""
        board = self.board
        sampling = self.folder.model.signal
        began = board.seconds
        latest = 0.0
        length = sampling.channels * self.folder.manifest.config.sample_words(sampling)
        for index, words in enumerate(np.concatenate(feed.words).reshape(-1, length), 1):
            self.send(words, restart=index == 1)
            spare = began + index / sampling.rate - board.seconds
            latest = max(latest, -spare)
            board.wait(max(0, spare))
        if latest > 0:
            self.complaints.append(
                f"expected the board to keep up, but it fell {latest:.2g} s behind"
            )

    def send(self, words: Array, restart: bool = False) -> None:
        """The input words of a sample, in as many frames as they need."""
        for start in range(0, len(words), spi.MOST_WORDS):
            part = words[start : start + spi.MOST_WORDS]
            last = start + spi.MOST_WORDS >= len(words)
            self.frame([self.header(len(part), restart and not start, last), *part.tolist()])

    def status(self) -> int:
        """The status word, from a frame with no input words."""
        self.frame([self.header(0), 0])
        self.board.tell(Command.ANSWER, 0)
        self.board.wait(0)
        return int(self.board.events["answer"][-1][0])

    def header(self, count: int, restart: bool = False, last: bool = False) -> int:
        """That of the next frame."""
        self.sequence = (self.sequence + 1) % (1 << spi.SEQUENCE_BITS)
        flags = restart << spi.RESTART_BIT | last << spi.LAST_BIT
        return spi.MARK << spi.MARK_SHIFT | flags | self.sequence << spi.SEQUENCE_SHIFT | count

    def frame(self, words: list[int], final_bits: int = WORD_BITS) -> None:
        """A frame of just these ``words``, of the last of which only ``final_bits`` are sent."""
        for index, word in enumerate(words, 1):
            bits = final_bits if index == len(words) else WORD_BITS
            self.board.tell(Command.SEND, bits << WORD_BITS | word)
        self.board.tell(Command.END, round(self.patience * 1e6))
        self.board.wait(0)  # Or the harness's output could fill its pipe.


class Spi(Input):
    pins = ("spi_cs_n", "spi_sclk", "spi_copi", "spi_cipo", "spi_ready")
    player = Controller

    def source(self) -> spi.SpiTarget:
        stall = None
        if sampling := self.model.sampling:
            stall = STALLED_STEPS * sampling.step / sampling.rate * self.clock_hz
        return spi.SpiTarget(stall, ENCODERS[self.model.encoder.hardware].truncates)

    def real_time_factor(self) -> float:
        carried = spi.MOST_WORDS / (_frame_seconds(self.board) + spi.GAP_SECONDS)
        return carried / self.words_a_second

    @property
    def pin_clock_hz(self) -> float:
        return sclk_hz(self.board)
