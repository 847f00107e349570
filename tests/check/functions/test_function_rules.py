"""Wrong uses of the rules on quantifiers, slopes and roots, and wrong witnesses, are rejected."""

import json
from dataclasses import replace

import mpmath
import pytest

from derive import InputError, prove, value
from derive.check.evidence import check_file
from derive.check.format_1 import digest
from derive.check.goal import unfolded
from derive.check.meaning.evaluate import meets
from derive.check.meaning.values import TooLong
from derive.check.replay import Trust, confirm, replay, subgoals
from derive.cli import main
from derive.core import limits
from derive.core.errors import Rejected
from derive.core.proof import (
    Crossing,
    Evaluate,
    Fix,
    Given,
    Instances,
    MeanValue,
    Monotone,
    Near,
    Root,
    Slope,
    StrongInduction,
    Taken,
)
from derive.core.statement import Proposal, Statement, Verdict
from derive.core.term import Term, symbol
from derive.core.unknowns import body
from derive.search.base.budget import Budget
from derive.search.decide import decide
from derive.search.methods.prover import Effort, Prover
from derive.search.ranges import completed, ranged
from derive.search.tactics import TACTICS
from derive.syntax import declared, parse


def read(text):
    return ranged(parse(text, declared("fg", "p")), frozenset(), {})


def stated(claim, *assume, integer=""):
    return Statement(read(claim), tuple(map(read, assume)), frozenset(integer.split()))


def unsettled(statement, step):
    """The places of the subgoals that the prover cannot settle; None if the step is rejected."""
    try:
        goals = subgoals(unfolded(statement), step, Trust())
    except Rejected:
        return None
    left = []
    for place, goal in enumerate(goals):
        prover = Prover(TACTICS, {})
        prover.effort, prover.budget = Effort(4_000, 10**6, oracle=3_000), Budget(10**6)
        if (proof := prover.prove(goal)) is None:
            left.append(place)
        else:
            replay(goal, proof, Trust())
    return left


def taking(formula, *values):
    return Instances((Taken(read(formula), tuple(map(read, values))),), ())


def crossing(root, start, stop, limits=(False, False)):
    return Crossing(read(root), "t", True, read(start), read(stop), limits)


def near(formula):
    return Statement(Term("near", (read(formula), symbol("u"), symbol("x"))), (read("x >= 0"),))


POSITIVE, WHOLE = "forall(t, f(t) > 0)", "forall(n in Z, f(n) > 0)"
UNBOUNDED = "forall(s, not forall(t, t <= s))"
WRONG = {
    "a fixed symbol is in use": (stated(POSITIVE, "f(x) > 0"), Fix(read(POSITIVE), "x"), None),
    "a real is fixed as an integer": (
        stated(POSITIVE, WHOLE, integer="k"),
        Fix(read(POSITIVE), "k"),
        [0],
    ),
    "the formula is not assumed": (stated("f(x) > 0"), taking(POSITIVE, "x"), [0]),
    "the value is no integer": (stated("f(x) > 0", WHOLE), taking(WHOLE, "x"), [0]),
    "the value is undefined": (stated("x != 0", POSITIVE), taking(POSITIVE, "1/x"), [0]),
    "the value is infinite": (
        stated("false", POSITIVE),
        taking(POSITIVE, "limit(t, t, oo)"),
        None,
    ),
    "the value would be captured": (stated("t > t", UNBOUNDED), taking(UNBOUNDED, "t"), [0]),
    "two functions are equal": (
        stated("f(x) = g(x)"),
        Instances((), ((read("f(x)"), read("g(x)")),)),
        None,
    ),
    "two derivatives are equal": (
        stated("f'(x) = f''(x)"),
        Instances((), ((read("f'(x)"), read("f''(x)")),)),
        None,
    ),
    "induction has no base": (
        stated("p[n] > 0", "forall(k, p[k] > 0 -> p[k + 1] > 0)", integer="n"),
        StrongInduction("n", read("0"), ()),
        [0, 1],
    ),
    "the base varies": (
        stated("p[n] > 0", "n >= m", integer="m n"),
        StrongInduction("n", read("m"), ("m",)),
        None,
    ),
    "induction on a real": (stated("x < 0", "x >= 0"), StrongInduction("x", read("0"), ()), None),
    "a kink lies between the points": (
        stated("x = x"),
        MeanValue(read("abs(t)"), "t", read("-1"), read("2")),
        [0],
    ),
    "a pole lies between the points": (
        stated("x = x"),
        MeanValue(read("1/t"), "t", read("1"), read("-1")),
        [0],
    ),
    "the function need not be smooth": (
        stated("x = x"),
        MeanValue(read("f(t)"), "t", read("0"), read("1")),
        [0],
    ),
    "it need not be continuous at an end": (
        stated("x = x", "forall(t, t > 0 -> f'(t) > 0)"),
        Monotone(read("f(t)"), "t", read("0"), read("1"), True),
        [0],
    ),
    "a slope is bounded from the wrong side": (
        stated("f'(x) <= 0", "increasing(f)", "smooth(f)"),
        Slope(read("f(t)"), "t", read("x"), read("x - 1")),
        [0],
    ),
    "a margin may be zero": (near("u > 0"), Near("t", (read("t"),)), [0]),
    "a margin jumps": (near("u >= 0"), Near("t", (read("floor(t) + 1"),)), [0]),
    "the root need not exist": (
        stated("x > 0"),
        Root("r", read("root(exp(y) - x, y, 0, 1)")),
        [0],
    ),
    "the sign changes at a pole": (
        stated("x = x"),
        crossing("root(1/y, y, -1, 1)", "-1", "1"),
        [3],
    ),
    "the sign changes at a jump": (
        stated("x = x"),
        crossing("root(floor(y) + 1/2, y, -1, 1)", "-1", "1"),
        None,
    ),
    "the sign changes outside": (
        stated("x = x"),
        crossing("root(exp(y) - 9, y, 0, 1)", "0", "3"),
        [0],
    ),
    "there may be no least root": (
        stated("x = x", "smooth(f)", "f(1) < 0", "f(2) > 0"),
        crossing("root(f(y), y, 0, 3)", "1", "2"),
        [4],
    ),
}


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_step_is_rejected_or_leaves_a_goal_that_is_false(fault):
    statement, step, left = WRONG[fault]
    assert unsettled(statement, step) == left


