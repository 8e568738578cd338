"""What the rules share: one sample's step, the counters that it changes, and passes over data."""
