"""From a model and a target to a folding, an estimate, Verilog and a build folder."""
