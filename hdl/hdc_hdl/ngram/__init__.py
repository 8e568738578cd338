"""N-grams: of records from one sample to the next, and of the letters within a line."""
