"""The parts of the learner, each alone."""

import numpy as np
import pytest
from amaranth import Module
from amaranth.lib.wiring import connect

from hdc_hdl.control.slicing import Slicing
from hdc_hdl.integers import as_int
from hdc_hdl.learning.contest import Contest
from hdc_hdl.learning.controller import Controller
from hdc_hdl.learning.label_queue import LabelQueue
from hdc_hdl.learning.layout import BUNDLE_BIT, EMPTY, UNSET, LearningLayout
from hdc_hdl.learning.slot_table import SlotTable
from hdc_hdl.learning.updater import Updater
from hdc_hdl.search.prototype_store import PrototypeStore
from hdc_hdl.signatures import TRAIN_BIT
from hdc_reference.options import Settings
from hdc_reference.rules.engine.step import Tuning
from tests.hdl.blocks.drive import access, trace, when
from tests.support import simulate

WIDTH = 27


def layout_of(rule, single_port=False):
    """Three slots, whose 4-bit counters lie in one full and one short slice."""
    tuning = Tuning.of(Settings(counter_bits=4, rate=2), WIDTH)
    slicing = Slicing.whole(WIDTH, lanes=20)
    return LearningLayout(
        slicing, 3, rule=rule, tuning=tuning, single_port=single_port, strength=3 * single_port
    )


@pytest.mark.parametrize("single_port", [False, True])
def test_updater_adds_saturates_and_binarises(single_port, rng):
    layout = layout_of("online", single_port)
    query = rng.integers(2, size=WIDTH)
    counters = rng.integers(-8, 8, size=(3, WIDTH))
    prototypes = (counters < 0).astype(np.uint8)
    dut = Updater(layout, counters.copy(), weight_bits=4)
    store = PrototypeStore(layout, prototypes.copy())
    m = Module()
    m.submodules += [dut, store]
    connect(m, dut.prototypes, store.bus)
    if single_port:  # its slots start unset
        counters = np.where(prototypes, -3, 3)

    async def update(ctx, slot, weight, adds=1, binarises=1, unset=0):
        order = dut.order
        ports = (order.slot, order.weight, order.adds, order.binarises, dut.unset, order.start)
        for port, value in zip(ports, (slot, weight, adds, binarises, unset, 1), strict=True):
            ctx.set(port, value)
        await ctx.tick()
        ctx.set(order.start, 0)
        await ctx.tick().repeat(layout.update_clocks - 2)
        assert ctx.get(order.done)
        await ctx.tick()
        counters[slot] = np.clip(counters[slot] + adds * weight * (1 - 2 * query), -8, 7)
        if binarises:
            prototypes[slot] = counters[slot] < 0

    async def bench(ctx):
        ctx.set(dut.keep, 1)
        for cut in layout.slicing.cuts:
            ctx.set(dut.word, as_int(query[cut]))
            await ctx.tick()
        ctx.set(dut.keep, 0)
        for slot, weight in enumerate((6, -5, 1)):
            await update(ctx, slot, weight, unset=single_port)
        await update(ctx, 0, -7, binarises=0)
        await update(ctx, 1, 7, adds=0, binarises=0)
        await access(ctx, dut.bus, 2, -6)
        counters[2, 0] = -6
        held = [await access(ctx, dut.bus, address) for address in range(layout.counters)]
        assert np.array_equal(np.uint16(held).view(np.int16).reshape(-1, 3).T, counters)
        rows = []
        for row in range(layout.rows):
            ctx.set(store.row, row)
            await ctx.tick()
            rows.append(ctx.get(store.word))
        assert rows == [as_int(each[cut]) for cut in layout.slicing.cuts for each in prototypes]

    simulate(m, bench)


def test_contest_finds_own_rival_and_spare_anew_for_each_search():
    dut = Contest(5, width=4, needs=("own", "rival", "spare"))
    clocks = []
    for distances, empty in (([7, 2, 5, 2, 5], (3, 4)), ([9, 12, 14, 11, 15], ())):
        for slot, distance in enumerate([0, *distances]):
            flags = {"valid": slot < 5, "first": slot == 0, "ours": slot % 2 == 0}
            clocks.append({**flags, "slot": slot % 5, "empty": slot in empty, "distance": distance})
        clocks.append({})
    (o,) = trace(dut, clocks, "o")
    found = [(f.own, f.own_distance, f.rival, f.rival_distance, f.has_spare) for f in (o[6], o[13])]
    assert found == [(2, 5, 1, 2, 1), (0, 9, 3, 11, 0)]
    assert o[6].spare == 4


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({"wrong": 1}, [(2, 2), (1, -2)]),
        ({"wrong": 0}, []),
        ({"wrong": 1, "bad": 1}, []),
        ({"wrong": 0, "marked": 1}, [(2, 1)]),
    ],
)
def test_controller_takes_the_same_time_whatever_it_orders(flags, expected):
    layout = layout_of("retrain")
    dut = Controller(layout)
    held = {**flags, "contest.own": 2, "contest.rival": 1}
    ends = (1 + layout.update_clocks, 1 + 2 * layout.update_clocks)
    clocks = [{**held, "judged": t == 0, "order.done": t in ends} for t in range(ends[1] + 3)]
    outputs = ("order.start", "order.slot", "order.weight", "record", "finished")
    start, slot, weight, record, finished = trace(dut, clocks, *outputs)
    assert when(start) == [end - (layout.update_clocks - 1) for end in ends]
    assert when(record, list(zip(slot, weight, strict=True))) == expected
    assert when(finished) == [dut.latency]


def test_slot_table_is_shared_by_learner_and_host():
    dut = SlotTable(layout_of("multicentroid", single_port=True), np.array([False, True, True]))

    async def bench(ctx):
        ctx.set(dut.slot, 1)
        ctx.set(dut.write, 1)
        await ctx.tick()
        ctx.set(dut.write, 0)
        await access(ctx, dut.bus, 0, EMPTY)
        await access(ctx, dut.bus, 6, 0)  # beyond the table, though its low bits name slot 2
        assert [await access(ctx, dut.bus, slot) for slot in range(3)] == [EMPTY, 0, UNSET | EMPTY]
        ctx.set(dut.slot, 0)
        await ctx.tick()
        assert (ctx.get(dut.unset), ctx.get(dut.empty)) == (0, 1)

    simulate(dut, bench)


def test_label_queue_keeps_the_last_word_of_each_sample():
    train = 1 << TRAIN_BIT
    users = [1, 1, train | 2, 1, train | 3, train, 1, 2, train | 1 << BUNDLE_BIT]
    clocks = [{"accepted": 1, "user": user} for user in users] + [{"take": 1}] * 4
    room, o = trace(LabelQueue(classes=3, words=(3, 2), depth=4), clocks, "room", "o")
    labels = [(each.train, each.marked, each.bad, each.label) for each in o[9:]]
    assert labels == [(1, 0, 0, 2), (1, 0, 1, 3), (0, 0, 0, 1), (1, 1, 0, 0)]
    assert room[8:11] == [1, 0, 1]
