r"""Telling a derivative such as \frac{\partial^2 f}{\partial x^2} from a fraction."""

from dataclasses import replace

from derive.core import limits
from derive.syntax.ambiguity.usage import outermost
from derive.syntax.source import Source, Token
from derive.syntax.vocabulary import STARTS_OPERAND


def as_derivative(
    source: Source, head: Token, top: list[Token], bottom: list[Token]
) -> list[Token] | None:
    """The tokens of the derivative, or None for a fraction. `top` and `bottom` are in braces."""
    if not (_is_d(top[1]) and _is_d(bottom[1])):
        return None
    order, body = _order(top[2:-1])
    variables: list[tuple[Token, int]] = []
    rest = bottom[1:-1]
    while len(rest) > 1 and _is_d(rest[0]) and rest[1].type == "NAME":
        variable = rest[1]
        count, rest = _order(rest[2:])
        variables.append((variable, count))
    if rest or (body and body[0].type in ("SIGN", "TIMES", "CARET")):
        _check_fraction(source, head, bottom[1:-1])
        return None
    if top[1].text == "d" and "d" in source.scope:
        source.fail(
            r"`d` is a symbol here: write \partial or \mathrm{d}, or d \cdot x", top[1].start
        )
    if order != sum(count for _, count in variables):
        source.fail("the orders above and below this derivative differ", head.start)
    if order > limits.DERIVATIVE_ORDER:
        source.fail(f"a derivative's order is at most {limits.DERIVATIVE_ORDER}", head.start)
    steps = tuple(variable for variable, count in reversed(variables) for _ in range(count))
    if not body:
        return [replace(head, type="DERIVATIVE", variables=steps)]
    return [replace(head, type="DERIVATIVE_OF", variables=steps), top[0], *body, top[-1]]


def _check_fraction(source: Source, head: Token, bottom: list[Token]) -> None:
    r"""\frac{d^n}{dx^n} and \frac{d \ln y}{d \ln x} are no fractions in which `d` cancels."""
    kinds = [token.type for token in outermost(bottom)]
    if kinds[1:] and kinds[1] in STARTS_OPERAND and "SIGN" not in kinds and "d" not in source.scope:
        source.fail(
            r"write a derivative in a symbol, to a fixed order, as \frac{d^2}{dx^2}; "
            r"or d \cdot x for a product",
            head.start,
        )


def _is_d(token: Token) -> bool:
    return token.type in ("PARTIAL", "NAME") and token.value == "d"


def _order(tokens: list[Token]) -> tuple[int, list[Token]]:
    """The whole exponent that the tokens start with, or 1, and what follows it."""
    if [t.type for t in tokens[:4]] == ["CARET", "LBRACE", "NUMBER", "RBRACE"]:
        value = tokens[2].number
        if value.denominator == 1 and value > 0:
            return int(value), tokens[4:]
    return 1, tokens
