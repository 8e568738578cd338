"""Performing runs with a driver, a monitor and a scoreboard."""

import time
from collections.abc import Sequence

import cocotb

from ..findings import Findings
from ..promises import Promise, Scenario
from ..run import Run, Source
from .driver import Driver
from .monitor import Monitor

START_UP = 3
"""Clocks of the first reset, in which the monitor measures the clock."""


class Runner:
    """Makes each :class:`Run` with the ``driver``, and tells the scoreboard what is due."""

    def __init__(self, driver: Driver, monitor: Monitor) -> None:
        self.driver = driver
        self.monitor = monitor
        self.scoreboard = monitor.scoreboard
        self.findings = self.scoreboard.findings

    async def perform(self, runs: Sequence[Run]) -> Findings:
        """Up to the first run that fails: after it, nobody knows what the core holds."""
        findings = self.findings
        began = time.perf_counter()
        findings.outcomes = dict.fromkeys(run.name for run in runs)
        findings.compared = max(len(run.packets) for run in [r for r in runs if r.recorded] or runs)
        await self.driver.wait(START_UP + 1)
        for number, run in enumerate(runs):
            await self._perform(run)
            findings.outcomes[run.name] = not findings.faults
            if run.recorded:
                findings.came = [(packet.came_on, packet.came) for packet in self.scoreboard.done]
            if findings.faults:
                wrong = [at for at, packet in enumerate(self.scoreboard.done) if packet.wrong]
                wrong += [len(self.scoreboard.done)] * bool(self.scoreboard.due)
                findings.first_wrong = (number, wrong[0]) if wrong else ()
                findings.breaks(None if run.promise is Promise.ANSWER else run.promise)
                break
            findings.occurred(*run.shows)
        findings.clocks = self.monitor.cycle
        findings.seconds = time.perf_counter() - began
        return findings

    async def _perform(self, run: Run) -> None:
        driver = self.driver
        scoreboard = self.scoreboard
        scoreboard.name = run.name
        scoreboard.promise = run.promise
        if not await self._start(run):
            return
        scoreboard.origin = self.monitor.cycle
        scoreboard.expect_packets(run.packets, run.cycles)
        driver.stall(run.stall, run.blocked)
        requests = cocotb.start_soon(self._request(run)) if run.requests else None
        if run.blocked:
            await driver.wait(min(run.blocked, run.cut or run.blocked))
            if driver.pins.s_axis_tvalid.high and not driver.pins.s_axis_tready.high:
                self.findings.occurred(Scenario.FULL)
        if run.cut:
            await driver.wait(run.cut - min(run.blocked, run.cut))
            if requests is not None:
                requests.cancel()
            self._check_cut(run)
            return
        await self.monitor.drain(run.patience + run.stall)
        if requests is not None:
            await requests
        if run.source is Source.STROBES and (refused := driver.refused):
            scoreboard.fault(f"expected every sample to be taken, {refused} were not", Promise.PACE)
        if scoreboard.due:
            return
        driver.stall(0)
        await self.monitor.rest(run.patience // 3 if len(run.packets) else 0)
        for address, value in run.reads:
            if (came := await self._access(address, None, run.patience)) is None:
                return
            self._compare(address, value, came)

    async def _start(self, run: Run) -> bool:
        """Return on the clock that offers the first word. False if the bus has hung."""
        driver = self.driver
        if driver.pins.mem_valid.high:
            self.findings.occurred(Scenario.RESET_REQUEST)
        if run.reset > 1:
            self.findings.occurred(Scenario.RESET_LONG)
        await driver.begin_reset(run.reset)
        if not run.writes and not run.pause:
            driver.play(run.lines, run.block_words, run.source)
            await driver.end_reset()
            return True
        await driver.end_reset()
        driver.stall(0)
        for address, value in run.writes:
            if await self._access(address, value, run.patience) is None:
                return False
        await driver.wait(run.pause)
        driver.play(run.lines, run.block_words, run.source)
        await driver.wait(1)
        return True

    def _check_cut(self, run: Run) -> None:
        scoreboard = self.scoreboard
        words = 1 if scoreboard.of_block else run.packets.shape[1]
        over = sum(cycle + words <= run.cut for cycle in run.cycles)
        if over > len(scoreboard.done):
            scoreboard.missing(over - len(scoreboard.done))

    async def _request(self, run: Run) -> None:
        scoreboard = self.scoreboard
        patience = (run.patience + run.stall) * (len(run.packets) + 1) + run.blocked
        for after, address, value, answers in run.requests:
            await self.driver.wait(after)
            before = len(scoreboard.done)
            if (came := await self._access(address, value, patience, rests=False)) is None:
                return
            if passed := len(scoreboard.done) - before:
                self.findings.occurred(Scenario.REQUEST_WAITS)
            if passed > run.under_way:
                scoreboard.fault(f"{passed} results left while a request waited", Promise.GRANT)
            if answers:
                self._compare(address, answers[min(len(scoreboard.done), len(answers) - 1)], came)

    async def _access(
        self, address: int, value: int | None, patience: int, rests: bool = True
    ) -> int | str | None:
        """Most requests follow each other with no gap."""
        driver = self.driver
        if (came := await driver.access(address, value, patience)) is None:
            self.scoreboard.fault(f"address {address}: the bus never answered", Promise.HANDSHAKE)
        elif rests and driver.random.random() < 0.2:
            await driver.wait(driver.random.randint(1, 3))
        return came

    def _compare(self, address: int, value: int, came: int | str) -> None:
        if came != value:
            own = Promise.MEMORY if self.scoreboard.promise is Promise.ANSWER else None
            self.scoreboard.fault(f"address {address}: expected {value}, got {came}", own)