def test_a_call_at_a_number_is_not_evaluated():
    with pytest.raises(Rejected):
        replay(unfolded(stated("f(0) = f(0) + 0*f(1) - 1")), Evaluate(), Trust())


def point(**bodies):
    return {"x": read("0")} | {name: body("t", read(text)) for name, text in bodies.items()}


def test_contradictory_hypotheses_on_a_function_prove_nothing():
    statement = stated("f(x) > 0", "f(x) > 0", "forall(t, f(t) < 0)")
    for support in (None, Given(), Evaluate()):
        with pytest.raises(Rejected):
            confirm(statement, Proposal(Verdict.PROVED, Given(), point(f="1"), support), Trust())
    assert decide(statement).verdict == Verdict.VACUOUS


@pytest.mark.parametrize(
    "values",
    [
        {"x": read("0")},
        {"x": read("0"), "f": read("1")},
        {"x": read("0"), "f": body("st", read("s"))},
        {"x": body("t", read("t")), "f": body("t", read("t"))},
        point(f="x"),
        point(f="f(t) + 1"),
        point(f="limit(s, s, oo)"),
    ],
)
def test_a_point_needs_a_closed_body_for_each_function(values):
    with pytest.raises(Rejected):
        confirm(stated("f(x) > 9"), Proposal(Verdict.REFUTED, point=values), Trust())


def test_the_support_of_one_body_does_not_serve_another():
    statement = stated("f(x) > 0", "increasing(f)")
    found = decide(statement)
    assert found.verdict == Verdict.REFUTED
    with pytest.raises(Rejected):
        confirm(statement, replace(found.proposal, point=point(f="-t")), Trust())


@pytest.mark.parametrize("rough", ["abs(t)", "t*abs(t)", "sqrt(t^2)", "1/t", "floor(t)"])
def test_a_body_that_is_not_smooth_is_no_witness_against_a_derivative(rough):
    statement = completed(stated("f'(x) > 9", "x = 1"))
    found = decide(statement, witness=point(f=rough) | {"x": read("1")})
    assert found.verdict == Verdict.REFUTED and found.point["f"] is not point(f=rough)["f"]


def test_saved_evidence_is_of_format_2_and_needs_its_support(tmp_path, capfd):
    path = tmp_path / "e.json"
    words = ["prove", "f(x) <= f(x + 1)", "--function", "f", "--assume", "increasing(f)"]
    with pytest.raises(SystemExit):
        main([*words, "--save", str(path)])
    assert check_file(path).entries[0].finding.verdict == Verdict.PROVED
    content = json.loads(path.read_text())
    assert content["format"] == 2
    del content["claims"][0]["support"], content["digest"]
    path.write_text(json.dumps(content | {"digest": digest(content)}))
    with pytest.raises(Rejected, match="point cannot be replayed"):
        check_file(path)


@pytest.mark.parametrize(
    ("root", "expected"),
    [
        ("root(y + log(y), y, 0, 1)", lambda: mpmath.lambertw(1)),
        ("root(log(y) + 40, y, 0, 1)", lambda: mpmath.exp(-40)),
        ("root(root(exp(z) - y, z, -5, 5) - 1/2, y, 1/2, 2)", lambda: mpmath.exp(0.5)),
        ("root(cos(y), y, 0, 10)", lambda: mpmath.pi / 2),
        ("root(sqrt(y) + y - 1, y, 0, 2)", lambda: mpmath.phi**-2),
    ],
)
def test_the_root_of_any_term_is_its_least(root, expected):
    with mpmath.workdps(40):
        assert abs(value(root) / expected() - 1) < 1e-28


@pytest.mark.parametrize("root", ["root(exp(y), y, 0, 1)", "root(log(y), y, 0, 1)"])
def test_a_term_with_no_zero_inside_has_no_root(root):
    with pytest.raises(InputError, match="undefined"):
        value(root)


def test_a_root_has_no_derivative_where_a_smaller_one_enters():
    jumps = "root(y - 1/2 + c^2/y, y, 0, 1)"
    assert value(jumps, c=0) == 0.5
    with pytest.raises(InputError, match="cannot evaluate"):
        value(f"diff({jumps}, c)", c=0)
    assert prove(f"diff({jumps}, c) = 0", "c = 0", timeout=1).verdict != Verdict.PROVED


def test_a_degenerate_root_is_given_up_within_a_stated_number_of_operations(monkeypatch):
    monkeypatch.setattr(limits, "ROOT_STEPS", 5_000)
    with pytest.raises(TooLong, match="a root takes more than"):
        meets(read("root(root(exp(z) - y, z, -5, 5)^2, y, 1/2, 2) > 0"), {})
