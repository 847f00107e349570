"""Random statements whose truth at a planted point is computed here, without the engine.

DERIVE_CAMPAIGN=10000 runs a longer campaign, and DERIVE_SEED chooses where it starts.
"""

import math
import operator
import os
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from random import Random

import mpmath

from derive.check.goal import unfolded
from derive.check.meaning.calculus import unfold, with_quotients
from derive.check.meaning.evaluate import meets
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, replay
from derive.core.errors import DeriveError
from derive.core.statement import Statement, Verdict
from derive.core.term import TRUE, number, substitute
from derive.run.crosscheck import numeric
from derive.search.analysis.asymptotics import expansion
from derive.search.base.budget import Budget, Exhausted
from derive.search.decide import decide
from derive.search.methods.prover import Effort, Prover
from derive.search.tactics import TACTICS
from derive.syntax import parse

FIRST = int(os.environ.get("DERIVE_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DERIVE_CAMPAIGN", 120)))
NUMBERS = [Fraction(text) for text in ("0", "1", "-1", "2", "1/2", "-1/2", "3", "4", "-2", "3/2")]
DIGITS = 500
STEPS = [Fraction(7, 13 * 10**40), Fraction(3, 11 * 10**50), Fraction(5, 17 * 10**60)]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Undefined(Exception):
    pass


class TooClose(Exception):
    """An inexact value is too near a point where the answer changes, or is too large."""


def real(value):
    return mpmath.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def both(operation, a, b):
    exact = isinstance(a, Fraction) and isinstance(b, Fraction)
    return operation(a, b) if exact else operation(real(a), real(b))


def sign(value):
    if not isinstance(value, Fraction) and abs(value) < 1e-25:
        raise TooClose
    return (value > 0) - (value < 0)


def floor(value):
    if isinstance(value, Fraction):
        return Fraction(math.floor(value))
    sign(value - mpmath.nint(value))
    return Fraction(int(mpmath.floor(value)))


def divide(a, b):
    if sign(b) == 0:
        raise Undefined
    return both(operator.truediv, a, b)


def power(a, b):
    if abs(b) > 40:
        if sign(a) > 0 and real(b) * mpmath.log(real(a)) < 40 and abs(b) < 1e200:
            return real(a) ** real(b)
        raise TooClose
    if isinstance(b, Fraction) and b.denominator == 1:
        return a ** int(b) if b >= 0 else divide(Fraction(1), a ** -int(b))
    if sign(a) == 0 and sign(b) > 0:
        return Fraction(0)
    if sign(a) <= 0:
        floor(b)
        raise Undefined
    return real(a) ** real(b)


def log(a):
    if sign(a) <= 0:
        raise Undefined
    return Fraction(0) if isinstance(a, Fraction) and a == 1 else mpmath.log(real(a))


def exp(a):
    return Fraction(1) if isinstance(a, Fraction) and a == 0 else power(+mpmath.e, a)


def angle(a):
    if abs(a) > 1e200:
        raise TooClose
    return real(a)


def acos(a):
    if sign(abs(a) - 1) > 0:
        raise Undefined
    return mpmath.acos(real(a))


UNARY = {
    "sqrt({})": lambda a: power(a, Fraction(1, 2)),
    "({})^2": lambda a: a * a,
    "({})^3": lambda a: a * a * a,
    "({})^(1/3)": lambda a: power(a, Fraction(1, 3)),
    "({})^(-1)": lambda a: divide(Fraction(1), a),
    "abs({})": abs,
    "floor({})": floor,
    "ceil({})": lambda a: -floor(-a),
    "exp({})": exp,
    "log({})": log,
    "sin({})": lambda a: mpmath.sin(angle(a)),
    "cos({} + pi()/3)": lambda a: mpmath.cos(angle(a) + mpmath.pi / 3),
    "atan({})": lambda a: mpmath.atan(real(a)),
    "acos({})": acos,
}
BINARY = {
    "({} + {})": lambda a, b: both(operator.add, a, b),
    "({} - {})": lambda a, b: both(operator.sub, a, b),
    "({})*({})": lambda a, b: both(operator.mul, a, b),
    "({})/({})": divide,
    "({})^({})": power,
    "min({}, {})": lambda a, b: a if both(operator.lt, a, b) else b,
    "max({}, {})": lambda a, b: b if both(operator.lt, a, b) else a,
}


