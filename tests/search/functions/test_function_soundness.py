"""Random statements about planted functions, whose truth is computed here, without the engine.

DERIVE_CAMPAIGN and DERIVE_SEED lengthen and move it, as in `tests/search/test_soundness.py`.
"""

import math
import os
from contextlib import suppress
from fractions import Fraction
from random import Random

import mpmath

from derive.check.goal import unfolded
from derive.check.meaning.evaluate import meets
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, replay
from derive.core.statement import Statement, Verdict
from derive.core.term import number
from derive.core.unknowns import body
from derive.search.base.budget import Budget, Exhausted
from derive.search.decide import decide
from derive.search.direction import directed
from derive.search.methods.prover import Effort, Prover
from derive.search.tactics import TACTICS
from derive.syntax import declared, parse

FIRST = int(os.environ.get("DERIVE_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DERIVE_CAMPAIGN", 120)) // 6)
NUMBERS = [Fraction(text) for text in ("0", "1", "-1", "2", "1/2", "-1/2", "3")]

# A body, its value and its derivatives if it is smooth, and what is true of it.
PLANTED = [
    (
        "2*t + 1",
        [lambda t: 2 * t + 1, lambda t: 2, lambda t: 0],
        "increasing(#); convex(#); concave(#); forall(t, #'(t) = 2); forall(t, #''(t) >= 0); "
        "forall(s, t, #(s + t) = #(s) + #(t) - 1); forall(n in Z, #(n + 1) = #(n) + 2)",
    ),
    (
        "t^2",
        [lambda t: t * t, lambda t: 2 * t, lambda t: 2],
        "convex(#); increasing(#, 0, oo); decreasing(#, -oo, 0); forall(t, #(t) >= #(0)); "
        "forall(t, t > 0 -> #'(t) > 0); forall(t, #''(t) > 0); not increasing(#); "
        "forall(n in Z, #(n) >= n); forall(s, t, #(s*t) = #(s)*#(t))",
    ),
    (
        "-t^3",
        [lambda t: -(t**3), lambda t: -3 * t * t, lambda t: -6 * t],
        "decreasing(#); concave(#, 0, oo); convex(#, -oo, 0); forall(t, #'(t) <= 0); "
        "forall(s, t, s < t -> #(s) > #(t)); forall(t, #(-t) = -#(t)); not convex(#)",
    ),
    (
        "abs(t - 1)",
        [lambda t: abs(t - 1)],
        "convex(#); increasing(#, 1, oo); forall(t, #(t) >= 0); "
        "forall(s, t, #(s) - #(t) <= abs(s - t)); forall(t, t != 1 -> #(t) > 0)",
    ),
    (
        "floor(t)",
        [math.floor],
        "increasing(#); forall(t, #(t + 1) = #(t) + 1); forall(n in Z, #(n) = n); "
        "forall(t, #(t) <= t); not concave(#); forall(t, #(#(t)) = #(t))",
    ),
]
AREAS = {  # from 0
    "2*t + 1": lambda t: t * t + t,
    "t^2": lambda t: t**3 / 3,
    "-t^3": lambda t: -(t**4) / 4,
    "abs(t - 1)": lambda t: ((t - 1) * abs(t - 1) + 1) / 2,
    "floor(t)": lambda t: math.floor(t) * (t - Fraction(math.floor(t) + 1, 2)),
}
RECURRENCE = "p[0] = 1", "forall(k, k >= 0 -> p[k + 1] = 2*p[k])", "increasing(p)", "convex(p)"
RELATIONS = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


