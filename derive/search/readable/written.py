"""The sign of an expression as it was written, from the signs of its brackets."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from derive.check.polynomials.formula import ANY, NEG, POS, ZERO, added, flipped, multiplied, raised
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.readable.appearance import size
from derive.core.term import Term
from derive.search.readable.products import Product
from derive.search.readable.summands import Splitter, is_open

BRACKET = 9  # the size of a difference whose sign is looked up


@dataclass
class Brackets:
    """`factors` collects those whose signs were used. `value` is None where a term has branches."""

    splitter: Splitter
    value: Callable[[Term], Ratio | None]
    factors: list[Poly]

    def sign(self, term: Term) -> int:
        op, args = term.op, term.args
        if op == "neg":
            return flipped(self.sign(args[0]))
        if op == "*":
            return reduce(multiplied, map(self.sign, args), POS)
        if op == "/":
            return multiplied(self.sign(args[0]), self.sign(args[1]) & ~ZERO)
        if op == "^" and args[1].op == "num" and args[1].value in range(1, 100):
            return raised(self.sign(args[0]), int(args[1].value))
        if op == "+" and not is_open(signs := reduce(added, map(self.sign, args), ZERO)):
            return signs
        value = self.value(term) if size(term) <= BRACKET else None
        if value is None or value.top.is_zero():
            return ANY
        signs = self.splitter.signs(value)
        self.factors += Product.of(value).powers
        return ANY if signs & NEG and signs & POS else signs