def plus(*values):
    return reduce(BINARY["({} + {})"], values, Fraction(0))


def settled(values):
    """The number that some values, taken ever nearer to a point, agree on."""
    if any(abs(real(value) - real(values[-1])) > 1e-32 for value in values):
        raise TooClose
    return real(values[-1])


def from_both_sides(near, sides):
    """The limit of `near(h)`. Nothing is said if a side has no values or does not settle."""
    try:
        found = [settled([near(side * h) for h in STEPS]) for side in sides]
    except Undefined:
        raise TooClose from None
    if abs(found[0] - found[-1]) > 1e-3:
        raise Undefined
    return settled(found)


def finite_sum(random, depth, names):
    text, f = expression(random, depth - 1, "xini")
    low = random.choice((0, 1))
    return f"sum({text}, (i, {low}, n))", lambda point: plus(
        *(f(point | {"i": Fraction(i)}) for i in range(low, int(point["n"]) + 1))
    )


def series(random, depth, names):
    (scale, f), (ratio, g) = (expression(random, depth - 1, names) for _ in range(2))
    k, low = random.randint(0, 2), random.randint(0, 1)

    def value(point):
        c, r = f(point), both(operator.truediv, g(point), Fraction(2))
        if sign(abs(r) - 1) >= 0:
            if sign(c):
                raise Undefined
            return c
        whole = (1 / (1 - r) - low, r / (1 - r) ** 2, r * (1 + r) / (1 - r) ** 3)[k]
        return both(operator.mul, c, whole)

    return f"sum(({scale})*{'j*' * k}(({ratio})/2)^j, (j, {low}, oo))", value


def root(random, depth, names):
    texts, functions = zip(*(expression(random, d, names) for d in (depth - 1, 0, 0)), strict=True)

    def value(point):
        a, b, low = (f(point) for f in functions)
        roots = [a, *(s * power(b, Fraction(1, 2)) for s in (1, -1) if b >= 0)]
        inside = [r for r in roots if sign(plus(r, -low)) > 0 > sign(plus(r, -low - 3))]
        if not inside:
            raise Undefined
        return min(inside, key=real)

    return "root((z - ({0}))*(z^2 - {1}), z, {2}, {2} + 3)".format(*texts), value


def piecewise(random, depth, names):
    parts = [expression(random, d, names) for d in (depth - 1, 0, depth - 1, depth - 1)]
    (texts, (f, g, yes, no)), name = zip(*parts, strict=True), random.choice(list(RELATIONS))

    def value(point):
        return (yes if RELATIONS[name](sign(plus(f(point), -g(point))), 0) else no)(point)

    return "if({1} {0} {2}, {3}, {4})".format(name, *texts), value


def derivative(random, depth, names):
    text, f = expression(random, depth, "xxyn")

    def value(point):
        here = f(point)
        return from_both_sides(
            lambda h: real(plus(f(point | {"x": point["x"] + h}), -here)) / real(h), (1, -1)
        )

    return f"diff({text}, x)", value


def limit(random, depth, names):
    text, f = expression(random, depth, "ttxn")
    if random.random() < 0.4:
        side = random.choice((1, -1))
        return f"limit({text}, t, {'-' * (side < 0)}oo)", lambda point: from_both_sides(
            lambda h: f(point | {"t": 1 / h}), (side,)
        )
    end, g = random.choice((("0", lambda point: 0), ("x", operator.itemgetter("x"))))
    mark, sides = random.choice((("", (1, -1)), ("+", (1,)), ("-", (-1,))))
    return f"limit({text}, t, {end}{mark})", lambda point: from_both_sides(
        lambda h: f(point | {"t": g(point) + h}), sides
    )


