"""Whether two neighbours multiply, and whether a space or a line break parts them."""

import re

from derive.core.term import ONE
from derive.syntax.pieces import Assembler, Piece
from derive.syntax.source import Token, quoted
from derive.syntax.vocabulary import is_word

_WIDE = re.compile(r"quad|hspace|&|\\\\|\\end|[\u2001\u2003]|(?:(?:~|\\[;: ]|\\enspace)\s*){2}")
_CALLS = ("call", "bare_call")


def is_split(token: Token) -> bool:
    """Whether the space before a token is wide enough to part two statements."""
    if token.type == "SIGN":
        continued = re.search(r"\\\\.*&", token.gap, re.DOTALL)
        return not continued and bool(re.search(r"quad|[&$]|\\[\\)\]]", token.gap))
    return bool(re.search(r"[$~\n]|\\[)\]; ]", token.gap))


def check_signs(work: Assembler, sign: Token, piece: Piece) -> None:
    """Many authors repeat the sign at which a line is broken."""
    second = piece.token
    if re.search("quad|hspace", sign.gap) and not re.search(r"\\\\|&", sign.gap):
        work.source.note(f"what follows the wide space before `{sign.value}` is read as a term")
    if piece.shape == "signed" and sign.value == second.value == "-":
        if re.search(r"\\\\|[&$\n]|\\[\[(]", second.gap):
            work.fail(
                "this may repeat the sign before the line break: write `a - b` with one sign, "
                "or `a - (-b)` for two",
                second,
            )
        if work.source.typeset:
            work.source.note("two minus signs in a row are read as a plus")


def check_product(work: Assembler, steps: list[tuple[Token | None, Piece]]) -> None:
    """`steps` are the factors, each with the operator before it, or None if it has none."""
    integrated: set[str] = set()
    for (before, left), (operator, right) in zip(steps, steps[1:], strict=False):
        check_braces(work, left)
        check_braces(work, right)
        while left.shape == "signed":
            left = left.parts[0]
        if left.shape == "integral":
            integrated |= left.term.bound
        if not integrated.isdisjoint(right.term.free):
            work.fail("this is outside the integral, which ends at its differential", right)
        if left.shape == "bare_call" and right.shape not in _CALLS:
            work.fail(
                f"it is unclear how far {quoted(left.token.text)} reaches: "
                "put its argument in brackets",
                operator or right,
            )
        if operator is None:
            if before and before.value == "/":
                work.fail(
                    "this may or may not be part of the divisor: write a/(b*c) or a/b*c", right
                )
            _check_adjacent(work, left, right)
            continue
        starred = operator.text == "*" and not operator.gap and left.shape == "name"
        if starred and right.shape == "signed" and right.token.gap:
            work.fail("write ^* for a star on a symbol, or bracket the signed factor", operator)


def check_braces(work: Assembler, piece: Piece) -> None:
    while piece.shape == "block":
        if piece.parts[0].shape == "addition":
            work.fail("braces do not show in print: put round brackets around this sum", piece)
        piece = piece.parts[0]


def _check_adjacent(work: Assembler, left: Piece, right: Piece) -> None:
    source = work.source
    times = r"\cdot" if source.latex else "*"
    missing = f"an operator is missing here: write {times} for a product"
    if _WIDE.search(right.token.gap):
        work.fail(
            "a wide space or a line break may part two statements or two factors: "
            f"write `and` between statements, or {times} for a product",
            right,
        )
    first = right.parts[0] if right.shape == "power" else right
    while first.shape == "block":
        first = first.parts[0]
    if first.shape in ("group", "list") and right.shape != "power":
        inside = first.inside.shape
        if inside in ("number", "list") or (inside == "name" and left.shape != "number"):
            work.fail(missing, first)
    if left.shape == first.shape == "group" and _is_function_like(left.inside):
        source.note(f"{quoted(f'({left.term})')} is read as a factor, not as a function")
    for piece in (left, first):
        piece = piece.parts[0] if piece.shape == "power" else piece
        if piece.shape == "name" and not source.latex:
            name = piece.token.value
            if is_word(name) and name not in source.scope:
                work.fail(missing, right)
    if first.token.type == "NUMBER" or re.search(r"\$|\\[\\)\]]", right.token.gap):
        work.fail(missing, right)
    if left.shape == "number" and left.term.value == 0:
        work.fail(missing, right)
    numeric = first.shape == "fraction" and all(p.inside.shape == "number" for p in first.parts)
    if left.shape == "number" and numeric:
        work.fail(f"this may be a mixed number: write + or {times}", right)
    if not source.typeset and right.token.gap and first.shape != "group":
        work.fail(missing, right)
    if left.shape == "power" and left.parts[1].shape != "block" and first.shape != "group":
        work.fail(f"this may be part of the exponent: write {times}, or add brackets", right)


def _is_function_like(piece: Piece) -> bool:
    """As `f + g`, `u'` and `F^{-1}` are, in brackets before an argument."""
    if piece.shape == "power":
        return piece.parts[0].shape == "name" and piece.parts[1].term is -ONE
    primed = piece.shape == "name" and "prime" in piece.token.value.split("_")
    return primed or (len(piece.term.free) > 1 and piece.term.free <= set("fgh"))
