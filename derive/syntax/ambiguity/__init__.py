"""Notation that readers take in different ways, one module for each decision.

Where the likely meaning is not the one that would be read, the text is refused, with the spellings
to choose from. Where it is, but another is common, a note says how the text was read.
"""
