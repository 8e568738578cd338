"""Front ends turn raw samples into features, or straight into symbols."""

from typing import TYPE_CHECKING

from ..registry import Registry

if TYPE_CHECKING:
    from .base import FrontEnd

FEATURES: "Registry[type[FrontEnd]]" = Registry(
    "front end",
    __name__,
    {
        "none": "table:Table",
        "psd": "signals.psd:Psd",
        "lbp": "signals.lbp:Lbp",
        "line-length": "signals.line_length:LineLength",
        "amplitude": "signals.amplitude:Amplitude",
        "entropy": "signals.entropy:Entropy",
    },
)
"""What ``--features`` offers."""

STRUCTURES: "Registry[type[FrontEnd]]" = Registry(
    "kind of sample", __name__, {"text": "text:Text", "matrix": "matrix:Matrix"}
)
"""Front ends that follow from the kind of sample alone."""
