"""From a statement to polynomial facts that a counterexample would have to meet."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from typing import TypeVar

from derive.check.meaning.calculus import INFINITIES
from derive.check.meaning.series import closed_form, is_integer, polynomial
from derive.check.polynomials.angles import Angles
from derive.check.polynomials.atoms import MAX_ORDER, Atoms, RingFull
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    SIGNS,
    ZERO,
    Formula,
    every,
    negation,
    sign_of,
    some,
)
from derive.check.polynomials.polynomial import Poly, Ratio, Ring, TooLarge
from derive.check.polynomials.rational import rational
from derive.core import limits
from derive.core.errors import Rejected
from derive.core.functions import Ne, Piecewise, Product, defined, guard
from derive.core.operators import COMPARISONS
from derive.core.statement import Statement
from derive.core.term import INFINITY, Term, fresh, number, substitute, symbol
from derive.core.unknowns import CALLS, name_of

# Where the condition holds the term is defined and has the value; None means that nothing is
# known there. Where no condition holds, the term is undefined.
Case = tuple[Formula, Ratio | None]
Result = TypeVar("Result")
MAX_SHIFT = 12
_ring = lru_cache(maxsize=512)(Ring)


class Translation:
    """Translates unfolded terms, and simplifies as it goes by the facts assumed so far."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms, self.facts, self.ring = atoms, atoms.facts, atoms.ring
        self._cases: dict[Term, list[Case]] = {}
        self._formulas: dict[tuple[Term, bool, bool], Formula] = {}

    def copy(self) -> Translation:
        twin = Translation(self.atoms.copy(self.facts.copy()))
        twin._cases, twin._formulas = dict(self._cases), dict(self._formulas)
        return twin

    def assume(self, formula: Term) -> None:
        if not self.facts.impossible:
            self.facts.assume(self.holds(formula, True, hopeful=True))

    def holds(self, formula: Term, truth: bool, hopeful: bool) -> Formula:
        """The formula is defined and has this truth value.

        Points where a value is unknown are counted in if `hopeful`, and left out otherwise.
        """
        key = (formula, truth, hopeful)
        if key not in self._formulas:
            self._formulas[key] = self._formula(*key)
        return self._formulas[key]

    def _formula(self, formula: Term, truth: bool, hopeful: bool) -> Formula:
        op, args = formula.op, formula.args

        def has(part: Term, value: bool) -> Formula:
            return self.holds(part, value, hopeful)

        if op in ("true", "false"):
            return (op == "true") == truth
        if op in COMPARISONS:
            signs = SIGNS[op] if truth else ANY ^ SIGNS[op]
            return some(
                every((where, hopeful if gap is None else self._sign(gap, signs)))
                for where, gap in self._combined(args, lambda a, b: [(True, a - b)])
            )
        if op == "not":
            return has(args[0], not truth)
        if op == "->":
            return has(Term("or", (~args[0], args[1])), truth)
        if op == "<->":
            return some(every((has(args[0], v), has(args[1], v == truth))) for v in (True, False))
        if op in ("and", "or"):
            going_on = op == "and"
            if truth == going_on:
                return every(has(part, truth) for part in args)
            result: Formula = False
            for part in reversed(args):
                later = result is not False and every((has(part, going_on), result))
                result = some((has(part, truth), later))
            return result
        if op in ("forall", "near"):  # nothing is known of it, but that it is true or false
            flag = self.atoms.atom("flag", self.ring.number(0), detail=_canonical(formula))
            return self._sign(flag, POS if truth else NEG | ZERO)
        if op not in ("defined", "entails"):
            raise Rejected(f"no rule translates the formula `{op}`")
        if not truth:  # `defined` and `entails` are true or false everywhere
            return negation(self.holds(formula, True, not hopeful))
        if op == "defined" and args[0].operator.total:
            return every(has(defined(part), True) for part in args[0].args)
        if op == "defined" and args[0].op == "/":
            return every((has(defined(args[0].args[0]), True), has(Ne(args[0].args[1], 0), True)))
        if op == "defined":
            return some(where for where, v in self.cases(args[0]) if hopeful or v is not None)
        unmet = negation(every(self.holds(part, True, not hopeful) for part in args[:-1]))
        return unmet is True or some((unmet, has(args[-1], True)))

    def _sign(self, value: Ratio, signs: int) -> Formula:
        value = Angles(self.atoms).reduced(value) if self.atoms.atoms else value
        return self.facts.simplified(sign_of(value, signs))

    def cases(self, term: Term) -> list[Case]:
        if (found := self._cases.get(term)) is None:
            found = self._cases[term] = [case for case in self._term(term) if case[0] is not False]
        return found

    def _combined(self, args: Iterable[Term], rule: Callable[..., list[Case]]) -> list[Case]:
        return _joint([self.cases(arg) for arg in args], rule)

    def _term(self, term: Term) -> list[Case]:
        op, args, atoms = term.op, term.args, self.atoms
        if (plain := rational(self.ring, term)) is not None:
            return [(every(map(self.facts.simplified, plain[1])) if plain[1] else True, plain[0])]
        if op in ("+", "*", "min", "max"):
            folds: dict[str, Callable[..., list[Case]]] = {
                "+": lambda a, b: [(True, a + b)],
                "*": lambda a, b: [(True, a * b)],
                "min": lambda a, b: self._larger(-a, -b, a, b),
                "max": lambda a, b: self._larger(a, b, a, b),
            }
            return reduce(lambda a, b: _joint([a, b], folds[op]), map(self.cases, args))
        if op in ("if", "guard"):
            return self._conditional(*args)
        if op == "neg":
            return self._combined(args, lambda a: [(True, -a)])
        angles = Angles(atoms)
        rules: dict[str, Callable[..., list[Case]]] = {
            "/": lambda a, b: self._given(b, NEG | POS, lambda: a * b**-1),
            "^": self._power,
            "sqrt": lambda a: self._power(a, self.ring.number(Fraction(1, 2))),
            "abs": lambda a: self._larger(a, -a, a, -a),
            "exp": lambda a: [(True, atoms.exp(a))],
            "log": lambda a: self._given(a, POS, lambda: atoms.log(a)),
            "floor": lambda a: [(True, atoms.floor(a))],
            "factorial": self._factorial,
            "pi": lambda: [(True, angles.pi())],
            "cos": lambda a: [(True, angles.turn(a)[0])],
            "sin": lambda a: [(True, angles.turn(a)[1])],
            "atan": lambda a: [(True, angles.atan(a))],
            "acos": lambda a: self._given(a**0 - a * a, POS | ZERO, lambda: angles.acos(a)),
            "ceil": lambda a: [(True, -atoms.floor(-a))],
        }
        if op in rules:
            return self._combined(args, rules[op])
        if op in CALLS and args:
            return self._combined(args, lambda *values: [self._call(term, values)])
        if op == "soft":
            known: list[Case] = [case for case in self.cases(args[0]) if case[1] is not None]
            return [*known, (negation(some(where for where, _ in known)), None)]
        if op == "root" and (coefficients := polynomial(args[0], args[1].value)):
            return self._combined((*args[2:], *coefficients), self._root)
        if op == "sum":
            return self._sum(term)
        if op in ("integral", "first"):
            return self._opaque(term, f"{op} flag")
        if op == "product" and args[3] is not INFINITY:
            return self._product(term)
        return [(True, None)]

    def _call(self, call: Term, values: tuple[Ratio, ...]) -> Case:
        """All the derivatives of a function are defined at the same points."""
        value = self.atoms.atom("call", *values, detail=Term(call.op, (), call.value))
        if call.op != "partial":
            return True, value
        return self._sign(self.atoms.atom("flag", *values, detail=name_of(call)), POS), value

    def _given(self, value: Ratio, signs: int, result: Callable[[], Ratio]) -> list[Case]:
        where = self._sign(value, signs)
        return [] if where is False else [(where, result())]

    def _larger(self, a: Ratio, b: Ratio, if_a: Ratio, if_b: Ratio) -> list[Case]:
        if self._sign(a - b, NEG | ZERO) is True:
            return [(True, if_b)]
        first = self._sign(a - b, POS | ZERO)
        return [(first, if_a), (negation(first), if_b)]

    def _power(self, base: Ratio, exponent: Ratio) -> list[Case]:
        atoms, fixed = self.atoms, exponent.constant
        if fixed is not None and fixed.denominator == 1:
            return self._given(base, ANY if fixed >= 0 else NEG | POS, lambda: base ** int(fixed))
        if fixed is not None and fixed.denominator <= MAX_ORDER:
            signs = POS | ZERO if fixed > 0 else POS
            return self._given(base, signs, lambda: atoms.magnitude(base, fixed))

        def size() -> Ratio:
            return atoms.exp(exponent * atoms.log(base))

        found = self._given(base, POS, size)
        for signs, value in ((POS, 0), (ZERO, 1)):
            where = every((self._sign(base, ZERO), self._sign(exponent, signs)))
            found.append((where, self.ring.number(value)))
        if atoms.is_integer(exponent):
            return found + self._given(base, NEG, lambda: atoms.parity(exponent) * size())
        return [*found, (self._sign(base, NEG), None)]

    def _conditional(self, condition: Term, *branches: Term) -> list[Case]:
        found: list[Case] = []
        for truth, branch in zip((True, False), branches, strict=False):
            sure, maybe = (self.holds(condition, truth, hopeful) for hopeful in (False, True))
            if sure is not False:
                found += [(every((sure, where)), value) for where, value in self.cases(branch)]
            if maybe != sure:
                found.append((every((maybe, negation(sure))), None))
        return found

    def _root(self, *arguments: Ratio) -> list[Case]:
        where = self.facts.simplified(self.atoms.brackets(*arguments))
        return [(where, self.atoms.atom("zero", *arguments)), (negation(where), None)]

    def _sum(self, term: Term) -> list[Case]:
        closed = closed_form(term)
        return self._opaque(term, "flag") if closed is None else self.cases(closed)

    def _product(self, term: Term) -> list[Case]:
        """A product up to n + 2 is the one up to n, with two more factors."""
        body, index, low, high = term.args
        end = rational(self.ring, high)
        if end is None or not self.atoms.is_integer(end[0]) or _shift(end[0]) <= 0:
            return self._opaque(term, "product flag")
        longer = Product(body, (index, low, high - 1)) * substitute(body, {index.value: high})
        return self.cases(guard(is_integer(low), Piecewise((longer, high >= low), (1, True))))

    def _factorial(self, u: Ratio) -> list[Case]:
        """(n + 2)! and (n - 2)! are written with n!."""
        number, n = self.ring.number, self.atoms.floor(u)
        whole = self._sign(n - u, ZERO)
        if (fixed := n.constant) is not None:
            small = 0 <= fixed <= limits.SUM_TERMS
            return [(fixed >= 0 and whole, number(math.factorial(int(fixed))) if small else None)]
        shift = _shift(n)
        base = n - number(shift)
        value = self.atoms.atom("factorial", base)
        for j in range(min(shift, 0) + 1, max(shift, 0) + 1):
            value *= (base + number(j)) ** (1 if j > 0 else -1)
        found: list[Case] = [(self._sign(base if shift > 0 else n, POS | ZERO), value)]
        found += [
            (self._sign(n - number(j), ZERO), number(math.factorial(j))) for j in range(shift)
        ]
        return [(every((whole, where)), value) for where, value in found]

    def _opaque(self, term: Term, flagged: str) -> list[Case]:
        body, index, *bounds = term.args
        common = symbol(fresh("i", body.free - index.free))
        infinite = [b if b in INFINITIES else None for b in bounds] * (term.op == "integral")
        detail = substitute(body, {index.value: common}), common, *infinite

        def opaque(*ends: Ratio) -> list[Case]:
            flag, value = (self.atoms.atom(k, *ends, detail=detail) for k in (flagged, term.op))
            return [(sign_of(flag, POS), value)]

        if term.op == "integral":
            return self._combined((number(0) if b in INFINITIES else b for b in bounds), opaque)
        return self._combined(bounds[:1] if bounds[-1] is INFINITY else bounds, opaque)


