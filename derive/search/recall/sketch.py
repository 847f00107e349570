"""z3 says which facts a claim needs, with some terms taken for unknown numbers.

The question is linear: of a product it knows only the sign, and the order beside its like. On
true products z3 can run far past its count of work. The answer only steers the search.
"""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import cache

from derive.core.functions import constant
from derive.core.term import COMPARISONS, ONE, Term
from derive.search.base.budget import Budget

QUESTION = 200  # units of work
EFFORT = 300_000  # z3's own count, for one question
Factors = tuple[tuple[str, int], ...]  # numbers as SMT-LIB, each with its power


def whole_power(term: Term) -> int | None:
    power = constant(term.args[1]) if term.op == "^" else None
    return int(power) if power and power.denominator == 1 and abs(power) <= 12 else None


class Sketch:
    """Formulas as SMT-LIB. `unknown` tells which terms are not looked into."""

    def __init__(self, unknown: Callable[[Term], bool], integers: Collection[str]) -> None:
        self._unknown, self._integers = unknown, integers
        self._lines: list[str] = []
        self._axioms: list[str] = []
        self._like: dict[Factors, list[tuple[str, str]]] = {}  # products, by all factors but one
        self._number, self._truth = cache(self._value), cache(self._is)
        self._product = cache(self._new_product)
        self.rough = False  # whether something was left out
        self.effort = 0  # z3's count of what it has done

    def needed(
        self, claim: Term, given: Sequence[Term], facts: Sequence[Term], budget: Budget
    ) -> list[int] | None:
        """The places of some facts that, with those given, imply the claim, and of which none can
        be spared. The later ones are the first to go.
        """
        import z3

        fixed = [f"(not {self._truth(claim, True)})", *(self._truth(f, True) for f in given)]
        marks = [self._named("Bool") for _ in facts]
        fixed += [f"(=> {m} {self._truth(f, True)})" for m, f in zip(marks, facts, strict=True)]
        solver = z3.SimpleSolver(ctx=(context := z3.Context()))
        solver.set("rlimit", EFFORT)
        solver.from_string(f"{''.join(self._lines)}(assert {_all([*fixed, *self._axioms])})")
        chosen = [z3.Bool(mark, context) for mark in marks]

        def core(places: Sequence[int]) -> list[int] | None:
            budget.spend(QUESTION)
            if solver.check([chosen[k] for k in places]) != z3.unsat:
                self.effort = solver.statistics().get_key_value("rlimit count")
                return None
            used = {mark.get_id() for mark in solver.unsat_core()}
            return [k for k in places if chosen[k].get_id() in used]

        if (found := core(range(len(facts)))) is None:
            return None
        for place in found[::-1]:
            if place in found and (fewer := core([k for k in found if k != place])) is not None:
                found = fewer
        return found

    def _named(self, sort: str, body: str = "") -> str:
        name = f"s{len(self._lines)}"
        self._lines.append(f"({'define' if body else 'declare'}-fun {name} () {sort} {body})")
        return name

    def _value(self, term: Term) -> tuple[str, str]:
        """A number, and the condition under which it is defined."""
        op, args = term.op, term.args
        if op == "num":
            return _numeral(term.value), "true"
        if self._unknown(term) or op == "sym":
            whole = term.operator.rounds or (op == "sym" and term.value in self._integers)
            return f"(to_real {self._named('Int')})" if whole else self._named("Real"), "true"
        if op not in _KNOWN and not whole_power(term):
            self.rough = True
            return self._named("Real"), "true"
        values = [self._number(arg)[0] for arg in args if not arg.is_formula]
        needs = [self._number(arg)[1] for arg in args if not arg.is_formula]
        value = first = values[0]
        if op in ("+", "neg"):
            value = f"({'-' if op == 'neg' else op} {' '.join(values)})"
        elif op in ("*", "/", "^"):
            scale, powers = self._factored(term)
            needs += [f"(distinct {factor} 0.0)" for factor, power in powers if power < 0]
            value = f"(* {_numeral(scale)} {self._product(_gathered(powers))})"
        elif op in ("min", "max", "abs"):
            for other in [f"(- {first})"] if op == "abs" else values[1:]:
                value = f"(ite ({'<' if op == 'min' else '>'} {value} {other}) {value} {other})"
        elif op == "sqrt":
            value, needs = self._named("Real"), [*needs, f"(>= {first} 0.0)"]
            square = self._product(((value, 2),))
            self._axioms.append(f"(and (>= {value} 0.0) (=> {needs[-1]} (= {square} {first})))")
        elif term.operator.rounds:
            value = f"(to_real {self._named('Int')})"
            gap = f"(- {first} {value})" if op == "floor" else f"(- {value} {first})"
            self._axioms.append(f"(and (<= 0.0 {gap}) (< {gap} 1.0))")
        elif op == "guard":
            needs.append(self._truth(args[0], True))
        elif op == "if":
            yes, no = (self._truth(args[0], truth) for truth in (True, False))
            value = f"(ite {yes} {first} {values[1]})"
            needs = [f"(or (and {yes} {needs[0]}) (and {no} {needs[1]}))"]
        return self._named("Real", value), self._named("Bool", _all(needs))

    def _factored(self, term: Term) -> tuple[Fraction, list[tuple[str, int]]]:
        if term.op == "num" and term.value:
            return term.value, []
        power = whole_power(term)
        if self._unknown(term) or not (term.op in ("*", "/") or power):
            return Fraction(1), [(self._number(term)[0], 1)]
        powers = [power] if power else [1, -1] if term.op == "/" else [1] * len(term.args)
        scale, factors = Fraction(1), []
        for arg, outer in zip(term.args, powers, strict=False):
            number, inner = self._factored(arg)
            scale *= number**outer
            factors += [(factor, own * outer) for factor, own in inner]
        return scale, factors

    def _new_product(self, factors: Factors) -> str:
        one = self._number(ONE)[0]
        if sum(abs(power) for _, power in factors) < 2 and all(power > 0 for _, power in factors):
            return factors[0][0] if factors else one
        self.rough, product = True, self._named("Real")
        zero = " ".join(f"(= {factor} 0.0)" for factor, _ in factors)
        odd = " ".join(f"(< {factor} 0.0)" for factor, power in factors if power % 2)
        sign = f"(ite (xor false false {odd}) (< {product} 0.0) (> {product} 0.0))"
        self._axioms.append(f"(ite (or {zero}) (= {product} 0.0) {sign})")
        for factor in (factor for factor, power in factors if power > 0):
            rest = _gathered([*factors, (factor, -1)])
            common = self._product(rest) if len(rest) < 3 else None
            signs = _all([f"(> {other} 0.0)" for other, _ in rest])
            like = self._like.setdefault(rest, [(one, common)] if common else [])
            for other, whole in like:
                same = " ".join(f"(= ({r} {factor} {other}) ({r} {product} {whole}))" for r in "<>")
                self._axioms.append(f"(=> {signs} (and {same}))")
                self._axioms.append(f"(=> (= {factor} {other}) (= {product} {whole}))")
            like.append((factor, product))
        return product

    def _is(self, formula: Term, truth: bool) -> str:
        """That a formula is defined, and has this truth value."""
        op, args, said = formula.op, formula.args, self._truth
        if op in COMPARISONS:
            (left, has_left), (right, has_right) = map(self._number, args)
            relation = f"({'distinct' if op == '!=' else op} {left} {right})"
            body = _all([has_left, has_right, relation if truth else f"(not {relation})"])
        elif op in ("true", "false"):
            return "true" if (op == "true") == truth else "false"
        elif op == "not":
            return said(args[0], not truth)
        elif op in ("and", "or"):
            parts = " ".join(said(arg, truth) for arg in args)
            body = f"({'and' if (op == 'and') == truth else 'or'} {parts})"
        elif op == "->":
            return said(~args[0] | args[1], truth)
        elif op == "<->":
            return said((args[0] & args[1]) | (~args[0] & ~args[1]), truth)
        elif not truth:
            return f"(not {said(formula, True)})"
        elif op == "entails":
            body = f"(=> {_all([said(arg, True) for arg in args[:-1]])} {said(args[-1], True)})"
        else:
            body = self._number(args[0])[1] if op == "defined" else ""
        return self._named("Bool", body)


_KNOWN = ("+", "*", "neg", "/", "min", "max", "abs", "sqrt", "floor", "ceil", "if", "guard", "soft")


def _gathered(factors: Sequence[tuple[str, int]]) -> Factors:
    powers: dict[str, int] = {}
    for factor, power in factors:
        powers[factor] = powers.get(factor, 0) + power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def _numeral(number: Fraction) -> str:
    size = f"(/ {abs(number.numerator)}.0 {number.denominator}.0)"
    return size if number >= 0 else f"(- {size})"


def _all(formulas: Sequence[str]) -> str:
    return f"(and true {' '.join(formulas)})"
