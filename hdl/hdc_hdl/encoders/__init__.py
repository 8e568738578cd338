"""Encoders: a stream of symbols in, the query out slice by slice."""

from hdc_reference.registry import Registry

from .base import Encoder

__all__ = ["ENCODERS", "Encoder"]

ENCODERS: Registry[type[Encoder]] = Registry(
    "hardware encoder",
    __name__,
    {
        "record": "record:RecordEncoder",
        "two-level": "two_level:TwoLevelEncoder",
        "concat": "concat:ConcatEncoder",
        "lbp": "lbp:LbpEncoder",
        "lookup": "lookup:LookupEncoder",
        "text": "text:TextEncoder",
    },
)
