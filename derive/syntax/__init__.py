"""Plain text, Unicode and LaTeX to terms. The text is never evaluated."""

from derive.syntax.numerals import parse_number
from derive.syntax.parser import Reader, parse, parse_expression, parse_formula, symbol_name
from derive.syntax.unknowns import declared

__all__ = [
    "Reader",
    "declared",
    "parse",
    "parse_expression",
    "parse_formula",
    "parse_number",
    "symbol_name",
]
