"""Factorials, products and series, decided with no hints."""

import math
import os
from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest

from derive import Verdict, parse, prove
from derive.check.goal import unfolded
from derive.check.meaning.evaluate import meets
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, replay
from derive.core.statement import Statement
from derive.core.term import number
from derive.search.base.budget import Budget, Exhausted
from derive.search.methods.prover import Effort, Prover
from derive.search.tactics import TACTICS

ERLANG = "(a^({0})/({0})!/sum(a^i/i!, (i, 0, {0})))".format
WAITING = "product(a/(c + j), (j, 1, k))"
TRUE = [
    "n! >= 2^(n - 1); n >= 1",
    "m! <= n!; 0 <= m <= n",
    "binomial(n + 1, m + 1) = binomial(n, m) + binomial(n, m + 1); n >= 0",
    "binomial(n, m) <= binomial(n + 1, m); n >= 0",
    "sum(k*k!, (k, 1, n)) = (n + 1)! - 1; n >= 0",
    "sum(binomial(n, k)^2, (k, 0, n)) = binomial(2*n, n); n >= 0",
    "sum(k*binomial(n, k)*p^k*(1 - p)^(n - k), (k, 0, n)) = n*p; n >= 1; 0 <= p <= 1",
    "product(1 + 1/k^3, (k, 1, n)) <= 3 - 1/n; n >= 1",
    "product(1 + 1/3^k, (k, 1, n)) < 1.6; n >= 1",
    "sum((k - a)^2*a^k*exp(-a)/k!, (k, 0, oo)) = a; a > 0",
    "sum(a^k/k!, (k, n, oo)) = exp(a) - sum(a^k/k!, (k, 0, n - 1)); a > 0; n >= 1",
    "sum((-1)^(k + 1)/k, (k, 1, oo)) = log(2)",
    "sum(binomial(2*k, k)*x^k, (k, 0, oo)) = 1/sqrt(1 - 4*x); 0 < x < 1/4",
    "sum(1/(k*(k + 1)), (k, n, oo)) = 1/n; n >= 1",
    "sum(1/(k^2*(k + 1)), (k, 1, oo)) = pi()^2/6 - 1",
    "sum((-1)^k/(2*k + 1), (k, 0, oo)) = pi()/4",
    "sum(1/((4*k + 1)*(4*k + 3)), (k, 0, oo)) = pi()/8",
    "sum(1/sqrt(k) - 1/sqrt(k + 1), (k, 1, oo)) = 1",
    "sum(-k*x^k/(k*log(1 - x)), (k, 1, oo)) = -x/((1 - x)*log(1 - x)); 0 < x < 1",
    "sum(x^k/(1 + x^k), (k, 1, oo)) <= x/(1 - x); 0 < x < 1",
    "sum(x^k/k^2, (k, 1, oo)) <= x/(1 - x); 0 < x < 1",
    "sum(1/k^s, (k, 1, oo)) > 1/(s - 1); s > 1",
    f"{ERLANG('n')} = a*{ERLANG('n - 1')}/(n + a*{ERLANG('n - 1')}); n >= 1; a > 0",
    f"exp(-a)*a^n/n! < {ERLANG('n')}; n >= 1; a > 0",
    f"sum(k*{WAITING}, (k, 0, oo)) = (a - c)*sum({WAITING}, (k, 0, oo)) + c; a > 0; c > 0",
    "(u + v + 1)^60 < (u + v + w + 1)^61; u > 0; v > 0; w > 0",
    "a^2/b + b^2/c + c^2/a >= 3; a > 0; b > 0; c > 0; a^2 + b^2 + c^2 = 3",
]
FALSE = [
    "n! >= 2^n; n >= 0",
    "n! = n*(n - 1)!; n >= 0",
    "sum(1/k, (k, 1, oo)) > 0",
    "sum(1/k^s, (k, 1, oo)) > 1; s > 0",
    "sum(k!*x^k, (k, 0, oo)) > 0; x > 0",
    "sum(x^k/k, (k, 1, oo)) = -log(1 - x); -2 < x < 1",
    "sum(1/k^2, (k, 1, oo)) < 1.644934",
    "product(1 - 1/k, (k, 1, n)) > 0; n >= 0",
]


def decided(line):
    claim, *assume = line.split(";")
    statement = Statement(parse(claim), tuple(map(parse, assume)), frozenset())
    return prove(claim, assume, [s for s in "mn" if s in statement.symbols], timeout=60)


@pytest.mark.parametrize("line", TRUE)
def test_a_true_claim_is_proved(line):
    assert decided(line).verdict == Verdict.PROVED


