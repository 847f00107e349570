"""Exact algebra for chains: rational functions, linear systems, roots and sums."""
