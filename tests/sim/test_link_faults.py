"""The whole board, through its UART, on a line that damages bytes and with hosts that die.

The core learns, so a request that is applied damaged, or twice, shows in its counters.
"""

from dataclasses import replace

import numpy as np
import pytest

from hdc_fpga.boards import BOARDS
from hdc_fpga.link import frames
from hdc_fpga.link.channel import Pace
from hdc_fpga.link.design import at_power_up
from hdc_fpga.link.remote import Remote
from hdc_fpga.link.script import Script
from hdc_fpga.link.session import Session
from hdc_fpga.top import board_verilog
from hdc_gen import chip_training
from hdc_gen.stimulus import seeded_feed
from hdc_hdl.link.protocol import BAUD, FLAG, REQUEST_BYTES, Op
from hdc_hdl.signatures import TRAIN_BIT
from hdc_reference.errors import CheckError, InputError
from hdc_sim.board.simulated import CORE_HZ, PACE, Lights, simulate
from tests.boards import learner


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return learner(tmp_path_factory.mktemp("learner"))


@pytest.fixture(scope="module")
def chip(folder):
    (top := folder.path / "top.v").write_text(board_verilog(folder, BOARDS["icebreaker"]))
    return folder.verilog, top


@pytest.fixture
def board(folder, chip):
    with simulate(folder, chip=chip) as board:
        board.power_on(folder)
        yield board


class Line:
    """A port that passes what is sent, and what is received, through a function."""

    def __init__(self, board, outward=bytes, inward=bytes):
        self.board = board
        self.outward = outward
        self.inward = inward
        self.timeout = 0
        self.arrived = b""

    def write(self, data):
        self.board.write(self.outward(data))

    def read(self, size):
        self.board.timeout = self.timeout
        while len(self.arrived) < size and (more := self.board.read(size - len(self.arrived))):
            self.arrived += self.inward(more)
        data = self.arrived[:size]
        self.arrived = self.arrived[size:]
        return data


class Damage:
    """Harms one byte in about a third of what passes."""

    def __init__(self, kind):
        self.kind = kind
        self.rng = np.random.default_rng(1)
        self.count = 0

    def __call__(self, data):
        if self.rng.random() > 0.35:
            return data
        self.count += 1
        at, bit, extra = (int(self.rng.integers(top)) for top in (len(data), 8, 256))
        instead = {
            "dropped": [],
            "flipped": [data[at] ^ 1 << bit],
            "extra": [extra, data[at]],
            "extra flag": [FLAG, data[at]],
        }
        return data[:at] + bytes(instead[self.kind]) + data[at + 1 :]


def connect(folder, port, pace=PACE):
    return Session(Remote(folder, port, pace, "the test's line"))


def labelled_feed(folder, count, seed=0):
    rng = np.random.default_rng(seed)
    feed = seeded_feed(folder.model, folder.manifest, rng, count)
    return replace(feed, labels=rng.integers(3, size=count))


def counters_after(folder, *feeds):
    model = at_power_up(folder)
    for feed in feeds:
        model = chip_training.learn(folder.manifest, model, feed)[2]
    return model.memory.counters.tolist()


def counters_in(session):
    return session.read_model().memory.counters.tolist()


def training_request(session, feed):
    """The next request, as it is sent, if it is to teach ``feed``."""
    script = Script(session.remote.sizes)
    for words, label in zip(feed.words, feed.labels, strict=True):
        script.sample(words, 4, 1 << TRAIN_BIT | int(label))
    (batch,) = script.batches
    flags = session.remote.channel.sequence ^ 1
    return frames.framed(frames.request(flags, bytes(batch.commands), batch.answer_size))


@pytest.mark.parametrize("way", ["outward", "inward"])
@pytest.mark.parametrize("kind", ["dropped", "flipped", "extra", "extra flag"])
def test_training_through_a_damaging_line(kind, way, folder, board):
    damage = Damage(kind)
    feed = labelled_feed(folder, 150)
    session = connect(folder, Line(board, **{way: damage}))
    assert session.run(feed).differences() == []
    assert counters_in(session) == counters_after(folder, feed)
    assert damage.count >= 5
    assert session.remote.channel.retries >= 3


@pytest.mark.parametrize("error", [-0.02, 0.02])
def test_a_baud_error_of_two_percent_costs_no_retry(error, folder, board):
    board.set_baud(BAUD * (1 + error))
    session = connect(folder, board)
    feed = labelled_feed(folder, 60)
    assert session.run(feed).differences() == []
    assert counters_in(session) == counters_after(folder, feed)
    assert session.remote.channel.retries == 0


