"""Terms as plain text that parses back, and the logic that every printer shares."""

import re
from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from derive.core.errors import InputError
from derive.core.notation import write_number
from derive.core.operators import COMPARISONS, Holds
from derive.core.term import Term, substitute, symbol
from derive.core.unknowns import CALLS, INTEGER, name_of, opened, places_of, prefix, shape_of


class Level(IntEnum):
    """How tightly printed text holds together. `SIGNED` is a product after a minus sign."""

    IFF = 0
    IMPLIES = 1
    OR = 2
    AND = 3
    NOT = 4
    COMPARISON = 5
    SUM = 6
    SIGNED = 7
    PRODUCT = 8
    POWER = 9
    ATOM = 10


class Printed(NamedTuple):
    text: str
    level: Level = Level.ATOM


_METHODS = {
    **dict.fromkeys(COMPARISONS, "comparison"),
    **dict.fromkeys(("oo", "true", "false"), "constant"),
    **dict.fromkeys(("->", "entails"), "implication"),
    "num": "number",
    "sym": "symbol",
    "+": "addition",
    "neg": "minus",
    "*": "product",
    "/": "quotient",
    "^": "power",
    "diff": "derivative",
    **dict.fromkeys(("sum", "product"), "series"),
    "integral": "integral",
    "limit": "limit",
    "root": "root",
    "first": "first",
    "if": "cases",
    "name": "definition",
    "and": "conjunction",
    "or": "disjunction",
    "not": "negation",
    "<->": "equivalence",
    "group": "group",
    **dict.fromkeys(CALLS, "unknown"),
    **{op: op for op in ("forall", "near", "body")},
}


class Printer:
    """One method for each kind of term; `function` takes those with none of their own.

    Subterms are printed first, once each, so no term is too deep to print.
    """

    words: dict[str, str] = {}  # how relations, connectives and constants are spelt
    hidden: tuple[str, ...] = ("soft",)  # operations that print as their last argument

    def __init__(self) -> None:
        self._done: dict[Term, Printed] = {}

    def printed(self, term: Term) -> Printed:
        stack = [term]
        while term not in self._done:
            top = stack[-1]
            shown = self.shown(top)
            parts = shown.args[1:] if shown.op == "name" and shown.value.name else shown.args
            if waiting := [part for part in parts if part not in self._done]:
                stack.extend(waiting)
            elif stack.pop() not in self._done:
                self._done[top] = getattr(self, _METHODS.get(shown.op, "function"))(shown)
        return self._done[term]

    def shown(self, term: Term) -> Term:
        """The term that is printed in the place of `term`."""
        while True:
            if term.op in self.hidden or (len(term.args) == 1 and term.operator.folds):
                term = term.args[-1]
            elif term.op == "name" and not term.value.name:
                values = dict(arguments(term)[1])
                if values and term.args[0].op == "diff":
                    return term
                term = substitute(term.args[0], values)
            else:
                return term

    def text(self, term: Term, level: Level = Level.IFF) -> str:
        """The term, in brackets if it holds together less tightly than `level`."""
        printed = self.printed(term)
        return printed.text if printed.level >= level else self.bracket(printed.text)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def word(self, op: str) -> str:
        return self.words.get(op, op)

    def constant(self, term: Term) -> Printed:
        return Printed(self.word(term.op))

    def function(self, term: Term) -> Printed:
        raise InputError(f"no rule prints `{term.op}`")

    def group(self, term: Term) -> Printed:
        return Printed(self.bracket(self.text(term.args[0])))

    def summands(self, term: Term) -> list[str]:
        """The terms of a sum, each but the first with its sign: `["a", "- b", "+ c"]`."""
        first, *rest = (self.text(a, Level.SUM) for a in term.args)
        return [first, *(f"- {t[1:]}" if t.startswith("-") else f"+ {t}" for t in rest)]

    def addition(self, term: Term) -> Printed:
        return Printed(" ".join(self.summands(term)), Level.SUM)

    def minus(self, term: Term) -> Printed:
        return Printed("-" + self.text(term.args[0], Level.PRODUCT), Level.SIGNED)

    def comparison(self, term: Term) -> Printed:
        left, right = map(self.text, term.args)
        return Printed(f"{left} {self.word(term.op)} {right}", Level.COMPARISON)

    def conjunction(self, term: Term) -> Printed:
        texts = []
        groups = chains([self.shown(a) for a in term.args])
        for first, *links in groups:
            rest = "".join(f" {self.word(t.op)} {self.text(t.args[1])}" for t in links)
            texts.append(self.text(first, Level.AND) + rest)
        level = Level.AND if len(groups) > 1 else Level.COMPARISON
        return Printed(f" {self.word('and')} ".join(texts), level)

    def disjunction(self, term: Term) -> Printed:
        parts = (self.text(a, Level.OR) for a in term.args)
        return Printed(f" {self.word('or')} ".join(parts), Level.OR)

    def negation(self, term: Term) -> Printed:
        return Printed(f"{self.word('not')} {self.text(term.args[0], Level.ATOM)}", Level.NOT)

    def implication(self, term: Term) -> Printed:
        *given, conclusion = term.args
        condition = given[0] if len(given) == 1 else Term("and", tuple(given))
        left, right = self.text(condition, Level.OR), self.text(conclusion, Level.OR)
        return Printed(f"{left} {self.word('->')} {right}", Level.IMPLIES)

    def equivalence(self, term: Term) -> Printed:
        left, right = (self.text(a, Level.OR) for a in term.args)
        return Printed(f"{left} {self.word('<->')} {right}", Level.IFF)