def _shift(n: Ratio) -> int:
    """The constant term of a polynomial that has others, if it is small; or else 0."""
    rest = int(n.top.subs(dict.fromkeys(Poly(n.top).variables, 0)).leading_coefficient())
    return rest if abs(rest) <= MAX_SHIFT and n.constant is None else 0


@lru_cache(maxsize=1 << 12)
def _canonical(term: Term) -> Term:
    """The same term, whatever its bound variables were called. Inner binders are less deep."""
    args = tuple(map(_canonical, term.args))
    if term.operator.binds:
        x = symbol(f"@{term.depth}@")
        args = (substitute(args[0], {args[1].value: x}), x, *args[2:])
    return Term(term.op, args, term.value)


def _joint(arguments: list[list[Case]], rule: Callable[..., list[Case]]) -> list[Case]:
    """Apply a rule to every compatible choice of one case for each argument."""
    plain = [cases[0][1] for cases in arguments if len(cases) == 1 and cases[0][0] is True]
    if len(plain) == len(arguments) and None not in plain:
        return [case for case in rule(*plain) if case[0] is not False]
    choices: list[tuple[Formula, tuple[Ratio | None, ...]]] = [(True, ())]
    for cases in arguments:
        pairs = ((every((w, where)), (*vs, v)) for w, vs in choices for where, v in cases)
        choices = [pair for pair in pairs if pair[0] is not False]
        if len(choices) > limits.CASES:
            raise TooLarge(f"a term has more than {limits.CASES} cases")
    found: list[Case] = []
    for where, values in choices:
        if None not in values:
            found += [(every((where, also)), value) for also, value in rule(*values)]
    found.append((some(where for where, values in choices if None in values), None))
    return [case for case in found if case[0] is not False]


