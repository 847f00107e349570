"""Chains with a level and phases, solved stretch by stretch."""
