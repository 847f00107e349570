"""Markov chains and queue formulas."""
