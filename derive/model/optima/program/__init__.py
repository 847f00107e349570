"""Constrained optimisation by the Karush-Kuhn-Tucker conditions."""
