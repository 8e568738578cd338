"""The learner's counters saturate, whatever they hold and whatever is added."""

import pytest
from amaranth import Assert, Module, Mux

from hdc_hdl.control.slicing import Slicing
from hdc_hdl.learning.counter_store import CounterStore
from hdc_hdl.learning.layout import LearningLayout
from hdc_hdl.logic import delayed
from hdc_reference.options import Settings
from hdc_reference.rules.engine.step import Tuning
from tests.formal.prover import broken, holds

pytestmark = pytest.mark.slow

WRAPS = ("beyond.any() & ~beyond.all()", "beyond.any() & ~sign")


@pytest.mark.parametrize(("bits", "fault"), [(16, None), (3, None), (16, WRAPS)])
def test_a_counter_never_wraps(bits, fault, tmp_path):
    """A preset stands for any value that the RAM could hold."""
    tuning = Tuning.of(Settings(counter_bits=bits), 2)
    layout = LearningLayout(
        Slicing.whole(2, 1), 2, rule="online", tuning=tuning, single_port=True, strength=0
    )
    m = Module()
    low, high = tuning.limits
    m.submodules.store = store = broken(CounterStore, fault)(layout, None, change_bits=8)
    plain = delayed(m, store.preset, 2) + delayed(m, store.change)
    m.d.comb += [
        store.override.eq(1),
        Assert(store.value == Mux(plain < low, low, Mux(plain > high, high, plain))),
    ]
    inputs = [store.seek, store.address, store.step, store.preset, store.change]
    assert holds(m, inputs, tmp_path, 4, induction=True) == (fault is None)
