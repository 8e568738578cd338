"""Hypervectors: their algebra, and the memories that hand them out."""
