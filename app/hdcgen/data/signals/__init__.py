"""Sampled signals: EDF and BDF recordings, their annotations, clips, and windows of them."""
