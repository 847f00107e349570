"""Runs claims: workers, deadlines and the mpmath cross-check."""
