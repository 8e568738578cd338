"""Amaranth components of an HDC accelerator. Each states its latency and its cost."""
