"""Vectors from ROM: the parts of the encoders that tables define."""
