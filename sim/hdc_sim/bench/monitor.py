"""The monitor, which watches a core's ports and drives none."""

from collections.abc import Coroutine, Iterator
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import FallingEdge, First, ReadOnly, Timer

from hdc_hdl.signatures import ALARM_BIT

from ..promises import Promise, Scenario
from .pins import POLLS, Pins
from .scoreboard import PacketScoreboard

LONGEST_QUIET = 2000
"""The most clocks to wait for a result that should not come."""


class Monitor:
    """Watches the ports of ``core`` from now on, and hands each result to the ``scoreboard``.

    ``core`` is a core or a block anywhere in the hierarchy, such as ``dut.soc.classifier``. All the
    time, it checks that a stalled result is held, that the memory bus answers once and only when
    no result waits, that a reset clears the outputs, that ``dropped`` and ``alarm`` tell the truth,
    and that none of these is unknown. It looks after each falling edge of the clock, which must be
    steady.
    """

    def __init__(self, core: Any, scoreboard: PacketScoreboard, **names: str) -> None:
        self.pins = Pins(core, names, ("clk", "rst", "m_axis_tvalid", "m_axis_tdata"))
        self.scoreboard = scoreboard
        self._falling = FallingEdge(self.pins.clk.signal)
        self._start = 0
        self._period = 0
        self._resets = 0
        self._stalled = False
        self._verdicts = [0]
        self._alarms: list[int | str] = [0]
        """The values that the verdicts' alarm bit has had since the reset, and the pin."""
        for watcher in self._watchers():
            cocotb.start_soon(watcher)

    @property
    def cycle(self) -> int:
        """Counts clocks."""
        return round((get_sim_time() - self._start) / self._period) if self._period else 0

    async def finish(self, patience: int | None = None) -> None:
        """Wait for every result that is due, and then a while for one that is not.

        The test fails if ``patience`` clocks pass with no word. The default is what the core needs
        when its input has no gaps.
        """
        scoreboard = self.scoreboard
        patience = patience or scoreboard.patience
        await self.drain(patience)
        await self.rest(patience // 2)

    async def drain(self, patience: int) -> None:
        scoreboard = self.scoreboard
        while not self._period:
            await self._falling
        while scoreboard.due:
            seen = scoreboard.words_seen
            await First(scoreboard.emptied.wait(), Timer(patience * self._period + 1, "step"))
            if scoreboard.due and scoreboard.words_seen == seen:
                scoreboard.missing(len(scoreboard.due))
                break
        await self._falling

    async def rest(self, clocks: int) -> None:
        await Timer(min(clocks, LONGEST_QUIET) * self._period + 1, "step")
        await self._falling
        if self.pins.alarm and not self.scoreboard.due and self._alarms != self._verdicts:
            self.scoreboard.fault(
                f"expected the alarm pin to go through {self._verdicts[-4:]}, "
                f"got {self._alarms[-4:]}",
                Promise.ALARM,
            )

    def _watchers(self) -> Iterator[Coroutine[Any, Any, None]]:
        """Each sleeps until its signals change, so that a long search costs no time in Python."""
        yield self._measure_clock()
        yield self._watch_reset()
        yield self._watch_results()
        yield self._watch_input()
        if self.pins.mem_ready:
            yield self._watch_bus()
        if self.pins.alarm:
            yield self._watch_alarm()

    async def _next_clock(self) -> None:
        await self._falling
        await ReadOnly()

    async def _this_clock(self) -> None:
        if self.pins.clk.high:
            await self._falling
        await ReadOnly()

    @property
    def _in_reset(self) -> bool:
        return self.pins.rst.read() != 0

    def _known(self, name: str) -> int | str:
        """A port's value. Before the first reset it may be anything."""
        value = getattr(self.pins, name).read()
        if isinstance(value, str) and self._resets:
            self.scoreboard.fault(f"{name} was unknown (X)", Promise.KNOWN)
        return value  # type: ignore[no-any-return]

    async def _measure_clock(self) -> None:
        await self._falling
        await self._falling  # the first may be the clock's start
        self._start = int(get_sim_time())
        await self._falling
        self._period = int(get_sim_time()) - self._start

    async def _watch_reset(self) -> None:
        scoreboard = self.scoreboard
        while True:
            await self._this_clock()
            if self.pins.rst.high:
                if self._resets and self.pins.m_axis_tvalid.high and self._stalled:
                    scoreboard.findings.occurred(Scenario.RESET_STALLED)
                self._resets += 1
                self._stalled = False
                self._verdicts = [0]
                self._alarms = [0]
                scoreboard.reset()
                while self._in_reset:
                    await self._next_clock()
                self._known("s_axis_tready")
                for name in ("m_axis_tvalid", "mem_ready", "alarm", "dropped"):
                    if self._known(name) == 1:
                        scoreboard.fault(f"expected {name} low after a reset", Promise.RESET)
            await self.pins.rst.change

    async def _watch_results(self) -> None:
        pins = self.pins
        held = None
        still = 0
        await self._this_clock()
        while True:
            offered = not self._in_reset and self._known("m_axis_tvalid") == 1
            word = (pins.m_axis_tdata.read(), pins.m_axis_tlast.read()) if offered else None
            if held is not None and self._stalled and not self._in_reset and word != held:
                now = "was withdrawn" if word is None else f"changed to {word[0]}"
                self.scoreboard.fault(f"the stalled word {held[0]} {now}", Promise.HOLD)
            held = None
            if word is not None and (pins.m_axis_tready.high or not pins.m_axis_tready):
                self._take(*word)
            elif word is not None:
                held = word
                self._stalled = True
                self.scoreboard.findings.occurred(Scenario.STALL)
            still = 0 if held is None else still + 1
            if still > POLLS:
                ports = (pins.m_axis_tvalid, pins.m_axis_tready, pins.m_axis_tdata)
                await First(*(pin.change for pin in (*ports, pins.m_axis_tlast, pins.rst) if pin))
                await self._this_clock()
            elif pins.m_axis_tvalid.high:
                await self._next_clock()
            else:
                await pins.m_axis_tvalid.change
                await self._this_clock()

    def _take(self, word: int | str, last: int | str) -> None:
        self.scoreboard.take(word, last, self.cycle)
        if last == 1 and isinstance(word, int) and self.pins.alarm:
            if (bit := word >> ALARM_BIT & 1) != self._verdicts[-1]:
                self._verdicts.append(bit)
            # Behind a stalled result, the pin may show a later one already.
            if not self._stalled and (pin := self.pins.alarm.read()) != bit:
                self.scoreboard.fault(f"expected the alarm pin at {bit}, got {pin}", Promise.ALARM)

    async def _watch_alarm(self) -> None:
        while True:
            await self.pins.alarm.change
            await self._this_clock()
            if not self._in_reset and (value := self._known("alarm")) != self._alarms[-1]:
                self._alarms.append(value)

    async def _watch_bus(self) -> None:
        pins = self.pins
        fault = self.scoreboard.fault
        while True:
            await pins.mem_ready.change
            await self._this_clock()
            if self._in_reset or self._known("mem_ready") != 1:
                continue
            if not pins.mem_valid.high:
                fault("mem_ready came with no request", Promise.HANDSHAKE)
            if pins.m_axis_tvalid.high:
                fault("a request was served while a result waited", Promise.GRANT)
            await self._next_clock()
            if pins.mem_ready.high:
                fault("mem_ready was high for two clocks", Promise.HANDSHAKE)

    async def _watch_input(self) -> None:
        pins = self.pins
        withdrawn = False
        refused = False
        await self._this_clock()
        while True:
            self._check_input(withdrawn)
            valid = pins.s_axis_tvalid.high
            busy = valid or refused
            withdrawn = not self._in_reset and (withdrawn or (refused and not valid))
            refused = not self._in_reset and valid and not pins.s_axis_tready.high
            if busy:
                await self._next_clock()
            else:
                ports = (pins.s_axis_tvalid, pins.s_axis_tready, pins.dropped, pins.rst)
                await First(*(pin.change for pin in ports if pin))
                await self._this_clock()

    def _check_input(self, withdrawn: bool) -> None:
        """``withdrawn``: since the reset, a word that was not taken has been taken back."""
        if self._in_reset or not self._resets:
            return
        self._known("s_axis_tready")
        if withdrawn:
            self.scoreboard.findings.occurred(Scenario.WITHDRAWN)
        if self.pins.dropped and (dropped := self._known("dropped")) != withdrawn:
            self.scoreboard.fault(f"expected dropped {withdrawn:d}, got {dropped}", Promise.DROPPED)
