"""The balance equations of a birth-death chain, solved run by run, and sums over the solution."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr

from derive.check.meaning.series import parts
from derive.core.derivation import Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Ne, Or, Piecewise, Sum, product, total
from derive.core.term import FALSE, INFINITY, ONE, TRUE, ZERO, Term, substitute, symbol
from derive.model.base.symbolic import Algebra, factored
from derive.model.chains.geometric import Holds, geometric_sum, is_flat, power

STATE = symbol("state0x")  # the number of customers; no author would take this name
_SHOWN = 5  # runs whose equations are displayed


@dataclass(frozen=True)
class Run:
    """States `start <= n < stop`, with the same rate `up` from n and `down` from n + 1.

    `weight` is pi(start)/pi(0), and an endless run has no `stop`. The terms are the rate at
    which customers enter and a reward; the rest are SymPy expressions.
    """

    start: Expr
    stop: Expr
    up: Expr
    down: Expr
    weight: Expr
    entering: Term
    reward: Term

    @cached_property
    def ratio(self) -> Expr:
        return factored(self.up / self.down) if self.up != 0 else sympy.S.Zero

    @property
    def count(self) -> Expr:
        return None if self.stop is None else sympy.expand(self.stop - self.start)


class Law:
    """The stationary law, up to the factor pi(0), in one of the cases that `holds` tells apart.

    `stretches` gives the fields of each run but its weight.
    """

    def __init__(
        self,
        algebra: Algebra,
        stretches: Iterable[tuple[Term, Term, Expr, Expr, Term, Term]],
        holds: Holds,
    ) -> None:
        self.algebra, self.holds = algebra, holds
        self.runs: list[Run] = []
        weight = sympy.S.One
        for start, stop, up, down, entering, reward in stretches:
            end = None if stop is INFINITY else algebra.expr(stop)
            run = Run(algebra.expr(start), end, up, down, weight, entering, reward)
            if run.count == 0:
                continue
            if down == 0 and up != 0:
                raise InputError(f"customers enter state {start} + 1 and none ever leaves")
            self.runs.append(run)
            if end is None or (weight := weight * power(algebra, run.ratio, run.count)) == 0:
                break

    def stability(self) -> list[Term]:
        sign = self.algebra.sign
        downs = (sympy.factor_terms(run.down) for run in self.runs if run.up != 0)
        found = [sign(down.as_content_primitive()[1], ">") for down in downs]
        for run in self.runs:
            if run.stop is None:
                forms = (sign(run.up - run.down, "<"), self.algebra.tidy(run.ratio) < 1)
                found.append(min(forms[: 1 + bool(run.ratio.free_symbols)], key=_length))
        if FALSE in found:
            raise InputError("the queue is unstable: customers come at least as fast as they go")
        return [condition for condition in dict.fromkeys(found) if condition is not TRUE]

    def unstable(self) -> Term:
        """Customers can reach a tail from which the queue does not come back in finite time."""
        term, (*runs, tail) = self.algebra.term, self.runs
        if tail.stop is not None:
            return FALSE
        reached = And(*(Ne(term(run.up), 0) for run in runs))
        return (term(tail.up) >= term(tail.down)) & Or(Eq(term(tail.up), 0), reached)

    def convergence(self) -> list[Term]:
        """Conditions for a reward that grows geometrically to have a mean."""
        tail, algebra = self.runs[-1], self.algebra
        bases = [base for base, _ in parts(tail.reward, STATE.value) or () if base is not ONE]
        growths = [algebra.expr(base) * tail.ratio for base in bases if tail.stop is None]
        return [abs(algebra.tidy(growth)) < 1 for growth in growths]

    def sum(self, reward: Term | None = None) -> Expr:
        """The sum of a reward, by default each run's own, times pi(n)/pi(0)."""
        return self._total([run.reward if reward is None else reward for run in self.runs])

    def entering(self) -> Expr:
        """The throughput over pi(0)."""
        return self._total([run.entering for run in self.runs])

    def _total(self, rewards: list[Term]) -> Expr:
        algebra, sums = self.algebra, []
        for run, paid in zip(self.runs, rewards, strict=True):
            paid = substitute(paid, {STATE.value: algebra.term(run.start) + STATE})
            for (base, degree), coefficient in (parts(paid, STATE.value) or {}).items():
                if (size := algebra.expr(coefficient)) != 0:
                    ratio = factored(run.ratio * algebra.expr(base))
                    series = geometric_sum(algebra, ratio, degree, run.count, self.holds)
                    sums.append(run.weight * size * series)
        return self._levelled(sympy.Add(*sums))

    def _levelled(self, expr: Expr) -> Expr:
        """Without the powers of a ratio that is 1 in this case."""
        flat = [run for run in self.runs if is_flat(self.algebra, run.ratio, run.count, self.holds)]
        ones = {power(self.algebra, run.ratio, run.count): sympy.S.One for run in flat}
        return expr.xreplace(ones)

    def probability(self, n: Term) -> Term:
        algebra, mass, pieces = self.algebra, self.sum(ONE), []
        if n is ZERO:
            return algebra.tidy(1 / mass)
        runs, state = self.runs, algebra.expr(n)
        ends = [None if run.stop is None else run.stop - 1 for run in runs]
        if len(runs) > 1 and runs[-1].count == 1 and runs[-2].count != 1:
            runs, ends = runs[:-1], [*ends[:-2], ends[-1]]  # a run's formula holds at its stop too
        for run, end in zip(runs, ends, strict=True):
            inside = TRUE if end is None else algebra.sign(state - end - 1, "<")
            if inside is not FALSE:
                steps = sympy.expand(state - run.start) if end != run.start else sympy.S.Zero
                first, later = self._levelled(run.weight) / mass, power(algebra, run.ratio, steps)
                apart = product((algebra.tidy(first), algebra.term(later)))
                pieces.append((algebra.tidy(first * later) if steps.is_Integer else apart, inside))
            if inside is TRUE:
                break
        return Piecewise(*pieces, (ZERO, True))

    def series(self, n: Term, reward: Term | None = None) -> Term:
        """What `sum` computes, written out for the prover."""
        term, sums = self.algebra.term, []
        for run in self.runs:
            paid, first = run.reward if reward is None else reward, term(run.start)
            if paid is not ZERO and run.count == 1:
                sums.append(product((paid.subs({STATE: first}), term(run.weight))))
            elif paid is not ZERO:
                last = INFINITY if run.stop is None else term(run.stop - 1)
                body = product((paid.subs({STATE: n}), self._weight(run, n)))
                sums.append(Sum(body, (n, first, last)))
        return total(sums)

    def _weight(self, run: Run, n: Term) -> Term:
        term = self.algebra.term
        steps = term(self.algebra.expr(n) - run.start)
        return product((term(run.weight), term(run.ratio) ** steps))

    def balanced(self, n: Term) -> Term:
        """The weights meet the balance equations."""
        term, equations = self.algebra.term, []
        for run, after in zip(self.runs, [*self.runs[1:], None], strict=True):
            up, down = term(run.up), term(run.down)
            if run.count != 1:
                flows = (product((up, self._weight(run, n))), down * self._weight(run, n + 1))
                equations.append(Implies(n >= term(run.start), Eq(*flows)))
            elif after is not None:
                equations.append(Eq(product((up, term(run.weight))), down * term(after.weight)))
        return And(*equations)

    def equations(self, n: Term, opening: str) -> Iterator[Step]:
        term, moving = self.algebra.term, [run for run in self.runs if run.up != 0]
        if len(moving) > _SHOWN:
            moving, opening = [*moving[:2], moving[-1]], f"{opening} Some of the equations follow."
        for run in moving:
            where, states = f"{n} >= {term(run.start)}", (n, f"{n}_plus_1")
            if run.count == 1:
                where = f"{n} = {term(run.start)}"
                states = (run.start, run.stop) if run.start.is_Integer else states
            elif run.stop is not None:
                where = f"{term(run.start)} <= {n} < {term(run.stop)}"
            here, above = (symbol(f"pi_{state}") for state in states)
            flows = (product((term(run.up), here)), product((term(run.down), above)))
            yield Step(f"{opening} For ${where}$,".strip(), Eq(*flows))
            opening = ""


def _length(term: Term) -> int:
    return len(str(term))
