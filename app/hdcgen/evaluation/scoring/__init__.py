"""From the decisions of an evaluation to its scores and tables."""
