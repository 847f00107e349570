"""The search for a contradiction among signs of polynomials."""
