"""The alarm stage against the reference."""

from dataclasses import replace

import numpy as np
import pytest

from hdc_hdl.alarm import Alarm
from hdc_hdl.signatures import ALARM_BIT
from hdc_reference import training
from hdc_reference.options import Settings
from hdc_reference.vectors.associative_memory import AssociativeMemory
from tests.support import simulate

DIM = 63
RULES = [("1/1", None), ("1/2", None), ("3/4", None), ("5/5", None)]
RULES += [("1/1", 0.3), ("1/2", 0.0), ("2/5", 0.11), ("3/8", 0.05)]


@pytest.mark.parametrize(("rule", "gap"), RULES)
@pytest.mark.parametrize("slot_class", [(0, 1), (2, 1, 0, 1)])
def test_back_to_back_results(rule, gap, slot_class, rng):
    settings = Settings(dim=DIM, alarm=rule, alarm_gap=gap, positive="1")
    model = training.blank(settings, 1, max(slot_class) + 1)
    memory = AssociativeMemory(np.ones((len(slot_class), DIM), int), np.array(slot_class))
    model = replace(model, memory=memory)
    distances = rng.integers(DIM + 1, size=(120, len(slot_class)))
    distances[:10], distances[10:20] = (
        DIM * (memory.slot_class != 1),
        DIM * (memory.slot_class == 1),
    )
    labels = memory.decide(distances)
    alarms = model.alarm(labels == 1, model.gaps(distances))
    block, found = Alarm(model, 16), []

    async def source(ctx):
        for packet in np.column_stack([distances, labels]).tolist():
            for place, word in enumerate(packet):
                ctx.set(block.i.valid, 1)
                ctx.set(block.i.last, place == len(slot_class))
                ctx.set(block.i.data, word)
                await ctx.tick()

    async def sink(ctx):
        for _ in range(block.latency + distances.size + len(labels)):
            _, _, valid, word = await ctx.tick().sample(block.o.valid, block.o.data)
            found.extend([word] * valid)

    simulate(block, sink, source)
    assert 0 < alarms.sum() < len(alarms)
    assert found == np.column_stack([distances, labels | alarms << ALARM_BIT]).ravel().tolist()