def integral(random, depth, names):
    """Of a function with a pole, a jump or a tail at a place that the point decides."""
    (place, f), *ends = (expression(random, 0, names) for _ in range(3))
    far = [("oo", lambda point: mpmath.inf), ("-oo", lambda point: -mpmath.inf)]
    (low, g), (high, h) = random.sample(ends + far[: random.choice((0, 0, 1, 2))], 2)
    p, kind = random.choice((-2, -1, -0.5, 1)), random.randrange(5)
    text = (
        f"abs(s - {place})^({Fraction(p)})",
        f"s*exp({place}*s)",
        f"exp(-(s - {place})^2)",
        f"if(s < {place}, 0, 1/(1 + s^2))",
        f"cos(s) + sqrt(s - {place})",
    )[kind]

    def primitive(s, k):
        if kind == 0:
            size = abs(s - k)
            return mpmath.sign(s - k) * (mpmath.log(size) if p == -1 else size ** (p + 1) / (p + 1))
        if kind == 1:
            decays = mpmath.isinf(s) and k * s < 0
            return 0 if decays else (s - 1 / k) / k * mpmath.exp(k * s) if k else s * s / 2
        if kind == 4:
            return s if mpmath.isinf(s) else mpmath.sin(s) + (s - k) ** 1.5 * 2 / 3
        return (
            mpmath.erf(s - k) * mpmath.sqrt(mpmath.pi) / 2 if kind == 2 else mpmath.atan(max(s, k))
        )

    def value(point):
        k, a, b = (real(u(point)) for u in (f, g, h))
        if a == b:
            return Fraction(0)
        pole = kind == 0 and p <= -1 and min(a, b) <= k <= max(a, b)
        if pole or (kind == 4 and min(a, b) < k):
            raise Undefined
        if not mpmath.isfinite(found := primitive(b, k) - primitive(a, k)):
            raise Undefined
        return found

    return f"integral({text}, (s, {low}, {high}))", value


def expression(random, depth, names="xyn"):
    """Text, and a function from a point to its value."""
    roll = random.random()
    if depth == 0 or roll < 0.1:
        if random.random() < 0.75:
            name = random.choice(names)
            return name, lambda point: point[name]
        value = random.choice(NUMBERS)
        return f"({value})", lambda point: value
    if roll < 0.25 and "i" not in names:
        return random.choice((finite_sum, series, root, piecewise))(random, depth, names)
    if roll < 0.45 and names == "xyn":  # these are only estimated, so they are not nested
        return random.choice((derivative, limit, integral))(random, min(depth + 1, 3), names)
    rules = UNARY if random.random() < 0.4 else BINARY
    form = random.choice(list(rules))
    parts = [expression(random, depth - 1, names) for _ in range(form.count("{}"))]
    texts, functions = zip(*parts, strict=True)
    return form.format(*texts), lambda point: rules[form](*(f(point) for f in functions))


def comparison(random, point, truth, depth):
    """A comparison that holds at the point, or that fails or is undefined there."""
    (left, f), (right, g) = expression(random, depth), expression(random, random.randint(0, depth))
    try:
        value = f(point)
        if random.random() < 0.5:
            near = value if isinstance(value, Fraction) else Fraction(round(value * 10**12), 10**12)
            near += random.choice((0, 0, 1, -1)) * Fraction(1, 10 ** random.choice((1, 30)))
            right, gap = f"({near})", sign(both(operator.sub, value, near))
        else:
            gap = sign(both(operator.sub, value, g(point)))
    except Undefined:
        if truth:
            raise TooClose from None
        return random.choice((f"{left} - {right} = {left} - {right}", f"({left} - {right})^2 >= 0"))
    if len(right) > 200:
        raise TooClose
    holding = [name for name, relation in RELATIONS.items() if relation(gap, 0) == truth]
    return f"{left} {random.choice(holding)} {right}"


def planted(seed, truth):
    """A claim with the given truth at a point, under assumptions that hug it; and the point."""
    random = Random(seed)
    while True:
        point = {name: random.choice(NUMBERS) for name in "xy"}
        point["n"] = Fraction(random.randint(-1, 4))
        with suppress(TooClose), mpmath.workdps(DIGITS):
            claim = comparison(random, point, truth, random.randint(1, 3))
            if random.random() < 0.25:
                other = comparison(random, point, True, 1)
                claim = random.choice((f"{other} -> {claim}", f"{claim} and {other}"))
            assume = [comparison(random, point, True, 2) for _ in range(random.randint(0, 2))]
            for name, value in point.items():
                forms = ("{0} = {1}", "{1} <= {0} <= {1}", "{0} >= {1}", "{0} <= {1}")
                forms += ("{1} <= {0} < {1} + 1/4", "{1} - 1/100 < {0} < {1} + 1/100")
                assume.append(random.choice(forms[: 2 if truth else None]).format(name, value))
            statement = Statement(parse(claim), tuple(map(parse, assume)), frozenset("n"))
            return statement, {name: number(value) for name, value in point.items()}


