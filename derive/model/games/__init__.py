"""Equilibria: joining rates, best replies and symmetric games."""
