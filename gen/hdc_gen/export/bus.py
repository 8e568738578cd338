"""The files that differ, or are added, where a design has a processor's bus."""

import numpy as np

from hdc_hdl.bus import register_map
from hdc_hdl.bus.adapters import ADAPTERS

from ..bus.driver import Driver
from ..bus.script import SCRIPT, Script, Step, patience
from ..manifest import Manifest
from .vectors import Vectors


class BusFiles:
    """``templates`` gives each file's template, which draws on ``context``. ``data`` are the
    files that the bench reads, with their content.
    """

    def __init__(self, driver: Driver, vectors: Vectors) -> None:
        manifest = driver.manifest
        script = _script(manifest, vectors)
        self.templates = {
            "{top}_tb.v": "bus/bench.v",
            "{top}_driver.h": "bus/driver.h",
            "{top}_driver.c": "bus/driver.c",
            "{top}_model.c": "bus/model.c",
        }
        if driver.quantises:
            self.templates["{top}_levels.c"] = "bus/levels.c"
        self.context = bench_context(manifest) | {"driver": driver, "script": script}
        # The data sheet points to the writes for those who use the inner module alone.
        writes = {name: text for name, text in vectors.files().items() if "writes" in name}
        self.data = {SCRIPT: script.text(), **writes}


def bench_context(manifest: Manifest) -> dict[str, object]:
    """What the bench's template draws on. Without a ``script`` it plays any that it finds."""
    return {
        "design": manifest,
        "pins": ADAPTERS[manifest.bus]().signature.members,
        "map": register_map,
        "Step": Step,
        "patience": patience(manifest),
        "script": None,
    }


def _script(manifest: Manifest, vectors: Vectors) -> Script:
    """The bench's script, with the samples and results that a stream core's bench would have."""
    script = Script(manifest, np.random.default_rng(0))
    inputs = np.array(vectors.inputs)
    results = np.array(vectors.outputs) % (1 << 32)
    words = inputs % (1 << 16) | inputs >> 16 << 32
    script.restart("bench")
    script.access_model("bench", vectors.writes, write=True)
    script.classify("bench", words, results.reshape(len(vectors.sizes), -1))
    return script
