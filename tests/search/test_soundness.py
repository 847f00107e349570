"""Random statements whose truth at a planted point is computed here, without the engine.

DERIVE_CAMPAIGN=10000 runs a longer campaign, and DERIVE_SEED chooses where it starts.
"""

import operator
import os
from contextlib import suppress
from fractions import Fraction
from random import Random

import mpmath

from derive.check.goal import unfolded
from derive.check.meaning.calculus import with_quotients
from derive.check.meaning.evaluate import meets
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, replay
from derive.core.errors import DeriveError, ParseError
from derive.core.operators import OPERATORS
from derive.core.statement import Statement, Verdict
from derive.core.term import TRUE, number, substitute
from derive.core.unknowns import has
from derive.run.crosscheck import numeric
from derive.run.pool import within
from derive.search.analysis.asymptotics import expansion
from derive.search.base.budget import Budget, Exhausted
from derive.search.decide import decide
from derive.search.methods.prover import Effort, Prover
from derive.search.tactics import TACTICS
from derive.syntax import parse

from .expressions import (
    DIGITS,
    NUMBERS,
    RELATIONS,
    TooClose,
    Undefined,
    both,
    derivative,
    expression,
    limit,
    sign,
)

FIRST = int(os.environ.get("DERIVE_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DERIVE_CAMPAIGN", 120)))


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


def test_the_statements_hold_every_operator_of_format_2_but_those_on_unknown_functions():
    claims = (planted(seed, False)[0].claim for seed in range(120))
    seen = {term.op for claim in claims for term in claim.walk()}
    others = {"call", "entry", "partial", "body", "forall", "near"}  # see `functions`
    assert {op for op, row in OPERATORS.items() if row.since == 2} - seen == others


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
            if step and not has(("guard", "integral"), step.value):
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
        "sin({0} + {1}) = sin({0})*cos({1}) + cos({0})*sin({1})",
        "integral(({0})*u + exp(u), (u, 0, {1})) = ({0})*({1})^2/2 + exp({1}) - 1",
        "sum(({0})^k/k!, (k, 0, oo)) = exp({0})",
        "n >= 0 -> product(k*({0}), (k, 1, n)) = n!*({0})^n",
        "n >= 0 -> sum(binomial(n, k)*({0})^k, (k, 0, n)) = (1 + {0})^n",
        "limit(({0})*u/(u + ({1})), u, oo) = {0}",
        "diff(({0})*u^2 + ({1})*exp(u), u) = 2*u*({0}) + ({1})*exp(u)",
    )
    for seed in SEEDS[::4]:
        random = Random(seed)
        parts = [expression(random, 2, "yxn")[0] for _ in range(2)]
        # A power may pass the parser's limit, and z3 may overrun its own on a high degree.
        with suppress(ParseError, TimeoutError):
            assume = tuple(parse(f"defined({part})") for part in parts)
            statement = Statement(parse(random.choice(laws).format(*parts)), assume, frozenset("n"))
            verdict = within(1.5, lambda s=statement: decide(s, seconds=0.3).verdict)
            assert verdict != Verdict.REFUTED, (seed, statement)
