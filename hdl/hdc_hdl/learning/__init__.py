"""Learning on the chip: counters, the walk that updates them, and the rules that order walks."""
