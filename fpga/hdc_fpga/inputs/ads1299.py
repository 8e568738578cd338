"""``--input ads1299``: the board reads a daisy chain of converters made for EEG."""

import logging
from enum import IntEnum, auto
from pathlib import Path

import numpy as np

from hdc_gen import export
from hdc_gen.folder import Folder
from hdc_gen.stimulus import Feed, signal_feed, unbroken
from hdc_hdl.assemble import takes_samples
from hdc_hdl.config import Config
from hdc_hdl.inputs.ads1299 import source as hardware
from hdc_hdl.inputs.ads1299.commands import POWER_UP_SECONDS, SETTLING_PERIODS
from hdc_reference.channel_faults import ChannelFault, FaultRule
from hdc_reference.converter import CHANNELS, Converters, volts_of
from hdc_reference.electrodes import electrode_voltages, seeded_signal
from hdc_reference.errors import CheckError, InputError
from hdc_reference.model import Model
from hdc_reference.montage import COMPUTED_REFERENCES, channel_key
from hdc_reference.samples import Array
from hdc_reference.training.droop import feels_droop

from .base import FIRST_COMMAND, HURRY, PICOSECONDS, Input, Player

logger = logging.getLogger(__name__)

MASTER_HZ = 2.048e6
"""The converter's clock, of which its rates are whole fractions."""

READ_WITHIN = 0.9
"""The share of a sample period in which a frame should be read and passed on."""

_WAYS_OUT = {
    ChannelFault.RAILED: "mend the electrode, or train without that channel",
    ChannelFault.FLAT: "mend the electrode, or train without that channel",
    ChannelFault.CLIPPED: "train with --high-pass 0.5, which takes out an electrode's offset",
}


def converters_of(model: Model, config: Config) -> Converters:
    return Converters.for_model(model, config.common_reference)


class Command(IntEnum):
    """What ads1299.v can be told."""

    CONNECT = FIRST_COMMAND
    SET_POWERED = auto()
    AWAIT_FRAME = auto()
    DIP = auto()


class Chain(Player):
    """The simulated converters, and the electrodes on them."""

    far_end = Path(__file__).with_suffix(".v")
    free_running = True

    @classmethod
    def defines(cls, folder: Folder) -> dict[str, object]:
        converters = converters_of(folder.model, folder.manifest.config)
        return {"CONVERTERS": converters.count, "COMMON_REFERENCE": int(converters.montage.common)}

    @property
    def converters(self) -> Converters:
        return converters_of(self.folder.model, self.folder.manifest.config)

    def start(self, feed: Feed) -> None:
        self.connect(self._voltages(feed))
        self._await_start()
        self.board.wait((SETTLING_PERIODS + 1) / self.folder.model.signal.rate)

    def play(self, feed: Feed, speed_up: float | None) -> Feed:
        """A channel that the board finds faulty ends the run, as no verdict can follow."""
        board = self.board
        model = self.folder.model
        converters = self.converters
        voltages = self._voltages(feed)
        codes = converters.codes(voltages)
        faults = FaultRule(converters).of_channels(codes)
        broken = np.flatnonzero(faults.any(axis=0))
        self.connect(voltages, speed_up or 1)
        self._await_start()
        instants = broken[0] + 2 if len(broken) else codes.shape[1] - 1
        end = board.seconds + (instants + SETTLING_PERIODS) / model.signal.rate / (speed_up or 1)
        while (left := end - board.seconds) > 1e-5:
            logger.info("playing the signal into the converters: %.1f s to simulate", left)
            board.wait(min(left, 0.1))
        if len(broken):
            self._complain_of(faults[:, broken[0]], broken[0] / model.signal.rate)
            return feed.head(0)
        converted = signal_feed(model, converters.counts(codes), self.folder.manifest.config)
        if feed.windows is not None:
            _note_changes(model, feed, converted)
        return converted

    def _voltages(self, feed: Feed) -> Array:
        """At the converters' inputs, for the user's own unclipped signal or else a seeded one."""
        converters = self.converters
        if feed.windows is None:
            signal = seeded_signal(converters, len(feed))
        else:
            signal = unbroken(converters.sampling, feed.windows)
        return electrode_voltages(converters, signal)

    def _await_start(self) -> None:
        logger.info("starting the converters")
        overdue = self.board.seconds + 0.1 + 1.5 * POWER_UP_SECONDS / self.board.hurry
        while not self.board.events["begin"] and self.board.seconds < overdue:
            self.board.wait(1e-4)

    def _complain_of(self, faults: Array, seconds: float) -> None:
        names = self.converters.names
        kinds = {names[at]: ChannelFault(faults[at]) for at in np.flatnonzero(faults)}
        listed = ", ".join(f"{name} is {kind.name.lower()}" for name, kind in kinds.items())
        shown = self.board.events["pins"][-1][1] != "0"
        self.complaints.append(
            f"{seconds:.3g} s into the data {listed}, so the board "
            f"{'shows a fault and gives no verdict' if shown else 'should show a fault'}; "
            f"{_WAYS_OUT[max(kinds.values())]}"
        )

    def connect(self, voltages: Array, speed_up: float = 1) -> None:
        """Have them convert ``voltages`` over and over, whenever the board starts them.

        Those are inputs x time, in the model's units. With a ``speed_up`` they sample so many
        times as often, which skips time in which a board only waits. Every other time, on the
        board and in their serial ports, stays as it is.
        """
        converters = self.converters
        volts = np.zeros((converters.count * CHANNELS, voltages.shape[1]))
        # In whole codes, so that both ends round alike, but not clipped.
        steps = np.rint(voltages * converters.volts / converters.code_volts)
        volts[: len(voltages)] = steps * converters.code_volts
        for number, part in enumerate(np.split(volts, converters.count)):
            np.savetxt(self.board.work / f"volts{number}.txt", part.T, "%.12g")
        self.board.tell(Command.CONNECT, round(PICOSECONDS / MASTER_HZ / speed_up))

    def run_into_a_frame(self, seconds: float) -> None:
        """Run until the next frame has been ready for so many ``seconds``."""
        self.board.tell(Command.AWAIT_FRAME, 0)
        self.board.wait(seconds)

    def unplug(self, *numbers: int) -> None:
        """Cut these converters off, power and all, and plug in the others."""
        self.board.tell(Command.SET_POWERED, ~sum(1 << number for number in numbers))

    def dip(self, number: int) -> None:
        """A dip in its supply puts this converter back to its defaults, and it goes on."""
        self.board.tell(Command.DIP, 1 << number)


