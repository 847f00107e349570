"""A second opinion from mpmath, which shares no evaluator with the checker."""
