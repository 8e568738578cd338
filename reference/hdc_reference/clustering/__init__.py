"""Clustering of queries: choose starting centres, then assign and bundle until they rest."""
