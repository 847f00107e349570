"""Polynomials, their signs, and the rules on them."""
