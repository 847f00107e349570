"""Formulas as a reader wants them, where that differs from LaTeX that parses back."""

import re
from fractions import Fraction
from functools import lru_cache

from derive.convert.latex import LatexPrinter
from derive.core.term import COMPARISONS, INFINITY, Term
from derive.core.text import Level, Printed, arguments, derivative_order
from derive.core.unknowns import Shape
from derive.report import formulas

Decimals = tuple[tuple[Fraction, str], ...]


class Printer(LatexPrinter):
    """Keeps decimals as an author typed them, and gives connectives room."""

    words = {**LatexPrinter.words, "and": r"\ \text{ and }\ ", "or": r"\ \text{ or }\ "}

    def __init__(self, decimals: Decimals = ()) -> None:
        super().__init__()
        self.decimals = dict(decimals)

    def number(self, term: Term) -> Printed:
        text = self.decimals.get(term.value) or formulas.short_decimal(term.value)
        if text is None:
            return super().number(term)
        return Printed(text, Level.SIGNED if term.value < 0 else Level.ATOM)

    def function(self, term: Term) -> Printed:
        if term.op == "defined":
            return Printed(self.text(term.args[0]) + r" \text{ is defined}", Level.COMPARISON)
        return super().function(term)

    def definition(self, term: Term) -> Printed:
        """The derivative of a function of one argument, at a point, has primes."""
        body, (_, settings) = self.shown(term.args[0]), arguments(term)
        if not term.value.name and body.op == "diff" and len(settings) == 1:
            (f, x, order), (name, point) = derivative_order(body), settings[0]
            f = self.shown(f)
            named = f.op == "name" and f.value.name and arguments(f) == ([x], [])
            if named and name == x.value and order <= 3:
                letter = self.name(f.value.name)
                letter = f"{{{letter}}}" if "^" in letter else letter
                return Printed(letter + "'" * order + self.bracket(self.text(point)))
        return super().definition(term)

    def shape(self, shape: Shape) -> Printed:
        f, *ends = map(self.text, shape.arguments)
        left, right = (
            pair[shape.word == "smooth" or end in (INFINITY, -INFINITY)]
            for pair, end in (("[(", shape.low), ("])", shape.high))
        )
        where = " on }" + self.fence(left, ", ".join(ends), right) if ends else "}"
        return Printed(rf"{f} \text{{ is {shape.word}{where}", Level.COMPARISON)

    def negation(self, term: Term) -> Printed:
        inner = self.shown(term.args[0])
        if inner.op in COMPARISONS:
            return self.printed(formulas.opposite(inner))
        return super().negation(term)

    def conjunction(self, term: Term) -> Printed:
        parts = formulas.ranged([self.shown(part) for part in term.args])
        return super().conjunction(Term("and", tuple(parts)))

    def disjunction(self, term: Term) -> Printed:
        """An `and` inside an `or` keeps its brackets."""
        parts = (self.text(part, Level.NOT) for part in term.args)
        return Printed(f" {self.word('or')} ".join(parts), Level.OR)

    def _needs_dot(self, left: Term, right: Term, before: str, after: str) -> bool:
        """A sum in brackets, or a name that takes no arguments, cannot be read as a function."""
        if right.op == "name" and after.startswith(r"\mathrm") and left.op != "num":
            return True  # or a letter would run into the word
        if right.op in ("+", "^") and after.startswith(("(", r"\left(")):
            constant = left.op == "name" and len(left.args) == 1 and before not in ("d", "f", "g")
            if left.op == "+" or constant:
                return False
        return super()._needs_dot(left, right, before, after)

    def cases(self, term: Term) -> Printed:
        """Fractions keep their full size."""
        text, level = super().cases(term)
        if r"\frac" in text and text.count(r"\begin") == 1:
            text = re.sub(r"(\\begin\{cases\}| &| \\\\) ", r"\1 \\displaystyle ", text)
            text = text.replace(r" \\ ", r" \\[2ex] ")
        return Printed(text, level)

    def quotient(self, term: Term) -> Printed:
        if self.printed(term.args[0]).level == Level.SIGNED:
            return super().quotient(term)
        top, bottom = map(self.script, term.args)
        return Printed(rf"\frac{{{top}}}{{{bottom}}}", Level.POWER)


class InlinePrinter(Printer):
    """In a line of text, a small fraction that stands alone is set with a slash."""

    words = LatexPrinter.words

    def comparison(self, term: Term) -> Printed:
        left, right = map(self.script, term.args)
        return Printed(f"{left} {self.word(term.op)} {right}", Level.COMPARISON)


@lru_cache(maxsize=32)
def printer(decimals: Decimals = (), inline: bool = False) -> Printer:
    """A shared printer, which remembers the subterms that it has printed."""
    return InlinePrinter(decimals) if inline else Printer(decimals)
