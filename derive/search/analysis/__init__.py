"""Methods for limits, integrals and the circular functions."""
