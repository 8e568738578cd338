"""Encoders turn a sample's symbols (levels, codes or letters) into one query vector."""

from typing import TYPE_CHECKING

from ..registry import Registry

if TYPE_CHECKING:
    from .base import Encoder

ENCODERS: "Registry[type[Encoder]]" = Registry(
    "encoder",
    __name__,
    {
        "record": "record:Record",
        "two-level": "two_level:TwoLevel",
        "concat": "concat:Concat",
        "vote": "vote:Vote",
        "lbp": "lbp:Lbp",
        "ngram": "lookup.ngram:Ngram",
        "permute": "lookup.permute:Permute",
        "hologn": "lookup.hologn:HoloGN",
        "graph": "lookup.graph:Graph",
    },
)
