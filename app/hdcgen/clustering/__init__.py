"""What surrounds a clustering: its options, scores, comparisons and report."""
