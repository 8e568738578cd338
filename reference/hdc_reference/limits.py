"""The sizes that hdcgen supports."""

from .errors import InputError

LIMITS = {
    "dimensions": (32, 65_536),
    "features": (1, 32_768),
    "signal channels": (1, 1_024),
    "classes": (2, 1_024),
    "levels": (2, 256),
    "LBP length": (3, 12),
}


def check_limit(what: str, value: int, source: str = "the data") -> None:
    """Refuse a ``value`` outside ``LIMITS[what]``. ``source`` is the option or file it is from."""
    low, high = LIMITS[what]
    if not low <= value <= high:
        raise InputError(f"{source} gives {value:,} for {what}; the limit is {low:,} to {high:,}")
