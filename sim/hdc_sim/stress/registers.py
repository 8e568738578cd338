"""The trials of a design behind a processor's bus, as steps of its script."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hdc_gen import corners
from hdc_gen.bus.script import ALL, FAULTS, IDLE, IRQ_PIN, Script, Step, samples_of
from hdc_hdl.bus.register_map import (
    DATA_BITS,
    LAST,
    READ_ONLY,
    VALID,
    WINDOW_BITS,
    WRITE_ONLY,
    Register,
    Status,
)
from hdc_hdl.signatures import ADDRESS_BITS, ALARM_BIT, WORD_BITS
from hdc_reference.samples import Array

from ..promises import Promise
from ..run import Run
from .cores import CoreSubject

FLAGS = (1 << len(Status)) - 1
NOWHERE = (1 << WINDOW_BITS) - 4
"""An offset outside the registers."""


def _above_top(subject: CoreSubject, thorough: bool) -> Run:
    """Such levels show whether each bit of an input word reaches the core."""
    run = subject.breakable(0, 24 if thorough else 2)
    words = run.lines % (1 << WORD_BITS)
    top = subject.model.encoder.alphabet - 1
    [higher] = corners.above_top([words], top, subject.manifest.config.pack, subject.rng)
    return replace(run, lines=run.lines - words + higher.astype(np.uint64))


class RegisterTrials:
    """Adds steps to ``script`` that leave the model of ``subject`` as it is.

    ``addresses`` are all those of the model. Unless ``thorough``, long lists are sampled.
    """

    def __init__(
        self, script: Script, subject: CoreSubject, addresses: Array, thorough: bool
    ) -> None:
        self.script = script
        self.add = script.add
        self.rng = subject.rng
        self.period = subject.period + subject.timing.latency
        self.addresses = addresses
        self.thorough = thorough
        self.run = subject.breakable(0, 2)
        self.levels = None if subject.manifest.takes_samples else _above_top(subject, thorough)
        self.sample = samples_of(self.run.lines)[0]
        self.packet: list[int] = self.run.packets[0].tolist()
        self.words = subject.some_words(8 if thorough else 3)
        self.marks_loaded = subject.marks_loaded
        # Writing this word again changes nothing, and leaves the model marked as loaded.
        self.harmless = (self.marks_loaded or self.words)[0]

    def __iter__(self) -> Iterator[tuple[str, Promise, Callable[[], None]]]:
        # The others begin by writing RESET, so that is tried first.
        yield "after writing RESET", Promise.RESTART, self._restart_drops
        yield "with the model's registers", Promise.REGISTERS, self._model
        if self.levels is not None:
            yield "with levels above the top", Promise.CLAMP, partial(self._classify, self.levels)
        yield "with each interrupt", Promise.INTERRUPT, self._interrupts
        yield "outside the registers", Promise.STRAY, self._stray_registers
        yield "outside the model", Promise.STRAY, self._stray_addresses
        yield "with refused writes", Promise.REFUSED, self._refusals
        yield "after writing RESET over faults", Promise.RESTART, self._restarts
        yield "with the model's registers while a result waits", Promise.GRANT, self._waiting
        yield "after a reset", Promise.RESET, self._resets

    def _status(self, flags: int, mask: int = ALL) -> None:
        self.add(Step.READ, Register.STATUS, flags, mask)

    def _classify(self, run: Run | None = None) -> None:
        """From a reset on, so that an alarm and a signal's windows are as expected."""
        run = run or self.run
        self.script.classify(self.script.name, run.lines, run.packets)

    def _result_waits(self) -> None:
        self.script.send(self.sample)
        self.script.wait_for(Status.RESULT_READY)

    def _skip_to_verdict(self) -> None:
        self.add(Step.POLL, Register.VERDICT, VALID | LAST | self.packet[-1])

    def _read_back(self) -> None:
        self.script.access_model(self.script.name, self.words, write=False)

    def _set_both_faults(self) -> None:
        self.add(Step.WRITE, NOWHERE, ALL)
        self.add(Step.WRITE, Register.INPUT, 0, 1)
        self._status(FAULTS, FAULTS)

    def _model(self) -> None:
        for register in (Register.RESULT, Register.VERDICT):
            self.add(Step.READ, register, 0)
        for bit in range(ADDRESS_BITS):
            self.add(Step.WRITE, Register.MODEL_ADDRESS, 1 << bit)
            self.add(Step.READ, Register.MODEL_ADDRESS, 1 << bit)
        # An idle core is quick enough for accesses that follow each other with no polling.
        for address, value in (*self.words, *self.marks_loaded):
            for noise in self.rng.integers(1 << 16, size=2).tolist():
                self.add(Step.WRITE, Register.MODEL_ADDRESS, address)
                self.add(Step.WRITE, Register.MODEL_DATA, noise << 16 | value)
            self.script.wait_for(Status.MODEL_READY)
            self.add(Step.READ, Register.MODEL_ADDRESS, address + 1)
        for address, value in self.words:
            self.add(Step.WRITE, Register.MODEL_ADDRESS, address)
            self.add(Step.POLL, Register.MODEL_DATA, VALID | value)
            self.add(Step.READ, Register.MODEL_ADDRESS, address + 1)
        self._status(IDLE)
        self._result_waits()
        self._skip_to_verdict()
        self._status(IDLE | self._alarm)

    @property
    def _alarm(self) -> int:
        return Status.ALARM * (self.packet[-1] >> ALARM_BIT & 1)

    def _each_interrupt(self, flags: int, known: int = FLAGS) -> None:
        for flag in Status(known):
            self.add(Step.WRITE, Register.IRQ_ENABLE, flag)
            self.add(Step.READ, Register.IRQ_ENABLE, flag)
            self.add(Step.PINS, 0, IRQ_PIN * bool(flags & flag), IRQ_PIN)
        self._status(flags & known, known)

    def _interrupts(self) -> None:
        """With each flag clear, and with each set."""
        self._each_interrupt(IDLE)
        self._result_waits()
        self.script.access_model(self.script.name, [self.harmless], write=True, waits=False)
        self.add(Step.WRITE, Register.IRQ_ENABLE, Status.REFUSED)
        self.add(Step.FLOOD, Register.INPUT_LAST, 1)
        self.add(Step.WRITE, NOWHERE, 0)
        self._each_interrupt(
            Status.RESULT_READY | FAULTS, FLAGS & ~Status.ALARM & ~Status.INPUT_READY
        )
        self.add(Step.WRITE, Register.RESET, 1)
        self.add(Step.WRITE, Register.STATUS, FAULTS)

    def _expect_stray(self) -> None:
        self.script.wait_for(Status.MODEL_READY)
        self._status(IDLE | Status.STRAY)
        self.add(Step.WRITE, Register.STATUS, Status.STRAY)

    def _stray_registers(self) -> None:
        # Each would be a register if the decoder overlooked one bit.
        near = {each ^ 1 << bit for each in Register for bit in range(2, WINDOW_BITS)}
        offsets = self.rng.permutation(sorted(near - set(Register))).tolist()
        for offset in offsets[: None if self.thorough else 6]:
            self.script.note(f"{self.script.name}: offset {offset:#x}")
            for kind, value in ((Step.WRITE, ALL), (Step.READ, 0)):
                self.add(kind, offset, value)
                self._expect_stray()
        self.script.note(self.script.name)
        for register in WRITE_ONLY:
            self.add(Step.READ, register, 0)
            self._expect_stray()
        for offset, lanes in (*((each, ALL) for each in READ_ONLY), (NOWHERE, 3)):
            self.add(Step.WRITE, offset, ALL, lanes)
            self._expect_stray()
        self.add(Step.READ, Register.IRQ_ENABLE, Status.RESULT_READY)
        self._status(IDLE)
        self._classify()

    def _stray_addresses(self) -> None:
        flips = [address ^ 1 << bit for address, _ in self.words[:2] for bit in range(DATA_BITS)]
        edges = np.setdiff1d(
            [self.addresses + 1, np.maximum(self.addresses - 1, 0)], self.addresses
        )
        outside = [
            *edges[:4],
            *edges[-4:],
            *self.rng.permutation(np.setdiff1d(flips, self.addresses)),
        ]
        for address in map(int, outside[: None if self.thorough else 12]):
            self.script.note(f"{self.script.name}: address {address}")
            self.add(Step.WRITE, Register.MODEL_ADDRESS, address)
            self.add(Step.WRITE, Register.MODEL_DATA, 0xA5A4)
            self._expect_stray()
            self.add(Step.POLL, Register.MODEL_DATA, VALID)
            self._expect_stray()
            if not address >> ADDRESS_BITS:
                self.add(Step.READ, Register.MODEL_ADDRESS, address)
        self._read_back()

    def _refusals(self) -> None:
        address, value = self.harmless
        self.add(Step.WRITE, Register.MODEL_ADDRESS, address)
        registers = (Register.INPUT, Register.IRQ_ENABLE, Register.MODEL_DATA, Register.RESET)
        for lane, register in enumerate(registers):
            self.add(Step.WRITE, register, ALL, 0xF ^ 1 << lane)
            self._status(IDLE | Status.REFUSED)
            self.add(Step.WRITE, Register.STATUS, Status.REFUSED)
            self._status(IDLE)
        self.add(Step.READ, Register.IRQ_ENABLE, Status.RESULT_READY)
        self._set_both_faults()
        for register in (Register.INPUT, Register.INPUT_LAST, Register.MODEL_DATA):
            self.add(Step.WRITE, register, ~value & 0x7FFF)
        self.add(Step.WRITE, Register.MODEL_ADDRESS, address ^ 1)
        self.add(Step.READ, Register.MODEL_ADDRESS, address)
        # Only a 1 in a flag's own place clears it.
        self.add(Step.WRITE, Register.STATUS, ALL & ~int(FAULTS))
        self.add(Step.WRITE, Register.STATUS, ALL, 7)
        self.add(Step.WRITE, Register.IRQ_ENABLE, ALL)
        self.add(Step.READ, Register.IRQ_ENABLE, FLAGS)
        self.add(Step.WRITE, Register.IRQ_ENABLE, Status.RESULT_READY)
        for cleared in (Status.STRAY, Status.REFUSED):
            self._status(IDLE | FAULTS)
            self.add(Step.WRITE, Register.STATUS, cleared)
            self._status(IDLE | FAULTS ^ cleared)
            self._set_both_faults()
        self.add(Step.WRITE, Register.STATUS, FAULTS)
        self.add(Step.POLL, Register.MODEL_DATA, VALID | value)
        self._classify()

    def _waiting(self) -> None:
        """A request stays in its register until the results have been taken."""
        address, value = self.harmless
        self._result_waits()
        self.script.access_model(self.script.name, [self.harmless], write=True, waits=False)
        self._status(Status.RESULT_READY, Status.RESULT_READY | Status.MODEL_READY | FAULTS)
        for register in (Register.MODEL_ADDRESS, Register.MODEL_DATA):
            self.add(Step.WRITE, register, ~value & 0xFFFF)
            self._status(Status.REFUSED, FAULTS)
            self.add(Step.WRITE, Register.STATUS, Status.REFUSED)
        self.add(Step.READ, Register.MODEL_DATA, 0)
        self._skip_to_verdict()
        self.script.wait_for(Status.MODEL_READY)
        self.add(Step.READ, Register.MODEL_ADDRESS, address + 1)
        # A word that was fetched is given later, unless a new address or a write came first.
        for then in (None, Register.MODEL_ADDRESS, Register.MODEL_DATA):
            self.script.restart(self.script.name)
            self._result_waits()
            self.add(Step.WRITE, Register.MODEL_ADDRESS, address)
            self.add(Step.READ, Register.MODEL_DATA, 0)
            self._skip_to_verdict()
            self.script.wait_for(Status.MODEL_READY)
            if then is None:
                self.add(Step.POLL, Register.MODEL_DATA, VALID | value)
            elif then is Register.MODEL_DATA:
                self.add(Step.WRITE, Register.MODEL_DATA, value)
            self._read_back()

    def _restart_drops(self) -> None:
        self._result_waits()
        self.add(Step.WRITE, Register.RESET, 1)
        self.add(Step.READ, Register.IRQ_ENABLE, Status.RESULT_READY)
        self._status(IDLE)

    def _restarts(self) -> None:
        self._result_waits()
        self._set_both_faults()
        self.add(Step.WRITE, Register.RESET, ALL ^ 1)
        self.add(Step.WAIT, 0, 2)
        self._status(Status.RESULT_READY | FAULTS, Status.RESULT_READY | FAULTS)
        self.add(Step.WRITE, Register.RESET, 1)
        self.add(Step.READ, Register.IRQ_ENABLE, Status.RESULT_READY)
        self._status(IDLE | Status.STRAY)
        self.add(Step.WRITE, Register.STATUS, Status.STRAY)
        self.script.reload()
        # With too much input, the loss must show, and spare the first sample.
        self.add(Step.WRITE, Register.IRQ_ENABLE, Status.REFUSED)
        self.script.send(self.sample)
        self.add(Step.FLOOD, Register.INPUT_LAST, 1)
        self._status(Status.REFUSED, FAULTS)
        for distance in self.packet[:-1]:
            self.add(Step.POLL, Register.RESULT, VALID | distance)
        for _ in range(4 if self.thorough else 0):
            self.script.restart(self.script.name)
            self.script.send(self.sample)
            self.add(Step.WAIT, 0, int(self.rng.integers(self.period)))
        self.script.restart(self.script.name)
        self._classify()

    def _resets(self) -> None:
        """With every register in use, and on each clock of an access."""
        for clocks in range(12) if self.thorough else (3,):
            self.add(Step.WRITE, Register.MODEL_ADDRESS, self.words[clocks % len(self.words)][0])
            self.add(Step.WRITE, Register.IRQ_ENABLE, ALL)
            if clocks % 3 == 0:
                self._result_waits()
                self.add(Step.READ, Register.MODEL_DATA, 0)
            if clocks % 6 == 0:
                self.add(Step.WRITE, Register.IRQ_ENABLE, Status.REFUSED)
                self.add(Step.FLOOD, Register.INPUT_LAST, 1)
            self._set_both_faults()
            self.add(Step.RESET, Register.MODEL_DATA, clocks)
            self.add(Step.PINS, 0, 0)
            self._status(IDLE)
            for register in (Register.IRQ_ENABLE, Register.MODEL_ADDRESS):
                self.add(Step.READ, register, 0)
            self.script.reload()
        self.add(Step.WRITE, Register.IRQ_ENABLE, Status.RESULT_READY)
        self._read_back()
        self._classify()
