"""The lanes: item and level vectors, binding, and the majority."""