@pytest.mark.parametrize("line", FALSE)
def test_a_false_claim_is_refuted(line):
    assert decided(line).verdict == Verdict.REFUTED


# A campaign like that of test_soundness.py, and lengthened by the same variables. Its claims are
# near misses: a term, or the same with one shift, at a point where they differ or one is undefined.
FIRST = int(os.environ.get("DERIVE_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DERIVE_CAMPAIGN", 40)))
NO_VALUE = (ValueError, ZeroDivisionError)


def choose(n, k):
    math.factorial(n)  # it refuses a negative number
    return math.comb(n, k) if k >= 0 else 0


FACTORS = {
    "(k + {})!": lambda k, n, x, c: math.factorial(k + c),
    "1/(k + {})!": lambda k, n, x, c: Fraction(1, math.factorial(k + c)),
    "1/(n - k + {})!": lambda k, n, x, c: Fraction(1, math.factorial(n - k + c)),
    "binomial(n + {}, k)": lambda k, n, x, c: choose(n + c, k),
    "binomial(n, k + {})": lambda k, n, x, c: choose(n, k + c),
    "binomial(k + n, k + {})": lambda k, n, x, c: choose(k + n, k + c),
    "(k + {})": lambda k, n, x, c: k + c,
    "1/(k + {})": lambda k, n, x, c: Fraction(1, k + c),
    "1/(k + x + {})": lambda k, n, x, c: 1 / (k + x + c),
    "x^(k + {})": lambda k, n, x, c: x ** (k + c),
    "product(x/(j + {}), (j, 1, k))": lambda k, n, x, c: math.prod(
        x / (j + c) for j in range(1, k + 1)
    ),
}


def variant(kind, forms, shifts, n, x):
    """Text; and the value, which is None if undefined, and NaN if it cannot be told."""
    low, extra, *rest = shifts
    body = "*".join(form.format(f"({c})") for form, c in zip(forms, rest, strict=False))

    def term(k):
        return math.prod(FACTORS[f](k, n, x, c) for f, c in zip(forms, rest, strict=False))

    text = {
        "term": f"at({body}, k=n + ({extra}))",
        "series": f"sum({body}, (k, {low}, oo))",
    }.get(kind, f"{kind}({body}, (k, {low}, n + ({extra})))")
    try:
        if kind == "term":
            return text, term(n + extra)
        terms = [term(k) for k in range(low, 161 if kind == "series" else n + extra + 1)]
    except NO_VALUE:
        return text, None
    if kind == "series" and abs(terms[-1]) > 1e-25:
        return text, None if abs(terms[-1]) >= max(1, abs(terms[-2])) else math.nan
    return text, math.prod(terms) if kind == "product" else sum(terms)


def near_miss(seed):
    """A statement, and a point at which it fails."""
    random = Random(seed)
    while True:
        n, x = random.randint(0, 3), Fraction(random.choice(("0", "1", "-1", "1/2", "-1/2", "2")))
        kind = random.choice(("term", "sum", "sum", "product", "series", "series"))
        forms = random.choices(list(FACTORS), k=random.randint(1, 3))
        shifts = [random.choice((0, 0, 1, 1, -1, 2)) for _ in range(5)]
        other = list(shifts)
        other[random.randrange(2 + len(forms))] += random.choice((1, -1))
        (left, u), (right, v) = (variant(kind, forms, s, n, x) for s in (shifts, other))
        if u is None or v is None:
            claim = random.choice(
                (f"{left} + {right} = {right} + {left}", f"({left} - {right})^2 >= 0")
            )
        elif not abs(u - v) > 1e-12:
            continue
        else:
            relation = random.choice(("=", "<=" if u > v else ">="))
            exact = kind != "series" and random.random() < 0.5
            claim = f"{left} {relation} {f'({v})' if exact else right}"
        edges = random.choice(("x >= {}", "x <= {}", "x = {}", "abs(x - ({})) < 1/4")).format(x)
        assume = (parse(edges), parse(f"n >= {random.choice((0, n))}"))
        return Statement(parse(claim), assume, frozenset("n")), {"n": number(n), "x": number(x)}


def test_a_near_miss_is_never_true_at_its_point_and_never_proved():
    for seed in SEEDS:
        statement, point = near_miss(seed)
        with suppress(Undecided):
            assert not meets(statement.claim, point), (seed, statement)
        prover, goal = Prover(TACTICS, {}), unfolded(statement)
        prover.effort, prover.budget = Effort(4_000, 20_000, 1, 10_000), Budget(20_000)
        with suppress(Exhausted):
            proof = prover.prove(goal)
            assert not (proof and replay(goal, proof, Trust())), (seed, statement)
