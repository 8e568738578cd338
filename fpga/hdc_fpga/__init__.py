"""Boards, synthesis, place and route, flashing, and the host link."""
