"""The associative memory and its stages: words, distances, totals, the nearest."""
