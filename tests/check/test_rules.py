"""Proofs of false statements, each wrong in one way, are rejected."""

import pytest

from derive.check.format_1 import read_proof
from derive.check.goal import unfolded
from derive.check.replay import Trust, replay, subgoals
from derive.core.errors import Rejected
from derive.core.notation import write
from derive.core.statement import Statement, Verdict
from derive.search.decide import decide
from derive.syntax import parse

CLASH = {"rule": "signs"}


def goal(claim, *assume, integer=""):
    return unfolded(Statement(parse(claim), tuple(map(parse, assume)), frozenset(integer.split())))


def term(text):
    return write(parse(text))


def algebra(rule, **arguments):
    return {"rule": "algebra", "then": [{"rule": rule, **arguments, "then": [CLASH]}]}


@pytest.mark.parametrize(
    ("false", "proof"),
    [
        (goal("x > 0"), {"rule": "algebra", "then": [CLASH]}),
        (goal("x > 0", "x >= 0"), {"rule": "given"}),
        (goal("defined(1/x)", "x = 0 or 1/x > 0"), {"rule": "given"}),
        (goal("defined(1/x)", "if(x = 0, 1, 1/x) > 0"), {"rule": "given"}),
        (goal("1/0 = 1/0"), {"rule": "evaluate"}),
        (goal("x > 0 and y > 0", "x > 0"), {"rule": "parts", "then": [{"rule": "given"}]}),
        (goal("x = 0", "a*x = 0"), algebra("solve", variable="x", polynomial="a*x")),
        (goal("x = 0", "x >= 0"), algebra("solve", variable="x", polynomial="x")),
        (goal("a*x != 0", "x > 0"), algebra("chart", variable="x", top="a*x", bottom="1")),
        (goal("x > y"), algebra("combine", products=[[["x - y", 1]], [["-1", 1]]])),
        (goal("x = 1", "x^2 = 1"), algebra("reduce", variable="x", polynomial="x - 1")),
        (goal("x^2 != 2"), {"rule": "algebra", "then": [{"rule": "line", "variable": "x"}]}),
        (goal("n > 0"), {"rule": "induction", "variable": "n", "base": "1", "then": []}),
        (goal("x > 0"), {"rule": "use", "theorem": "t", "values": {}, "conditional": True}),
        (goal("x > 0"), {"rule": "axioms", "instances": [["x is positive", "x"]]}),
        (goal("x > 0"), {"rule": "no such rule"}),
    ],
)
def test_a_wrong_proof_is_rejected(false, proof):
    with pytest.raises(Rejected):
        replay(false, read_proof(proof), Trust())


def test_a_solver_step_needs_its_own_query_and_a_solver():
    step = {"rule": "solver", "query": "(assert false)", "integers": False}
    with pytest.raises(Rejected, match="not the one"):
        replay(
            goal("x > 0"),
            read_proof({"rule": "algebra", "then": [step]}),
            Trust({}, lambda query: True),
        )


def monotone(function, low, high):
    ends = {"low": term(low), "high": term(high)}
    return {"rule": "monotone", "function": term(function), "variable": "t", "strict": True, **ends}


def squeeze(limit, value, vanishing, bound, margins=()):
    side = {"vanishing": vanishing, "margins": list(map(term, margins))}
    side |= {"lower": term(bound), "upper": term(bound)}
    step = {"rule": "squeeze", "limit": term(limit), "value": term(value), "variable": "y"}
    return step | {"sides": [side], "reached": 0}


@pytest.mark.parametrize(
    ("false", "step"),
    [
        (goal("-1/x > 1", "x > 0"), monotone("-1/t", "-1", "x")),
        (goal("1/x > 0"), {"rule": "lemma", "claim": term("1/x > 0")}),
        (goal("1/x > 0 -> x > 0"), {"rule": "suppose"}),
        (goal("x != 0"), {"rule": "cases", "conditions": [term("x > 0"), term("x < 0")]}),
        (goal("x/x = x/x"), {"rule": "let", "variable": "w", "value": term("x/x")}),
        (goal("n > 0", integer="n"), {"rule": "induction", "variable": "n", "base": "1"}),
        (
            goal("x > 0", "x > -1"),
            {"rule": "use", "theorem": "t", "values": {"n": "x"}, "conditional": False},
        ),
        (
            goal("limit(r^x, x, oo) = 0", "0 < r <= 1"),
            squeeze("limit(r^x, x, oo)", "0", [["e", "decay", "0", "r", "y"]], "e"),
        ),
        (
            goal("limit(sqrt(-x), x, oo) = 0"),
            squeeze("limit(sqrt(-x), x, oo)", "0", [], "0"),
        ),
        (
            goal("limit(x, x, oo) = 0"),
            squeeze("limit(x, x, oo)", "0", [["e", "power", "1", "0"]], "e", ["-e"]),
        ),
    ],
)
def test_a_step_on_a_false_goal_leaves_a_false_subgoal(false, step):
    trust = Trust({"t": goal("n > -1 -> n >= 0", integer="n")})
    verdicts = (decide(sub).verdict for sub in subgoals(false, read_proof(step), trust))
    assert Verdict.REFUTED in verdicts
