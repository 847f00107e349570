"""Budgets, hints and shapes of terms, which every part of the search needs."""
