"""Algebra that every part of the toolkit needs."""
