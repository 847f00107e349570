"""Optimisation on an interval, and under constraints."""
