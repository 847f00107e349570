"""Finding the earlier claims that a proof needs, and the names that it can leave unopened."""
