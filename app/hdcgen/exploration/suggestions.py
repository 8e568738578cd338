"""The points that a sweep for a board tries on a table, where the user lists none."""

import math

from hdc_reference.description import Kind
from hdc_reference.options import Settings

from ..data.dataset import Dataset
from .sweep import Changes

BINDS = 64
MANY_FEATURES = 4 * BINDS
"""From here on, a dimension that binds only ``BINDS`` features saves enough to be worth a try."""

KIND_OF_MODEL = (
    *("binds", "query_bits", "prototype_bits", "vectors", "rule"),
    *("compress", "network", "feature_first", "false_alarms"),
)
"""A user who sets one of these has chosen the kind of model."""


def suggested(base: Settings, data: Dataset) -> list[Changes]:
    """Each kind of model that may win, at two or three sizes. None unless ``base`` leaves it open.

    For ``--encoder trained`` they are only those of that encoder.
    """
    usual = Settings()
    chosen = any(getattr(base, name) != getattr(usual, name) for name in KIND_OF_MODEL)
    if chosen or data.about.kind is not Kind.TABLE or base.encoder not in (None, "trained"):
        return []
    one_bit = {"encoder": "trained", "query_bits": 1, "prototype_bits": 1}
    two_bits = {"encoder": "trained", "query_bits": 2, "prototype_bits": 2}
    points = [{**one_bit, "dim": dim} for dim in (128, 512)]
    points += [{**two_bits, "dim": dim} for dim in (64, 192)]
    if math.prod(data.x.shape[1:]) >= MANY_FEATURES and base.select is None:
        points += [{**two_bits, "dim": dim, "binds": BINDS} for dim in (256, 512)]
    if base.encoder is not None:
        return points
    points += [{"encoder": "linear", "query_bits": bits} for bits in (2, 4)]
    return points + [{"encoder": "record", "dim": dim} for dim in (1024, 4096)]
