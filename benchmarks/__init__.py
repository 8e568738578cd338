"""Measurements of speed, memory, accuracy and area. Run them from the checkout's root."""
