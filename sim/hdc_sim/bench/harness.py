"""The cocotb test of ``verify``, which performs the runs that were left for it.

Waking Python for each input word would cap a run near 20,000 clocks a second. So the core sits in
``harness.v``, which plays the input from a file and watches it. All else is the public bench.
"""

import json
import pickle
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import cocotb

from hdc_reference.samples import Array

from ..findings import FINDINGS, Findings
from ..run import RUNS, Source
from .driver import Driver
from .monitor import Monitor
from .runner import Runner
from .scoreboard import PacketScoreboard


class HarnessDriver(Driver):
    """Leaves the input in a file for ``harness.v``, which plays it."""

    _plays = 0

    def play(self, lines: Array, words: Sequence[int] = (), source: Source = Source.HOLDS) -> None:
        text = lines.astype(">u8").tobytes().hex("\n", 8)
        if words:
            text = "\n".join(map("{:x}{}".format, words, text.split()))
        Path("words.hex").write_text(text + "\n")
        self._plays += 1
        self.pins.play.drive(self._plays)
        self.pins.source.drive(source)

    @property
    def refused(self) -> int | str:
        return self.pins.refused.read()

    def _show(self, line: int, word: int, valid: bool) -> None:
        self.pins.play.drive(self._plays)


class HarnessMonitor(Monitor):
    """Wakes for the input only when ``harness.v`` reports a change."""

    async def _watch_input(self) -> None:
        while True:
            await self.pins.input_state.change
            await self._this_clock()
            self._check_input(self.pins.withdrawn.high)


async def perform(dut: Any) -> Findings:
    # The file is our own, written moments ago into a private folder.
    runs, seed = pickle.loads(Path(RUNS).read_bytes())
    scoreboard = PacketScoreboard(Findings(seed=seed), any(run.block_words for run in runs))
    runner = Runner(HarnessDriver(dut, seed=seed), HarnessMonitor(dut, scoreboard))
    findings = await runner.perform(runs)
    Path(FINDINGS).write_text(json.dumps(asdict(findings)))
    return findings


@cocotb.test()
async def matches_the_reference(dut: Any) -> None:
    findings = await perform(dut)
    assert findings.passed, "\n".join(findings.lines)
