"""Holding the Verilog to the reference: cocotb benches and the simulators that run them."""
