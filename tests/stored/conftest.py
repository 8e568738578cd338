"""Stored build folders hold cocotb tests. Importing them would leave bytecode among the records."""

collect_ignore_glob = ["v[0-9]*"]
