"""Tactics on statements."""
