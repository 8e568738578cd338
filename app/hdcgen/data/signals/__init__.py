"""Sampled signals: recordings, their annotations, clips, epochs, and windows of them."""
