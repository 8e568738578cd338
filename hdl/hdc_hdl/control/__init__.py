"""Counters, buffers and queues: what moves data past the lanes."""
