"""Cores that take ADC samples, as emitted Verilog, against the reference: every value and cycle.

The bench's seeded signal holds a drop-out, a full-scale square wave, silence and a constant.
"""

from dataclasses import replace

import numpy as np
import pytest

import hdcgen
from hdc_gen.feed import seeded_feed
from hdc_gen.folder import Folder
from hdc_gen.verilog import emit
from hdc_hdl.assemble import assemble
from hdc_hdl.config import Config
from hdc_reference.selection import Selection
from hdc_sim import scenarios
from hdc_sim.core_stage import perform
from tests.support import check_core, simulate

RATE = 100


def noises(rng, channels, window, count=16):
    """Synthetic windows of many sizes and colours."""
    x = rng.normal(size=(count, channels, window))
    x = np.where(rng.random((count, channels, 1)) < 0.5, x, x.cumsum(axis=2))
    return x * 2 ** rng.uniform(0, 9, (count, channels, 1))


def fitted(rng, features, channels, window, step, columns=None, **options):
    """A model that keeps the features at ``columns``, and its training windows."""
    options = {"dim": 64, "levels": 8, "mains": 0, "bands": "5,15,30,50", **options}
    x = noises(rng, channels, window)
    select = columns and f"fisher:{len(columns)}"
    classifier = hdcgen.Classifier(
        features=features, sample_rate=RATE, step=step / RATE, select=select, **options
    )
    model = classifier.fit(x, np.arange(len(x)) % 2).model_
    if columns:
        model = replace(model, selection=Selection(np.array(columns)))
        quantiser = model.front_end.fit_quantiser(model.features(x), options["levels"])
        model = replace(model, quantiser=quantiser)
    return model, x


SHAPES = {
    # features, channels, window, step, columns, options
    "line length": ("line-length", 5, 40, 40, None, {}),
    "line length, one channel": ("line-length", 1, 9, 9, None, {"sample_bits": 5, "levels": 2}),
    "line length, overlapping": ("line-length", 4, 16, 6, [1, 3], {}),
    "line length, every instant": ("line-length", 2, 2, 1, None, {"levels": 21}),
    "amplitude": ("amplitude", 3, 16, 16, [2], {"sample_bits": 12}),
    "amplitude, overlapping": ("amplitude", 3, 13, 4, None, {}),
    "every feature": ("psd", 2, 10, 10, None, {}),
    "odd window, overlapping": ("psd", 3, 13, 5, [1, 24, 25], {}),
    "a power of two": ("psd", 3, 16, 8, [4, 9, 17], {"sample_bits": 8, "levels": 21}),
    "one band, cut by the mains": ("psd", 1, 20, 1, [0], {"bands": "1,50", "mains": 50}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_shapes(shape, rng, tmp_path):
    *sizes, options = SHAPES[shape]
    model, _ = fitted(rng, *sizes, **options)
    check_core(model, tmp_path, limit=6, lanes=16, items=2)
