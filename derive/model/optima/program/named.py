"""Solutions that an author has named, so that a program's regimes can be written with them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sympy import Expr

from derive.convert.sympy_bridge import to_sympy
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, conjuncts
from derive.core.term import FALSE, TRUE, ZERO, Term, fresh
from derive.model.base.algebra import shortened
from derive.model.base.factoring import factors, tidy
from derive.model.optima.program.problem import Problem
from derive.model.optima.program.regimes import compared, empty
from derive.model.roots.elimination import Candidate
from derive.search.base.hints import Hint, hide, lemma
from derive.search.context import Context


@dataclass(frozen=True)
class Named:
    """A `term` that stands for a bare `value` wherever the `conditions` hold."""

    term: Term
    value: Term
    conditions: tuple[Term, ...]

    @classmethod
    def of(cls, term: Term) -> "Named":
        if not isinstance(term, Term) or term.is_formula:
            raise InputError(f"`known` has expressions, such as named roots, not {brief(term, 60)}")
        value, conditions = term, list[Term]()
        while value.op == "guard" or (value.op == "name" and len(value.args) == 1):
            conditions += conjuncts(value.args[0]) if value.op == "guard" else []
            value = value.args[-1]
        return cls(term, value, tuple(conditions))

    def equation(self, x: Term) -> Term:
        """What vanishes when `x` has this value."""
        if self.value.op != "root":
            return x - self.value
        return self.value.args[0].subs({self.value.args[1]: x})

    def facts(self, x: Term) -> list[Term]:
        """All that is known of an `x` that has this value."""
        ends = self.value.args[2:] if self.value.op == "root" else ()
        between = [ends[0] < x, x < ends[1]] if ends else []
        return [*self.conditions, *between, Eq(self.equation(x), 0)]

    def solves(self, x: Term, value: Term) -> bool:
        """Whether this has the equation of a value that was found for `x`, but for a factor."""
        ratio = to_sympy(Named(value, value, ()).equation(x)) / to_sympy(self.equation(x))
        return not any(factor.has(to_sympy(x)) for factor, _ in factors(ratio)[1])


@dataclass(frozen=True)
class Naming:
    """A regime in which the variable `x` is `name`, one of the `known` terms."""

    program: Problem
    known: Sequence[Named]
    x: Term
    name: Named

    def regime(
        self, multipliers: Mapping[Term, Expr], solution: Candidate
    ) -> tuple[dict[Term, Term], dict[Term, Term], Term] | None:
        """Its point, its active multipliers and its region; None if that is shown to be empty.

        They are worked out in the plain symbol, which is given its name at the end.
        """
        program, x, setting = self.program, self.x, {self.x: self.name.term}
        point = {
            y: x if y is x else self._side(y, multipliers, solution) for y in program.variables
        }
        at = {to_sympy(y): to_sympy(value) for y, value in point.items()}
        values = {c: u.xreplace(at) for c, u in multipliers.items()}
        domain = [c.subs(point) for c in program.domain if x.value in c.subs(point).free]
        parts = [c.subs(point) for c in program.feasible if c not in values]
        parts += [self._signed(u) for c, u in values.items() if c.op != "="]
        binding = [Eq(*c.args).subs(point) for c in values]
        inside = program.context.assuming(*domain)
        room = shortened(And(*domain), program.context.assuming(*self.name.facts(x)))
        if room is FALSE or empty(And(*parts), inside.assuming(*binding)):
            return None
        given = [And(*self.name.conditions), *binding]
        needed = _independent([part for part in parts if part not in domain], given, inside)
        return (
            {y: value.subs(setting) for y, value in point.items()},
            {c: tidy(u).subs(setting) for c, u in values.items()},
            And(*self.name.conditions, room, *needed).subs(setting),
        )

    @property
    def hints(self) -> tuple[Hint, ...]:
        """To go on with the plain symbol, and all that is known of it."""
        facts = And(*self.name.facts(self.x)).subs({self.x: self.name.term})
        return lemma(facts), hide(**{fresh(f"{self.x.value}_0", facts.free): self.name.term})

    def _side(self, y: Term, active: Iterable[Term], solution: Candidate) -> Term:
        """Another variable's value: if it can be, the other side of an active constraint."""
        rest = {z.value for z in self.program.variables if z is not self.x}
        sides = (b for c in active for a, b in (c.args, c.args[::-1]) if a is y)
        return next((b for b in sides if b.free.isdisjoint(rest)), solution.value(to_sympy(y)))

    def _signed(self, multiplier: Expr) -> Term:
        """That a multiplier is not negative. Where it vanishes another regime begins, so it often
        has the sign of a known root's polynomial.
        """
        inside = self.program.inside
        for equation in (k.equation(self.x) for k in self.known if k.value.op == "root"):
            rest = multiplier / to_sympy(equation)
            if len(factors(rest)[1]) < len(factors(multiplier)[1]):
                for relation, sign in ((">=", 1), ("<=", -1)):
                    if compared(sign * rest, ">", inside) is TRUE:
                        return Term(relation, (equation, ZERO))
        return compared(multiplier, ">=", inside)


def _independent(parts: Sequence[Term], given: Sequence[Term], context: Context) -> list[Term]:
    """Without the parts that follow from one other, or from one of those `given`."""
    kept = list(dict.fromkeys(parts))
    for part in kept[:]:
        others = (*given, *(other for other in kept if other is not part))
        if any(context.assuming(other).proves(part) for other in others):
            kept.remove(part)
    return kept