def proof_of(statement):
    """Only the search for a proof: a counterexample found first would hide an unsound one."""
    prover, goal = Prover(TACTICS, {}), unfolded(statement)
    prover.effort, prover.budget = Effort(4_000, 10_000, depth=1), Budget(10_000)
    with suppress(Exhausted):
        proof = prover.prove(goal)
        return proof and replay(goal, proof, Trust())
    return None


def test_evaluation_at_the_planted_point_is_right_or_undecided():
    for seed in SEEDS:
        for truth in (True, False):
            statement, point = planted(seed, truth)
            with suppress(Undecided):
                assert meets(statement.claim, point) == truth, (seed, statement)


def test_a_statement_with_a_planted_counterexample_is_never_proved():
    for seed in SEEDS:
        statement, _ = planted(seed, False)
        assert not proof_of(statement), (seed, statement)


def test_a_statement_that_holds_at_its_only_point_is_never_refuted_and_mostly_proved():
    verdicts = {seed: decide(planted(seed, True)[0], seconds=0.5).verdict for seed in SEEDS[::2]}
    assert not {s: v for s, v in verdicts.items() if v in (Verdict.REFUTED, Verdict.VACUOUS)}
    assert Verdict.PROVED in verdicts.values()


def test_an_expansion_gives_the_limit_that_values_near_the_point_settle_on():
    agreed = 0
    for seed in SEEDS:
        random = Random(seed)
        text, f = random.choice((limit, limit, derivative))(random, random.randint(2, 4), "")
        point = {"x": random.choice(NUMBERS), "y": Fraction(2), "n": Fraction(3)}
        term = parse(text)
        term = with_quotients(term).args[0].args[0].args[0] if term.op == "diff" else term
        term = unfold(substitute(term, {name: number(v) for name, v in point.items()}))
        prover = Prover(TACTICS, {})
        prover.effort, prover.budget = Effort(4_000, 10_000), Budget(20_000)
        with suppress(TooClose, Undefined, DeriveError, Exhausted), mpmath.workdps(DIGITS):
            expected, step = f(point), expansion(prover, Statement(TRUE), term)
            if step and step.value.op != "guard":
                gap = numeric.evaluate(step.value) - expected
                assert abs(gap) < 1e-20, (seed, term, step.value)
                agreed += 1
    assert agreed > len(SEEDS) / 10


def test_a_statement_true_by_construction_is_never_refuted():
    laws = (
        "({0})^2 + ({1})^2 >= 2*({0})*({1})",
        "floor({0}) + floor({1}) <= floor({0} + {1})",
        "abs({0} + {1}) <= abs({0}) + abs({1})",
        "min({0}, {1}) + max({0}, {1}) = {0} + {1}",
        "exp({0} + {1}) = exp({0})*exp({1})",
        "sqrt(({0})^2) = abs({0})",
        "{0} > 0 -> log(({0})^({1})) = ({1})*log({0})",
        "{0} != 0 -> ({0})^n*({0})^n = (({0})^2)^n",
        "abs({0}) < 1 -> sum(({1})*({0})^k, (k, 0, oo))*(1 - ({0})) = {1}",
        "root((w - ({0}))^3, w, {0} - 1, {0} + 1) = {0}",
        "limit(({0})*u/(u + ({1})), u, oo) = {0}",
        "diff(({0})*u^2 + ({1})*exp(u), u) = 2*u*({0}) + ({1})*exp(u)",
    )
    for seed in SEEDS[::4]:
        random = Random(seed)
        parts = [expression(random, 2, "yxn")[0] for _ in range(2)]
        assume = tuple(parse(f"defined({part})") for part in parts)
        statement = Statement(parse(random.choice(laws).format(*parts)), assume, frozenset("n"))
        assert decide(statement, seconds=0.3).verdict != Verdict.REFUTED, (seed, statement)
