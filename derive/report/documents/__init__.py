"""Whole documents: the appendix, the summary, and a claim shown alone."""
