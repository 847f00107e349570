"""Checking a LaTeX manuscript as it is: `tex`, then `reading`, then `checking`."""
