"""What is ambiguous, left over or too large is an error, never a guess."""

import random

import pytest

from derive.core import limits
from derive.core.errors import ParseError
from derive.syntax import parse, parse_formula
from derive.syntax.vocabulary import ADVICE, CLOSING, FUNCTIONS, OPENING, OPERATORS

# In each text, » stands just before the place that the caret must point at.
MISTAKES = {
    r"R-\frac{C}{\mu} »(1+\rho": "never closed",
    "x + 1»)": "closes nothing",
    "x +»": "missing after",
    "»$x > 0": "no partner",
    "x > 0», y > 0": "`and`",
    "1/2»x": "divisor",
    r"\lambda/2»\mu": "divisor",
    "x »y": "operator is missing",
    "»f(x)": "not a known function",
    r"»\sinh x": "not understood",
    "»e^x": "exp",
    r"\rho»^10": "first digit",
    r"\log x »y": "how far",
    r"2»\frac{1}{2}": "mixed number",
    r"»{a+b}c": "braces",
    r"\sum_{i=0}^{n} a + »i": "outside",
    r"\sum_{»i=1}^{n} \lambda_i": "does not vary",
    r"\epsilon + »\varepsilon": "both read as",
    r"x > a \quad »y > 0": "two statements",
    "x < »oo": "infinity",
    "sum(i, (i, 1, »inf))": "oo for infinity",
    "»sqrt + 1": "is a function",
    "»(x > 0) + 1": "found a formula",
    "print(»'ran')": "not understood",
    "x < »\rho": "raw string",
    "»\nu > 0": "raw string",
    "2 »\times 3": "raw string",
    "»\frac{1}{2}": "raw string",
    "x + »\x1b[2J": "U\\+001B",
}


@pytest.mark.parametrize(("marked", "cause"), MISTAKES.items())
def test_the_caret_stands_under_the_mistake(marked, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        parse(marked.replace("»", ""))
    assert str(caught.value).splitlines()[-1] == "  " + " " * marked.index("»") + "^"


def test_an_expression_is_not_a_statement():
    with pytest.raises(ParseError, match="expected a formula"):
        parse_formula("x + 1")


PAST_A_LIMIT = {
    "length": ("x" * (limits.TEXT_LENGTH + 1), "characters"),
    "tokens": ("x+" * 40_000 + "x", "symbols, numbers and signs"),
    "brackets": ("(" * 5000 + "x" + ")" * 5000, "nested"),
    "accents": (r"\tilde" * 5000 + " x", "nested"),
    "signs": ("-" * 5000 + "x", "nested"),
    "digits": ("1" * 5000, "digits"),
    "raised digits": ("x" + "²" * 5000, "digits"),
    "decimal exponent": ("1e999999999", "exponent"),
    "exponent": ("(x^1000)^1000", "exponent"),
    "hidden exponent": ("x^(10^400 - 10^399)", "exponent"),
    "tower": ("9^9^9^9", "digits"),
    "sum": ("sum(i, (i, 1, 10^9))", "terms"),
    "order": ("diff(x, x, 1000)", "order"),
    "doubling": ("at(" * 90 + "x*x" + ", x=x*x)" * 90, "written out"),
    "cube roots": (r"\sqrt[3]{" * 40 + "x" + "}" * 40, "written out"),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_text_past_a_limit_is_refused_briefly(limit):
    text, cause = PAST_A_LIMIT[limit]
    with pytest.raises(ParseError, match=cause) as caught:
        parse(text)
    assert len(str(caught.value)) < 300


def test_long_real_statements_are_within_the_limits():
    assert len(parse(" + ".join(f"{k}*rho^{k}" for k in range(3000))).args) == 3000
    assert str(parse("(" * limits.NESTING + "x" + ")" * limits.NESTING)) == "x"


def test_any_text_gives_a_term_whose_echo_reads_back_or_a_caret():
    pieces = [*OPERATORS, *OPENING, *CLOSING, *sorted(FUNCTIONS), *ADVICE, *"{}^_|$ xy012λ²₁\0"]
    seeds = [text.replace("»", "") for text in MISTAKES]
    seeds += [r"\frac{a}{b} + \sqrt{x}", "0 < x^2 - 1 <= y", r"\sum_{i=0}^n \rho^i"] * 10
    chance, read = random.Random(0), 0
    for _ in range(4000):
        text = chance.choice(seeds)
        at = chance.randint(0, len(text))
        text = text[:at] + chance.choice(pieces) + text[at + chance.randint(0, 2) :]
        try:
            echo = str(parse(text))
        except ParseError as error:
            assert 0 <= error.position <= len(text)
        else:
            assert str(parse(echo)) == echo
            read += 1
    assert read > 100
