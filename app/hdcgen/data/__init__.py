"""Reading users' data. Each reader, with its libraries, loads only when a file needs it."""

from .loading import load

__all__ = ["load"]
