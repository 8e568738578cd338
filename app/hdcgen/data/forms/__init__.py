"""Readers of the forms that are neither tables nor signals, and the built-in sets."""
