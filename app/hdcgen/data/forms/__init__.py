"""Telling the form of some data, and the readers of all forms but those in ``signals``."""