def chains(formulas: Sequence[Term]) -> list[list[Term]]:
    """Consecutive comparisons that share a side and run one way, grouped: `a < b <= c`."""
    groups: list[list[Term]] = []
    ops: set[str] = set()
    for formula in formulas:
        ops.add(formula.op)
        one_way = ops <= {"<", "<=", "="} or ops <= {">", ">=", "="}
        if groups and one_way and groups[-1][-1].args[1] is formula.args[0]:
            groups[-1].append(formula)
        else:
            groups.append([formula])
            ops = {formula.op}
    return groups


def arguments(term: Term) -> tuple[tuple[Term, ...], list[tuple[str, Term]]]:
    """The values that a `name` term is given by position, and those it is given by name."""
    count = term.value.positional if term.value.name else 0
    named = zip(term.value.parameters[count:], term.args[1 + count :], strict=True)
    return term.args[1 : 1 + count], [(k, v) for k, v in named if v is not symbol(k)]


def derivative_order(term: Term) -> tuple[Term, Term, int]:
    """The function, the variable and the order of nested derivatives in one variable."""
    variable, order = term.args[1], 0
    while term.op == "diff" and term.args[1] is variable:
        term, order = term.args[0], order + 1
    return term, variable, order


def derivative_name(call: Term) -> str:
    """`f''` for a function of one argument, and `W_12` for one of several."""
    places = places_of(call)
    if len(call.args) == 1 or not places:
        return name_of(call) + "'" * len(places)
    return f"{name_of(call)}_{''.join(str(place + 1) for place in places)}"


def decimal(value: Fraction) -> str | None:
    """The digits of a number that reads better as a decimal (4.62) than as a fraction (3/2)."""
    bottom = value.denominator
    places = bottom.bit_length()
    if bottom < 50 or 10**places % bottom:
        return None
    digits = write_number(abs(value) * 10**places).zfill(places + 1)
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"


class TextPrinter(Printer):
    def number(self, term: Term) -> Printed:
        text = decimal(term.value) or write_number(term.value)
        if tiny := re.fullmatch(r"(-?)0\.(0{6,})([1-9])([0-9]*)", text):
            text = f"{tiny[1]}{tiny[3]}.{tiny[4]}".rstrip(".") + f"e-{len(tiny[2]) + 1}"
        if term.value < 0:
            return Printed(text, Level.SIGNED)
        return Printed(text, Level.PRODUCT if "/" in text else Level.ATOM)

    def symbol(self, term: Term) -> Printed:
        return Printed(term.value)

    def product(self, term: Term) -> Printed:
        first, *rest = term.args
        texts = [self.text(first, Level.SIGNED), *(self.text(a, Level.POWER) for a in rest)]
        return _product("*".join(texts))

    def quotient(self, term: Term) -> Printed:
        top, bottom = term.args
        return _product(f"{self.text(top, Level.SIGNED)}/{self.text(bottom, Level.POWER)}")

    def power(self, term: Term) -> Printed:
        base, exponent = (self.text(a, Level.ATOM) for a in term.args)
        if base == "e" and term.args[1].free:
            base = "(e)"  # a bare e^x is refused, as it may mean exp(x)
        return Printed(f"{base}^{exponent}", Level.POWER)

    def function(self, term: Term) -> Printed:
        row = term.operator
        if row.holds is not Holds.NOTHING or row.has_variable:  # a plain call would hide these
            return super().function(term)
        return _call(term.op, *map(self.text, term.args))

    cases = function

    def root(self, term: Term) -> Printed:
        return _call("root", *map(self.text, term.args))

    def first(self, term: Term) -> Printed:
        return _call("first", *map(self.text, term.args))

    def derivative(self, term: Term) -> Printed:
        f, x, order = derivative_order(term)
        return _call("diff", self.text(f), self.text(x), *[str(order)] * (order > 1))

    def series(self, term: Term) -> Printed:
        f, *span = map(self.text, term.args)
        return _call(term.op, f, _call("", *span).text)

    integral = series

    def limit(self, term: Term) -> Printed:
        f, x, point = map(self.text, term.args)
        return _call("limit", f, x, point + {1: "+", -1: "-"}.get(term.value, ""))

    def unknown(self, term: Term) -> Printed:
        name, texts = derivative_name(term), ", ".join(map(self.text, term.args))
        return Printed(name + (texts and (f"[{texts}]" if term.op == "entry" else f"({texts})")))

    def forall(self, term: Term) -> Printed:
        if shape := shape_of(term):
            return _call(shape.word, *map(self.text, shape.arguments))
        variables, inside = prefix(term)
        # In `x, n in Z` both are integers.
        mixed = any(kind == INTEGER for _, kind in variables)
        ranges = (x + (" in Z" if kind == INTEGER else " in R" * mixed) for x, kind in variables)
        return _call("forall", *ranges, self.text(inside))

    def near(self, term: Term) -> Printed:
        return _call("near", *map(self.text, (*term.args[1:], term.args[0])))

    def body(self, term: Term) -> Printed:
        variables, value = opened(term)
        head = _call("", *variables).text if variables[1:] else variables[0]
        return Printed(f"{head} -> {self.text(value)}", Level.IFF)

    def definition(self, term: Term) -> Printed:
        positional, named = arguments(term)
        texts = [*map(self.text, positional), *(f"{k}={self.text(v)}" for k, v in named)]
        if not term.value.name:
            return _call("at", self.text(term.args[0]), *texts)
        return _call(term.value.name, *texts) if texts else Printed(term.value.name)


def _product(text: str) -> Printed:
    return Printed(text, Level.SIGNED if text.startswith("-") else Level.PRODUCT)


def _call(name: str, *texts: str) -> Printed:
    return Printed(f"{name}({', '.join(texts)})")


def to_text(term: Term) -> str:
    """The term in the statement language, in its own order and with few brackets."""
    return TextPrinter().text(term)
