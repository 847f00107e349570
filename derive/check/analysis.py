"""Rules from analysis: monotone functions, squeezed limits and interval subdivision."""

from collections.abc import Iterator
from fractions import Fraction

from flint import arb, ctx, fmpq

from derive.check.axioms import entails, exp_taylor
from derive.check.goal import assuming, expression, new_symbol, rewritten, subgoal
from derive.check.meaning.calculus import INFINITIES, continuous, derivative, finite
from derive.check.meaning.evaluate import Evaluation
from derive.check.meaning.series import polynomial
from derive.check.polynomials.algebraic import Undecided
from derive.core.errors import Rejected
from derive.core.functions import And, Eq, defined, exp, floor, log, total
from derive.core.proof import Interval, Monotone, Squeeze
from derive.core.statement import Statement
from derive.core.term import TRUE, ZERO, Term, apply, substitute

Box = dict[str, tuple[Fraction, Fraction]]
INTERVAL_BITS = 192


def monotone(goal: Statement, step: Monotone) -> list[Statement]:
    """A function that is continuous on [a, b], with right derivative > 0 (or >= 0) inside,
    is larger (or no smaller) at b than at a.
    """
    f, a, b = map(expression, (step.function, step.low, step.high))
    if not finite(a) or not finite(b):
        raise Rejected("an end of the interval may be infinite")
    t = new_symbol(goal, step.variable, a, b)
    relation = ">" if step.strict else ">="
    slope = derivative(f, t.value, right=True)
    ends = (substitute(f, {t.value: end}) for end in (b, a))
    return [
        subgoal(goal, defined(continuous(f, t.free)), a < b, a <= t, t <= b),
        subgoal(goal, apply(relation, slope, 0), a < t, t < b),
        assuming(goal, entails(a < b, apply(relation, *ends))),
    ]


def vanishing(kind: str, y: Term, arguments: list[Term]) -> tuple[Term, Term]:
    """A term, and a condition under which it tends to 0 as `y` grows, where it is defined.

    The first argument of a Taylor remainder must itself tend to 0; the caller sees to that.
    """
    if kind == "fraction":
        return (arguments[0] - floor(arguments[0])) / y, TRUE
    if kind in ("exp remainder", "log remainder"):
        u, degree = arguments[0], int(arguments[1].value)
        if not 0 <= degree <= 12:
            raise Rejected(f"a Taylor remainder has degree {degree}")
        series = total(-((-u) ** k) / k for k in range(1, degree + 1))
        gap = exp(u) - exp_taylor(u, degree) if kind == "exp remainder" else log(1 + u) - series
        return apply("if", Eq(u, 0), 0, gap / u**degree) if degree else gap, TRUE
    if any(y.value in argument.free for argument in arguments[:2]):
        raise Rejected("a constant of a vanishing term varies")
    if kind == "quotient":
        return _quotient(y, *arguments)
    if kind == "power":
        c, k = arguments
        return y**-c if k is ZERO else log(y) ** k * y**-c, (c > 0) | (Eq(c, 0) & (k < 0))
    if kind == "decay":
        k, ratio, exponent = arguments
        line = polynomial(exponent.args[0] if exponent.operator.rounds else exponent, y.value)
        if line is not None and len(line) == 2:
            return y**k * ratio**exponent, (abs(ratio) - 1) * line[1] < 0
    raise Rejected(f"not a vanishing term: {kind[:40]!r}")


def _quotient(y: Term, f: Term, g: Term, t: Term, order: Term) -> tuple[Term, Term]:
    """As t tends to 0, f/g tends to the quotient of the first derivatives that do not vanish."""
    if t.op != "sym" or order.op != "num" or order.value not in (1, 2, 3):
        raise Rejected("a quotient needs a variable, and an order from 1 to 3")
    term, conditions = substitute(f / g, {t.value: 1 / y}), []
    for _ in range(int(order.value)):
        conditions += [Eq(substitute(part, {t.value: ZERO}), 0) for part in (f, g)]
        f, g = derivative(f, t.value), derivative(g, t.value)
    value = substitute(f / g, {t.value: ZERO})
    return term - value, And(*conditions, defined(value))


