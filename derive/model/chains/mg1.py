"""Mean waits in an M/G/1 queue with several classes and no pre-emption. Waits exclude service.

A tagged customer waits for the service in progress, for those in the queue who stay ahead of
it, and for later arrivals who overtake it. With Little's law that is one linear equation a class
(Cobham 1954 for static priority, Kleinrock 1964 for delay-dependent priority), solved here.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise, permutations

import mpmath
import sympy
from mpmath import mpf

from derive.convert.sympy_bridge import to_sympy
from derive.core.derivation import Derivation, Obligation, Step, derived
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Iff, Piecewise, constant, guard, product, total
from derive.core.term import ONE, TRUE, ZERO, Term, TermLike, fresh, symbol
from derive.model.base.algebra import Evaluate, confined, existing, expression
from derive.model.base.factoring import tidy
from derive.model.base.limited import doubted
from derive.model.base.symbolic import inherited

PerClass = TermLike | Sequence[TermLike]
MAX_UNORDERED = 3  # classes whose weights may come in any order


class MG1:
    """One arrival rate a class. The `mean` and `second_moment` of a service time are given once
    for all classes, or as a list. Each method returns one wait a class, in the same order.
    """

    def __init__(
        self, arrivals: Sequence[TermLike], mean: PerClass, second_moment: PerClass
    ) -> None:
        if isinstance(arrivals, str | Mapping) or not isinstance(arrivals, Iterable):
            raise InputError(f"`arrivals` lists one rate for each class, not {repr(arrivals)[:40]}")
        self.arrivals = tuple(expression(rate, "an arrival rate") for rate in arrivals)
        if not self.arrivals:
            raise InputError("an M/G/1 queue needs at least one class")
        means, seconds = self._each(mean, "means"), self._each(second_moment, "second moments")
        for value in (*self.arrivals, *means, *seconds):
            if (constant(value) or 0) < 0:
                raise InputError(f"a rate or a moment cannot be negative, found {value}")
        for first, second in zip(means, seconds, strict=True):
            if (constant(second - first**2) or 0) < 0:
                raise InputError(f"the second moment {second} is below the square of the mean")
            if constant(first) == 0 and constant(second):
                raise InputError(f"a service time of mean 0 has no second moment {second}")
        self._moments = And(*dict.fromkeys(map(_attainable, means, seconds)))
        rates = list(map(to_sympy, self.arrivals))
        self.loads = tuple(tidy(x * to_sympy(m)) for x, m in zip(rates, means, strict=True))
        self.load = tidy(to_sympy(total(self.loads)))
        self.residual = tidy(sum(x * to_sympy(s) for x, s in zip(rates, seconds, strict=True)) / 2)
        self.stable = self.load < 1
        if (constant(self.load) or 0) >= 1:
            raise InputError(f"the queue is unstable: its load is {self.load}, not below 1")
        self._inputs = (*self.arrivals, *means, *seconds)
        signs = [value >= 0 for value in dict.fromkeys(self._inputs) if constant(value) is None]
        self._signs = And(*signs)
        text, given = "No rate or moment is negative.", (*inherited(*self._inputs), self.stable)
        self._valid = (Obligation("rates", self._signs, text, given),) if signs else ()
        self._assumed = (*(rho >= 0 for rho in self.loads if rho.free), self.stable)

    def fcfs(self) -> Term:
        """The wait of every class under first come, first served."""
        return self._waits("first come, first served", self._order(None), lambda j, k: ONE)[0]

    def static_priority(self, order: Sequence[int] | None = None) -> tuple[Term, ...]:
        """`order` lists the classes by their places, highest priority first."""
        return self._waits("static priority", self._order(order), lambda j, k: ZERO)

    def delay_dependent(
        self,
        weights: Sequence[TermLike],
        order: Sequence[int] | None = None,
        *,
        continued: bool = False,
    ) -> tuple[Term, ...]:
        """A customer's priority is its class's weight times the time it has waited.

        The formulas depend on the order of the weights. Given an `order`, heaviest first, they
        are that branch alone, which a claim must keep to; otherwise they cover every order. A
        branch that is `continued` is a formula for any weights, and a wait only in its order.
        """
        if continued and order is None:
            raise InputError("`continued` has no effect without an `order`")
        rates = self._each(weights, "weights")
        numbers = [w for w in map(constant, rates) if w is not None]
        if min(numbers, default=0) < 0 or sum(w == 0 for w in numbers) > 1:
            raise InputError(f"no weight may be negative and at most one 0, not {list(rates)}")
        if order is None and len(numbers) == len(rates):
            order = sorted(range(len(rates)), key=lambda k: -numbers[k])
        if order is not None:
            if not _possible(rates, self._order(order)):
                raise InputError(f"the order {list(order)} does not put the heaviest first")
            return self._branch(rates, self._order(order), continued)
        if len(rates) > MAX_UNORDERED:
            raise InputError(f"give the order of the weights for over {MAX_UNORDERED} classes")
        *orders, last = (o for o in permutations(range(len(rates))) if _possible(rates, o))
        pieces = [(self._branch(rates, o), _falling(rates, o)) for o in orders]
        final = self._branch(rates, last)
        return tuple(
            Piecewise(*((waits[k], where) for waits, where in pieces), (final[k], True))
            for k in range(len(rates))
        )

    def _branch(
        self, weights: tuple[Term, ...], order: tuple[int, ...], continued: bool = False
    ) -> tuple[Term, ...]:
        signs = (*(weights[k] > 0 for k in order[:-1]), weights[order[-1]] >= 0)
        where = tuple(c for c in (*signs, _falling(weights, order)) if c.free)
        name = "delay-dependent priority" + (f" with ${where[-1]}$" if where else "")
        return self._waits(
            name,
            order,
            lambda j, k: tidy(to_sympy(weights[j] / weights[k])),
            where,
            weights,
            continued,
        )

    def _waits(
        self,
        name: str,
        order: tuple[int, ...],
        ratio: Callable[[int, int], Term],
        where: tuple[Term, ...] = (),
        weights: tuple[Term, ...] = (),
        continued: bool = False,
    ) -> tuple[Term, ...]:
        """`ratio(j, k)` is the weight of a class j over that of a class k ranked above it."""
        size = len(order)
        matrix = [[ZERO] * size for _ in order]  # wait k = residual + sum of matrix[k][j] wait j
        for rank, k in enumerate(order):
            for j in order:
                share = ONE if j in order[: rank + 1] else ratio(j, k)
                matrix[k][j] = ZERO if share is ZERO else product((self.loads[j], share))
            shares = ((self.loads[j], ratio(k, j)) for j in order[:rank])
            overtaking = (rho if r is ZERO else rho * (1 - r) for rho, r in shares if r is not ONE)
            matrix[k][k] = total((matrix[k][k], *overtaking))
        system = sympy.eye(size) - sympy.Matrix([list(map(to_sympy, row)) for row in matrix])
        solved = system.LUsolve(sympy.ones(size, 1) * to_sympy(self.residual))
        waits = [tidy(wait) for wait in solved]
        taken = self.residual.free.union(*(t.free for row in matrix for t in row))
        unknowns = [symbol(fresh(f"w_{k + 1}", taken)) for k in range(size)]

        def equations(values: Sequence[Term]) -> Term:
            sums = (
                [m * w for m, w in zip(r, values, strict=True) if m is not ZERO] for r in matrix
            )
            return And(
                *(Eq(w, total((self.residual, *s))) for w, s in zip(values, sums, strict=True))
            )

        work = total(rho * wait for rho, wait in zip(self.loads, waits, strict=True))
        conserved = Eq(work, self.load * self.residual / (1 - self.load))
        assumed = (*self._assumed, *where)
        shared = Derivation(
            (Step(f"Under {name}, the mean waits of the classes solve", equations(unknowns)),),
            (
                *self._valid,
                Obligation(
                    "solves",
                    Iff(equations(unknowns), And(*map(Eq, unknowns, waits))),
                    f"The equations of {name} have this solution and no other.",
                    assumed,
                ),
                Obligation(
                    "conserves",
                    conserved,
                    f"The waits under {name} obey the conservation law.",
                    assumed,
                ),
            ),
        )

        def numeric(k: int) -> Derivation:
            def route(evaluate: Evaluate) -> mpf | None:
                left = mpmath.eye(size) - mpmath.matrix([list(map(evaluate, r)) for r in matrix])
                try:
                    return mpmath.lu_solve(left, [evaluate(self.residual)] * size)[k]
                except ZeroDivisionError:
                    return None

            return Derivation(route=route)

        def guarded(k: int) -> Term:
            value = guard(And(*inherited(*self._inputs, *weights), self.stable), waits[k])
            ahead = total(
                rho for rho, m in zip(self.loads, matrix[k], strict=True) if m is not ZERO
            )
            reason = "this class may have a finite wait in an overloaded queue"
            value = doubted(value, self.stable | (ahead >= 1), reason)
            value = existing(value, "no service time has such moments", presumed=self._moments)
            value = existing(value, "no queue has a negative rate or moment", self._signs)
            return value if continued else confined(value, And(*where), *inherited(*weights))

        return tuple(derived(derived(guarded(k), shared), numeric(k)) for k in range(size))

    def _each(self, value: object, what: str) -> tuple[Term, ...]:
        values = value if isinstance(value, list | tuple) else [value] * len(self.arrivals)
        if len(values) != len(self.arrivals):
            raise InputError(f"{len(self.arrivals)} classes need as many {what}, not {len(values)}")
        return tuple(expression(value, "a class's value") for value in values)

    def _order(self, order: Sequence[int] | None) -> tuple[int, ...]:
        places = list(range(len(self.arrivals)))
        if order is not None and sorted(order) != places:
            raise InputError(f"an order lists each of the classes {places} once, not {list(order)}")
        return tuple(places if order is None else order)


def _falling(weights: Sequence[Term], order: Sequence[int]) -> Term:
    return And(*(weights[j] <= weights[k] for k, j in pairwise(order)))


def _possible(weights: Sequence[Term], order: Sequence[int]) -> bool:
    """The weights that are numbers fall in this order, and none but the last is 0."""
    numbers = [w for w in (constant(weights[k]) for k in order) if w is not None]
    return numbers == sorted(numbers, reverse=True) and ZERO not in (weights[k] for k in order[:-1])


def _attainable(mean: Term, second: Term) -> Term:
    """Some service time has these two moments."""
    if not (mean.free or second.free):
        return TRUE
    if fixed := constant(mean):
        return second >= fixed**2
    return (second >= mean**2) & ((mean > 0) | Eq(second, 0))
