"""Reading users' data. Each reader, with its libraries, loads only when a file needs it.

``loading.load`` asks ``forms.detect`` for the form of the data, and calls that form's reader, in
``forms`` or ``signals``. Each returns a ``dataset.Dataset``. ``tables`` turns a file's cells into
columns for them, and ``origin`` is how data for a model is read as its training data was.
``visits`` reads trajectories, and ``quality`` finds a signal's faulty channels.
"""

from .loading import load

__all__ = ["load"]