def squeeze(goal: Statement, step: Squeeze) -> list[Statement]:
    """A limit is the common limit of a lower and an upper bound.

    The point is approached as y grows. The bounds, and some margins that are positive in the
    limit and so eventually, are continuous in named vanishing terms. An infinite limit is
    a limit 0 of the reciprocal, from one side.
    """
    term, value = expression(step.limit), expression(step.value)
    if term.op != "limit":
        raise Rejected("only a limit can be squeezed")
    body, x, point = term.args
    y = new_symbol(goal, step.variable, term, value)
    if point in INFINITIES:
        approaches = [INFINITIES[point] * y]
    else:
        approaches = [point + side / y for side in ([term.value] if term.value else [1, -1])]
    goals, reached = [], []
    for approach, bounds in zip(approaches, step.sides, strict=True):
        f = substitute(body, {x.value: approach})
        small: dict[str, Term] = {}
        conditions = []

        def settled(t: Term, small: dict[str, Term] = small) -> Term:
            if y.value in t.free:
                raise Rejected("a bound may vary only through its vanishing terms")
            return substitute(continuous(t, frozenset(small)), dict.fromkeys(small, ZERO))

        names = {new_symbol(goal, name, term, value, y).value for name, *_ in bounds.vanishing}
        if len(names) != len(bounds.vanishing):
            raise Rejected("two vanishing terms share a name")
        for name, kind, terms in bounds.vanishing:
            arguments = list(map(expression, terms))
            if kind.endswith("remainder"):
                conditions.append(Eq(settled(arguments[0]), 0))
                arguments[0] = substitute(arguments[0], small)
            if any(argument.free & names for argument in arguments):
                raise Rejected("a vanishing term refers to a later one")
            small[name], condition = vanishing(kind, y, arguments)
            conditions.append(condition)
        margins = list(map(expression, bounds.margins))
        lower, upper = expression(bounds.lower), expression(bounds.upper)
        target = ZERO if value in INFINITIES else value
        conditions += [settled(m) > 0 for m in margins]
        conditions += [Eq(settled(bound), target) for bound in (lower, upper)]
        lower, upper, *margins = (substitute(t, small) for t in (lower, upper, *margins))
        eventually = [y > 1, *(entails(defined(m), m > 0) for m in margins)]
        g = INFINITIES[value] / f if value in INFINITIES else f
        between = Eq(g, lower) if lower is upper else (lower <= g) & (g <= upper)
        between = (g > 0) & between if value in INFINITIES else between
        goals += [subgoal(goal, And(*conditions)), subgoal(goal, between, *eventually, defined(f))]
        reached.append(subgoal(goal, defined(f + approach), *eventually, integer=y.value))
    return [*goals, reached[step.reached], rewritten(goal, term, value)]


def interval(goal: Statement, step: Interval) -> list[Statement]:
    """Ball arithmetic settles the goal on every piece of a box that holds its symbols."""
    ends = {name: tuple(map(expression, pair)) for name, pair in step.box.items()}
    if not goal.claim.free.issubset(ends) or any(e.op != "num" for p in ends.values() for e in p):
        raise Rejected("the box must give numbers for every symbol of the claim")
    if not all(name.isidentifier() for name in ends):
        raise Rejected("the box names something that is not a symbol")
    names, pieces = sorted(ends), iter(step.pieces)
    boxes: list[Box] = [{name: (low.value, high.value) for name, (low, high) in ends.items()}]
    while boxes:
        box, piece = boxes.pop(), next(pieces, "?")
        if piece != ".":
            boxes.extend(reversed(list(halves(box, names[int(piece)]))))
        elif not settles(goal, box):
            raise Rejected("ball arithmetic does not settle a piece of the box")
    if next(pieces, None) is not None:
        raise Rejected("the subdivision has pieces left over")
    symbols = {name: Term("sym", (), name) for name in names}
    return [
        subgoal(goal, And(*((ends[n][0] <= s) & (s <= ends[n][1]) for n, s in symbols.items())))
    ]


def halves(box: Box, name: str) -> Iterator[Box]:
    low, high = box[name]
    yield {**box, name: (low, (low + high) / 2)}
    yield {**box, name: ((low + high) / 2, high)}


def settles(goal: Statement, box: Box) -> bool:
    """Throughout the box, the claim holds or some one assumption fails."""

    def exact(value: Fraction) -> arb:
        return arb(fmpq(value.numerator, value.denominator))

    with ctx.workprec(INTERVAL_BITS):
        balls = Evaluation({n: exact(low).union(exact(high)) for n, (low, high) in box.items()})
        inside = [(a, False) for a in goal.assumptions if a.free.issubset(box)]
        for formula, wanted in [(goal.claim, True), *inside]:
            try:
                if balls.meets(formula) == wanted:
                    return True
            except Undecided:
                continue
    return False
