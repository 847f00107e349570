"""Limits on a manuscript. All are far above real use; docs/lint.md lists them."""

BYTES = 5_000_000  # in all its files
FILES = 2_000
FOLDERS = 1_000  # searched for a package
FILE_DEPTH = 30
MACRO_DEPTH = 100
MACRO_TOKENS = 100_000  # that one use of a macro may expand to
ALL_MACRO_TOKENS = 3_000_000
FORMULA_TOKENS = 10_000
NESTING = 40  # braces and brackets inside one another, in a formula
PARTS = 1_500  # of a step, once its definitions are written out
TIMEOUT = 10  # seconds for one step, unless another limit is given