def expression(random, depth, point, functions):
    """Text, and its value."""
    roll = random.random()
    if depth == 0 or roll < 0.1:
        text = random.choice([*"xyxyn", f"({random.choice(NUMBERS)})"])
        return text, point.get(text) if text in point else Fraction(text.strip("()"))
    (a, u), (b, v) = (expression(random, d, point, functions) for d in (depth - 1, depth // 2))
    name = random.choice("ffg")
    slopes, n = functions[name][1], int(point["n"])
    if roll < 0.6:
        order = random.choice((0, 0, 0, 1, 1, 2)) % len(slopes)
        return f"{name}{chr(39) * order}({a})", Fraction(slopes[order](u))
    if roll < 0.65:
        return f"p[n + {(k := random.randint(-1, 2))}]", Fraction(2) ** (n + k)
    if roll < 0.68:
        return f"sum({name}(i), (i, 1, n))", sum(Fraction(slopes[0](i + 1)) for i in range(n))
    if roll < 0.71:
        return f"integral({name}(w), (w, 0, {a}))", AREAS[functions[name][0]](u)
    options = [(f"({a} + {b})", u + v), (f"({a} - {b})", u - v), (f"{a}*{b}", u * v)]
    return random.choice([*options, (f"({a} + {b})/2", (u + v) / 2)])


def planted(seed, truth):
    """A claim with this truth at some bodies and numbers, which meet the assumptions."""
    random = Random(seed)
    point = {name: random.choice(NUMBERS) for name in "xy"} | {"n": Fraction(random.randint(0, 3))}
    functions = {name: random.choice(PLANTED) for name in "fg"}

    def comparison(wanted, depth):
        (a, u), (b, v) = (expression(random, depth, point, functions) for _ in range(2))
        sign = (u > v) - (u < v)
        return (
            f"{a} {random.choice([r for r in RELATIONS if (sign in RELATIONS[r]) == wanted])} {b}"
        )

    claim = comparison(truth, random.randint(1, 2))
    assume = [comparison(True, random.randint(0, 1)) for _ in range(3)] + ["n >= 0"]
    for name, (_, _, facts) in functions.items():
        assume += random.sample(facts.replace("#", name).split("; "), 2 if name == "f" else 1)
    assume += random.sample(RECURRENCE, 2) * ("p[" in claim)
    if not truth and random.random() < 0.2:  # false at the planted value of its variable
        claim = f"forall({random.choice('xyn')}, {claim})"
    claim, *assumptions = (parse(text, declared("fg", "p")) for text in (claim, *assume))
    values = {name: number(value) for name, value in point.items()}
    values |= {name: body("t", parse(own[0])) for name, own in functions.items()}
    values["p"] = body("t", parse("2^t"))
    return directed(Statement(claim, tuple(assumptions), frozenset("n"))), values


def proof_of(statement):
    prover, goal = Prover(TACTICS, {}), unfolded(statement)
    prover.effort = Effort(4_000, 60_000, depth=1, guess=20_000, oracle=5_000)
    prover.budget = Budget(60_000)
    with suppress(Exhausted):
        proof = prover.prove(goal)
        return proof and replay(goal, proof, Trust())
    return None


def test_a_statement_that_fails_for_planted_functions_is_never_proved():
    for seed in SEEDS:
        statement, _ = planted(seed, False)
        assert not proof_of(statement), (seed, statement)


def test_evaluation_at_planted_bodies_is_right_or_undecided():
    for seed in SEEDS:
        for truth in (True, False):
            statement, point = planted(seed, truth)
            with suppress(Undecided):
                assert meets(statement.claim, point) == truth, (seed, statement)


def test_assumptions_that_planted_functions_meet_are_never_contradictory():
    for seed in SEEDS[::4]:
        statement, _ = planted(seed, True)
        assert decide(statement, seconds=0.5).verdict != Verdict.VACUOUS, (seed, statement)


CURVES = {
    "exp(y) + c*y": lambda y, c: mpmath.exp(y) + c * y,
    "log(y) + c*y^2": lambda y, c: mpmath.log(y) + c * y**2,
    "sqrt(y)*c - 1/y": lambda y, c: mpmath.sqrt(y) * c - 1 / y,
    "c/(4 - y) - exp(-y)": lambda y, c: c / (4 - y) - mpmath.exp(-y),
}


def test_a_planted_root_and_its_derivative_are_right_and_nothing_else_is_proved():
    for seed in SEEDS[::4]:
        random = Random(seed)
        text, f = random.choice(list(CURVES.items()))
        c, level = (Fraction(random.randint(1, 12), 4) for _ in range(2))
        with mpmath.workdps(40):
            at, height = (mpmath.mpf(v.numerator) / v.denominator for v in (c, level))
            if not f(mpmath.mpf("1e-9"), at) < height < f(mpmath.mpf("3.999"), at):
                continue
            y = mpmath.findroot(lambda y: f(y, at) - height, (1e-9, 3.999), solver="bisect")  # noqa: B023
            slope = -mpmath.diff(f, (y, at), (0, 1)) / mpmath.diff(f, (y, at), (1, 0))
        root = f"root({text} - {level}, y, 0, 4)"
        for term, known in ((root, y), (f"diff({root}, c)", slope)):
            with suppress(Undecided):
                close = parse(f"abs({term} - ({float(known):.14f})) < 1e-11")
                assert meets(close, {"c": number(c)}), (seed, close)
            false = parse(f"{term} {random.choice('<>')} {float(known):.14f} + 1e-6*(1 - 2*k)")
            side = parse(f"k = {int(false.op == '<')}")
            hugging = parse(random.choice((f"c = {c}", f"c >= {c}", f"0 < c <= {c}")))
            assert not proof_of(Statement(false, (side, hugging))), (seed, false)
