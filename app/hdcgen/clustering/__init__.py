"""What surrounds a clustering: its scores, comparisons and report."""
