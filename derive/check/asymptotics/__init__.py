"""Limits by expansions with bounded remainders, and limits that do not exist."""
