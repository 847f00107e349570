"""Methods for sums, products and factorials."""