def _note_changes(model: Model, recorded: Feed, converted: Feed) -> None:
    """Say if the converters change answers: a board may match the reference, and yet be useless."""
    before = model.search(recorded.symbols).labels
    changed = np.count_nonzero(before != model.search(converted.symbols).labels)
    if changed:
        logger.warning(
            "through the converter, with its offset and its sinc3 response, %d of %d windows get "
            "another class than `predict` gives them",
            *(changed, len(before)),
        )


class Ads1299(Input):
    pins = ("adc_cs_n", "adc_sclk", "adc_din", "adc_dout", "adc_drdy_n", "adc_reset_n")
    optional_pins = ("adc_start",)
    options = ("common_reference",)
    default_clock = "lowest"
    any_clock = True
    wide_samples = True
    player = Chain

    @property
    def converters(self) -> Converters:
        return converters_of(self.model, self.config)

    def source(self) -> hardware.Ads1299:
        hurry = HURRY if self.hurried else 1
        tolerance = self.board.clock_tolerance
        return hardware.Ads1299(self.converters, self.clock_hz, tolerance, hurry)

    def real_time_factor(self) -> float:
        return 1 / self.load(0)

    def load(self, handing_over: float) -> float:
        """A frame must have gone to the core before the next one comes."""
        reading = self.source().frame_seconds * self.model.signal.rate
        tolerance = self.board.clock_tolerance
        return (handing_over + reading) / (READ_WITHIN * (1 - tolerance) / (1 + tolerance))

    def check_model(self) -> None:
        model = self.model
        if not takes_samples(model, self.config):
            way = "leave out --host-features" if model.front_end.hardware else "use --input spi"
            way = "add --raw-clips" if model.settings.subwindow else way
            raise InputError(f"--input ads1299 needs a core that takes a signal's samples; {way}")

    def check_rate(self) -> None:
        sampling = self.model.signal
        if (factor := self.real_time_factor()) < 1.05:
            raise CheckError(
                f"--input ads1299 cannot read {sampling.channels} channels at {sampling.rate:g} Hz "
                f"with time to spare ({factor:.2f} times real time); train with a lower "
                "--resample or fewer channels, or use --input spi"
            )

    def notes(self) -> list[str]:
        notes = []
        converters = self.converters
        unit = self.model.about.unit
        if volts_of(unit) is None:
            said = f"the unit {unit!r} is no voltage" if unit else "the training data names no unit"
            notes.append(f"{said}; the converter's samples are scaled as if it were microvolts")
        if not converters.removes_offset:
            notes.append(
                "this model has no high-pass filter, so it will not work on real electrodes: their "
                "offsets of 10 to 100 mV drown a signal of 0.05 mV; train it again with "
                "--high-pass 0.5 --notch 50 --low-pass 30 (--notch 60 where that is the mains)"
            )
        if feels_droop(self.model.front_end):
            notes.append(
                "the converter weakens high frequencies, which these features weigh most; train "
                "with --low-pass 30, so that they are the same as in training"
            )
        references = {channel_key(second or "") for _, second in converters.montage.inputs}
        if computed := references & {*COMPUTED_REFERENCES}:
            notes.append(
                f"the channels are against a computed reference ({min(computed).upper()}), which "
                "the board does not compute; train on differences, as with --pick FP1-F7"
            )
        return notes

    def data_sheet(self) -> str:
        context = {"converters": self.converters, "per_converter": CHANNELS}
        return export.render("electrodes.md", context)
