"""The range of a decision variable, read from given bounds, assumptions and a term's conditions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy

from derive.core.derivation import Obligation
from derive.core.errors import InputError, brief
from derive.core.functions import And, Max, Min, conjuncts, defined, total
from derive.core.operators import INEQUALITIES, STRICTER
from derive.core.term import INFINITY, Term, TermLike
from derive.model.base.algebra import expression, linked, proves, sign_in, unused
from derive.model.base.factoring import factors
from derive.model.base.inputs import restricted, stops_with_its_model
from derive.model.base.ranges import Ranged, ranged
from derive.model.base.samples import STEERING, counterexample, described
from derive.model.base.symbolic import Algebra, derivative, guards
from derive.search.context import Context

Over = Term | str | Sequence[TermLike | str | None]  # `x`, or `(x, low, high)`
Span = tuple[Term, Term | None, Term | None]


@dataclass(frozen=True)
class End:
    """A lower (`side` -1) or upper (1) bound. It is `closed` if the variable may sit on it."""

    value: Term
    side: int
    closed: bool

    def admits(self, x: Term, strictly: bool = False) -> Term:
        if self.closed and not strictly:
            return x <= self.value if self.side > 0 else x >= self.value
        return x < self.value if self.side > 0 else x > self.value


@dataclass(frozen=True)
class Interval:
    """`ends` can bind; `spare` ones are implied by them. `context` is about the parameters."""

    x: Term
    algebra: Algebra
    ends: tuple[End, ...]
    spare: tuple[End, ...]
    context: Ranged
    conditions: tuple[Term, ...]  # those of the context that bear on the problem
    rival: Term  # a symbol for any other point of the interval
    owed: tuple[Obligation, ...] = ()  # that the ends are the model's own
    names: tuple[Term, ...] = ()  # the function's definitions that depend on the variable

    def side(self, side: int) -> list[End]:
        return [end for end in self.ends if end.side == side]

    def edge(self, side: int) -> End | None:
        """The ends on one side, as one."""
        if not (ends := self.side(side)):
            return None
        value = (Min if side > 0 else Max)(*(end.value for end in ends))
        return End(value, side, any(end.closed for end in ends))

    @property
    def symbols(self) -> frozenset[str]:
        """Those of its ends, the spare ones too."""
        return frozenset().union(*(end.value.free for end in (*self.ends, *self.spare)))

    def holds(self, x: Term, strictly: bool = False) -> tuple[Term, ...]:
        return tuple(end.admits(x, strictly) for end in self.ends)

    @property
    def inside(self) -> Context:
        return self.context.assuming(*self.holds(self.x, strictly=True))

    def guarded(self, value: Term, inputs: Iterable[Term]) -> Term:
        """A result, undefined outside the assumptions that it was derived and confirmed under."""
        inside = And(*self.holds(self.x))
        return restricted(value, And(*self.conditions), [*inputs], [self.x], inside)

    def assuming(self, *formulas: Term) -> Interval:
        return replace(self, context=self.context.assuming(*formulas))

    def __str__(self) -> str:
        lows, highs = self.side(-1), self.side(1)
        if len(lows) == 1 and highs:
            first = f"{lows[0].value} {'<=' if lows[0].closed else '<'} {highs[0].admits(self.x)}"
            return " and ".join(f"${c}$" for c in (first, *(e.admits(self.x) for e in highs[1:])))
        return " and ".join(f"${c}$" for c in self.holds(self.x)) or f"all real ${self.x}$"


def read_span(over: object) -> Span:
    """`x`, or `(x, low, high)` in which None or an infinity leaves a side to the assumptions."""
    parts = tuple(over) if isinstance(over, tuple | list) else (over, None, None)
    if len(parts) != 3 or not isinstance(parts[0], Term) or parts[0].op != "sym":
        raise InputError(f"`over` is a symbol or (symbol, low, high), not {brief(over)}")
    ends = [None if end is None else expression(end, "a bound") for end in parts[1:]]
    for end, wrong in zip(ends, (INFINITY, -INFINITY), strict=True):
        if end is wrong or (end is not None and parts[0].value in end.free):
            side = "below" if wrong is INFINITY else "above"
            raise InputError(f"`{end}` cannot bound `{parts[0]}` from {side}")
    low, high = (None if end in (INFINITY, -INFINITY) else end for end in ends)
    return parts[0], low, high


def feasible(term: Term, span: Span, context: Context) -> Interval:
    """Where the variable meets its bounds and the assumptions, and the term is defined.

    An end of a strict assumption is included if the term is defined there: with `x > 0`
    declared, a corner at 0 is still found.
    """
    x, low, high = span
    if x.value in context.integers:
        raise InputError(f"`{x}` is an integer, and only a real variable can be solved for")
    algebra, assumed = Algebra(x), conjuncts(And(*context.assumptions))
    own = guards(term)
    given = [*([] if low is None else [x >= low]), *([] if high is None else [x <= high])]
    fixed = dict.fromkeys(c for c in (*assumed, *own) if x.value not in c.free)
    varying = [c for c in dict.fromkeys((*given, *assumed, *own)) if x.value in c.free]
    # That the variable has some value can be all that is known of a parameter's sign.
    parameters = replace(ranged(term, x, context), assumptions=tuple(fixed))
    known = parameters.assuming(*(c for c in assumed if c not in fixed))
    found = {c: bound(c, x, algebra, known) for c in varying}
    ends: dict[tuple[Term, int], End] = {}
    for condition, at in found.items():
        if at is not None:
            excluded = condition in own and condition.op in ("<", ">")
            excluded = excluded or proves(parameters, ~defined(term.subs({x: at[0]})))
            closed = not excluded and ends.get(at, End(*at, True)).closed
            ends[at] = End(*at, closed)
    for a, b in [(a, b) for a in ends.values() for b in ends.values() if a.side < b.side]:
        wide = a.value < b.value
        if proves(parameters, a.value > b.value):
            raise InputError(f"no `{x}` lies between {a.value} and {b.value}")
        if not proves(parameters, wide):
            strict = not (a.closed and b.closed) or proves(known, wide)
            parameters = parameters.assuming(wide if strict else a.value <= b.value)
    kept = list(ends.values())
    for end in ends.values():
        others = (o for o in kept if o is not end and o.side == end.side)
        if any(proves(parameters, end.admits(o.value, strictly=o.closed)) for o in others):
            kept.remove(end)
    taken = term.free.union(x.free, context.integers, *(c.free for c in (*assumed, *given)))
    spare = tuple(end for end in ends.values() if end not in kept)
    # A bound is spare only under what is assumed of it, so that too bears on the result.
    bearing = linked(parameters.assumptions, term.free.union(*(c.free for c in varying)))
    rival = unused("y z u v", taken)
    interval = Interval(x, algebra, tuple(kept), spare, parameters, bearing, rival)
    idle = [c for c, at in found.items() if at is None and not proves(interval.inside, c)]
    for condition in idle:
        if condition not in own or counterexample(interval.inside, condition) is not None:
            raise InputError(f"`{condition}` cannot be read as a bound on `{x}`")
    chosen = (Term(STRICTER[c.op], c.args) for c in given)
    names = tuple(t for t in term.walk() if t.op == "name" and t.value.name and x.value in t.free)
    owed = unbroken(term, [x], (*assumed, *chosen), context.integers)
    if idle:
        text, inside = f"These conditions do not bound ${x}$.", interval.holds(x, strictly=True)
        owed += (Obligation("inside", And(*idle), text, (*bearing, *inside)),)
    return replace(interval, owed=owed, names=tuple(n for n in names if not n.is_formula))


def unbroken(
    term: Term, xs: Sequence[Term], allowed: tuple[Term, ...], integers: frozenset[str]
) -> tuple[Obligation, ...]:
    """A formula may stop where its model goes on, and its conditions are then no bounds."""
    claim = stops_with_its_model(term, total(xs).free)
    known = Context(linked(allowed, claim.free), integers)
    if proves(known, claim):
        return ()
    if (point := counterexample(known, claim)) is not None:
        at = ", ".join(f"{name} = {point[name]}" for name in sorted(point))
        raise InputError(
            f"a derived formula in `{str(term)[:40]}` has no value at {at}, though its model may "
            f"have one: bound `{', '.join(map(str, xs))}` to where it was derived"
        )
    over = " and ".join(f"${x}$" for x in xs)
    text = f"Over the range of {over}, each formula has a value wherever its model has one."
    return (Obligation("range", claim, text, known.assumptions),)


def failure(claim: Term, about: Term, interval: Interval, *given: Term) -> str:
    """Numbers at which a claim is seen to fail against the interval's rival, or else nothing.

    Only rivals at which the function `about` is defined count.
    """
    x, y = interval.x, interval.rival
    assumed = (*interval.conditions, *interval.holds(y), defined(about.subs({x: y})), *given)
    point = counterexample(Context(assumed, interval.context.integers), claim, screen=STEERING)
    if point is None:
        return ""
    return described(point, y, x)


def bound(condition: Term, x: Term, algebra: Algebra, known: Context) -> tuple[Term, int] | None:
    """The bound that an inequality puts on x, if all but one linear factor have known signs."""
    if condition.op not in INEQUALITIES:
        return None
    small, large = condition.args if condition.op.startswith("<") else condition.args[::-1]
    variable = algebra.expr(x)
    content, powers = factors(algebra.expr(large) - algebra.expr(small))
    moving = [(f, n) for f, n in powers if f.has(variable) and n > 0]
    if len(moving) > 1:
        moving = [(f, n) for f, n in moving if not sign_in(known, algebra.term(f))]
    if (
        len(moving) != 1
        or moving[0][1] != 1
        or (slope := derivative(moving[0][0], variable)).has(variable)
    ):
        return None
    side = -int(sympy.sign(content)) * sign_in(known, algebra.term(slope))
    for factor, power in powers:
        if (factor, power) != moving[0]:
            side *= sign_in(known, algebra.term(factor)) ** abs(power)
    value = algebra.tidy(-moving[0][0].subs(variable, 0) / slope)
    return (value, side) if side else None