@lru_cache(maxsize=512)
def _blank(symbols: tuple[str, ...], integers: frozenset[str], spare: int) -> Translation:
    whole = frozenset(k for k, name in enumerate(symbols) if name in integers)
    return Translation(Atoms(Facts(_ring(symbols, spare), whole), len(symbols)))


@lru_cache(maxsize=2048)
def _assuming(before: Translation, formula: Term) -> Translation | None:
    """Goals that begin with the same assumptions share the work. None if the ring is too small."""
    after = before.copy()
    try:
        after.assume(formula)
    except RingFull:
        return None
    return after


def translated(
    symbols: list[str],
    integers: frozenset[str],
    work: Callable[[Translation], Result],
    assumptions: tuple[Term, ...] = (),
) -> Result:
    """Do some work on a new translation, in a ring large enough for the atoms it needs."""
    ordered, spare = sorted(assumptions, key=lambda f: (f.op == "entails", f.depth)), 4
    while True:
        translation: Translation | None = _blank(tuple(symbols), integers, spare)
        for formula in ordered:
            if translation and not translation.facts.impossible:
                translation = _assuming(translation, formula)
        with suppress(RingFull):
            if translation:
                return work(translation.copy())
        spare *= 3


def counterexample(statement: Statement) -> Translation:
    """Facts that hold at any point that meets the assumptions and breaks the claim."""
    return _counterexample(statement).copy()


@lru_cache(maxsize=256)
def _counterexample(statement: Statement) -> Translation:
    def work(translation: Translation) -> Translation:
        if not translation.facts.impossible:
            true = translation.holds(statement.claim, True, hopeful=False)
            translation.facts.assume(negation(true))
        return translation

    return translated(statement.symbols, statement.integers, work, statement.assumptions)
