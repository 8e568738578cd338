"""Counting votes and taking majorities."""