def test_a_wrong_baud_rate_is_reported_and_harms_nothing(folder, board):
    board.set_baud(BAUD * 0.8)
    with pytest.raises(InputError, match=r"no answer .* flashed"):
        connect(folder, board)
    board.set_baud(BAUD)
    assert counters_in(connect(folder, board)) == counters_after(folder)


@pytest.mark.parametrize("core_hz", [5.3e6, 12e6, 143e6])
def test_any_core_clock(core_hz, folder, board):
    board.set_core_clock(core_hz)
    session = connect(folder, board, Pace(PACE.latency, min(core_hz, CORE_HZ)))
    assert session.run(labelled_feed(folder, 10)).differences() == []


def test_no_single_damaged_byte_gets_a_request_through(folder, board):
    session = connect(folder, board)
    feed = labelled_feed(folder, 1)
    request = training_request(session, feed)
    for at in range(1, len(request) - 1):
        flips = [bytes([request[at] ^ 1 << bit]) for bit in range(8)]
        for instead in (b"", request[at : at + 1] * 2, *flips):
            board.write(request[:at] + instead + request[at + 1 :])
    board.timeout = 1e-3
    assert board.read(1) == b""
    assert counters_in(connect(folder, board)) == counters_after(folder)


def test_a_repeated_request_is_answered_again_and_applied_once(folder, board):
    session = connect(folder, board)
    feed = labelled_feed(folder, 3)
    request = training_request(session, feed)
    replies = []
    board.timeout = 2e-3
    for _ in range(3):
        board.write(request)
        replies.append(board.read(frames.reply_size(3 * 8)))
    assert len(replies[0]) == 29
    assert replies == replies[:1] * 3
    assert counters_in(session) == counters_after(folder, feed) != counters_after(folder)


def test_a_request_too_long_to_store_is_ignored(folder, board):
    session = connect(folder, board)
    commands = bytes([Op.RESET, 0]) * (REQUEST_BYTES // 2)
    board.write(frames.framed(frames.request(session.remote.channel.sequence ^ 1, commands, 0)))
    board.timeout = 2e-3
    assert board.read(1) == b""


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_a_host_that_dies_in_mid_request(share, folder, board):
    first, lost, last = (labelled_feed(folder, 8, seed) for seed in range(3))
    session = connect(folder, board)
    session.run(first)
    request = training_request(session, lost)
    board.write(request[: int(share * len(request))])
    session = connect(folder, board)
    assert session.run(last).differences() == []
    assert counters_in(session) == counters_after(folder, first, last)


def test_a_host_that_dies_before_the_reply(folder, board):
    """The next host starts while the board is still at work, and meets that reply."""
    feed = labelled_feed(folder, 8)
    board.write(training_request(connect(folder, board), feed))
    assert counters_in(connect(folder, board)) == counters_after(folder, feed)


@pytest.mark.parametrize("left", ["half a sample", "a result", "a wait for no result"])
def test_a_host_that_leaves_the_core_in_the_midst(left, folder, board):
    session = connect(folder, board)
    feed = labelled_feed(folder, 8)
    session.run(feed)
    script = Script(session.remote.sizes)
    script.push(feed.words[3][: 6 if left == "a result" else 2])
    if left == "a wait for no result":
        script.results(4, 4)
    flags = session.remote.channel.sequence ^ 1
    board.write(frames.framed(frames.request(flags, bytes(script.batches[0].commands), 0)))
    board.wait(1e-3)
    session = connect(folder, board)
    assert session.run(feed).differences() == []
    assert counters_in(session) == counters_after(folder, feed, feed)


def test_a_line_that_dies_is_reported(folder, board):
    line = Line(board)
    session = connect(folder, line)
    line.outward = lambda data: b""
    with pytest.raises(CheckError, match="broke: there is no answer"):
        session.remote.read(np.arange(4))


def test_nothing_starts_before_the_pll_locks(folder, chip):
    with simulate(folder, chip=chip) as board:
        board.wait(2e-3)
        assert board.lights == Lights(False, False, False)
        board.power_on(folder)
        assert board.lights == Lights(True, False, False)


def test_losing_lock_shows_and_stops_the_host(folder, board):
    session = connect(folder, board)
    board.set_lock(False)
    board.wait(1e-5)
    board.set_lock(True)
    with pytest.raises(CheckError, match="lost its clock"):
        session.remote.read(np.arange(4))
    assert board.lights == Lights(passed_led=False, alarm_led=True, alarm=False)
