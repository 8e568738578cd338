"""Encoders that tables of vectors define. One hardware encoder runs them all."""
