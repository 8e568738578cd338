"""What the templates of a design with ``--bus`` draw on, beside the facts of any design."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hdc_hdl.bus.spans import Span, spans_of
from hdc_hdl.learning import layout as learning
from hdc_reference.front_ends.matrix import Matrix
from hdc_reference.front_ends.table import Table
from hdc_reference.model import Model
from hdc_reference.samples import Array

from .. import fingerprint, memory_image
from ..manifest import Manifest
from .levels import Bounds, bounds_of


@dataclass(frozen=True)
class Driver:
    """The numbers and tables of the C driver."""

    model: Model
    manifest: Manifest

    learning = learning

    @property
    def sample_words(self) -> int:
        """The input words of one value."""
        manifest = self.manifest
        return manifest.config.sample_words(self.model.signal) if manifest.takes_samples else 1

    @property
    def value_type(self) -> str:
        if self.manifest.takes_samples:
            return "int16_t" if self.sample_words == 1 else "int32_t"
        return "uint8_t" if self.model.encoder.alphabet <= 256 else "uint16_t"

    @property
    def limits(self) -> tuple[int, int]:
        """The least and the greatest value of the input."""
        if self.manifest.takes_samples:
            limit = 1 << self.manifest.config.sample_bits(self.model.signal) - 1
            return -limit, limit - 1
        return 0, self.model.encoder.alphabet - 1

    @property
    def values(self) -> tuple[int, int]:
        """The values that give the first result, and each further one."""
        if self.manifest.takes_samples:
            sampling = self.model.signal
            return sampling.window * sampling.channels, sampling.step * sampling.channels
        count = math.prod(self.model.encoder.shape)
        return count, count

    @property
    def clusters(self) -> bool:
        layout = self.manifest.layout
        return isinstance(layout, learning.LearningLayout) and layout.clusters

    @cached_property
    def image(self) -> list[tuple[int, int]]:
        """The writes that load the model, by address. One that marks it as loaded stays last."""
        writes = memory_image.writes(self.manifest, self.model)
        free = len(writes) - (self.manifest.memory_map is not None)
        return sorted(writes[:free]) + writes[free:]

    @cached_property
    def fingerprint(self) -> int:
        """63 bits for all that another folder's model and levels must share with this driver."""
        manifest = self.manifest
        layout = manifest.layout
        if isinstance(layout, learning.LearningLayout):
            layout = replace(layout, strength=0)  # loaded counters replace it
        fixed = fingerprint.fixed_parts(manifest, self.model, host_scales=False)
        features = self.features if self.quantises else None
        whole = (fixed, layout, manifest.memory_map, manifest.config.pack, features)
        return int(fingerprint.digest(whole)[:16], 16) >> 1

    @cached_property
    def levels_hash(self) -> int:
        """32 bits for all that decides which levels the driver's quantiser gives."""
        return int(fingerprint.digest((self.bounds["double"], self.columns, self.graph))[:8], 16)

    @property
    def spans(self) -> list[Span]:
        return spans_of(np.array([address for address, _ in self.image]))

    @property
    def quantises(self) -> bool:
        return self.model.quantiser is not None and not self.manifest.takes_samples

    @property
    def projects(self) -> bool:
        """Whether the host must mix the features first, which no C would do to the last bit."""
        return self.model.selection is not None and self.model.selection.projection is not None

    @property
    def features(self) -> int:
        """The numbers that the driver's quantiser takes."""
        return self.values[0] if self.projects else math.prod(self.model.front_end.shape)

    @property
    def columns(self) -> list[int]:
        """The place of each feature that the model uses, if it does not use all."""
        selection = self.model.selection
        return [] if selection is None or self.projects else selection.columns.tolist()

    @property
    def graph(self) -> Matrix | None:
        front_end = self.model.front_end
        return front_end if isinstance(front_end, Matrix) and not self.projects else None

    @cached_property
    def bounds(self) -> dict[str, Bounds]:
        model = self.model
        quantiser = self.model.quantiser
        assert quantiser is not None

        def quantise(values: Array) -> Array:
            if isinstance(model.front_end, Table) and not self.projects:  # it may have a --scale
                rows = np.zeros((len(values), self.features))
                rows[:, self.columns or slice(None)] = values
                values = model.features(rows.reshape(len(rows), *model.front_end.shape))
            return quantiser(values)

        return bounds_of(quantise, self.values[0], quantiser.levels)

    @staticmethod
    def literal(value: float, c_type: str) -> str:
        """A constant that every compiler reads as exactly ``value``."""
        if c_type == "int32_t":
            return str(int(value)) if value > -(1 << 31) else "INT32_MIN"
        digits, _, exponent = float(value).hex().partition("p")
        return f"{digits.rstrip('0')}p{exponent}" + "f" * (c_type == "float")
