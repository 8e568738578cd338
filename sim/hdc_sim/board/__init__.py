"""A board's top level in a simulator, reached through its pins."""
