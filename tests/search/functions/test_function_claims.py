"""Claims about unknown functions, sequences and implicit roots get their verdicts."""

from fractions import Fraction

import pytest

from derive import (
    Eq,
    ForAll,
    Implies,
    InputError,
    Paper,
    Sum,
    diff,
    hints,
    prove,
    root,
    value,
    verify,
)
from derive.report.documents.show import explain

DOUBLING = "p[0] = 1; forall(k, k >= 0 -> p[k + 1] = 2*p[k]); n >= 0"
CLAIMS = [
    ("proved", "f(x) = f(y)", "x = y"),
    ("refuted", "f(x) < f(y)", "increasing(f); x < y"),
    ("vacuous", "f(x) > 0", "forall(t, f(t) > 1); forall(t, f(t) < 0)"),
    ("proved", "f(-x) = -f(x)", "forall(s, t, f(s + t) = f(s) + f(t))"),
    ("proved", "f(x + y) <= f(x) + f(y)", "concave(f, 0, oo); f(0) >= 0; x >= 0; y >= 0"),
    ("proved", "f(x) < f(y)", "forall(t, f'(t) > 0); x < y"),
    ("proved", "f(y) <= f(x) + f'(x)*(y - x)", "concave(f)"),
    ("proved", "f'(x) = 0", "forall(t, f(t) <= f(x))"),
    ("refuted", "f'(x) > 0", "forall(s, t, s < t -> f(s) < f(t))"),
    ("proved", "increasing(f)", "forall(t, f'(t) >= 0)"),
    ("refuted", "increasing(f)", "convex(f)"),
    ("proved", "f(x, y) <= f(z, y)", "forall(s, t, f_1(s, t) >= 0); x <= z"),
    ("proved", "f[n] = 2^n", DOUBLING.replace("p[", "f[")),
    ("refuted", "f[n] < 10", DOUBLING.replace("p[", "f[")),
    (
        "proved",
        "diff(root(f(y) - c, y, a, b), c) > 0",
        "forall(t, f'(t) > 0); a < b; f(a) < c < f(b)",
    ),
]


@pytest.mark.parametrize(("verdict", "claim", "assume"), CLAIMS)
def test_a_claim_about_a_function_is_decided_and_told(verdict, claim, assume):
    found = prove(claim, assume.split("; "), ["n"] * ("[n]" in claim), function="f")
    assert found.verdict == verdict
    heading = {"proved": "Proof", "refuted": "Counterexample", "vacuous": "Contradiction"}
    assert heading[verdict] in explain(found._result, latex=True)


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        ("f(x) > f(x, y)", {}, "arguments in one place"),
        ("f[x] > 0", {}, "may not be an integer"),
        ("x > 0", {}, "the function `f` does not occur"),
        ("f(x, y) > 0", {"witness": {"f": "x*y"}}, "name the variables"),
        ("f(x) > 0", {"witness": {"f": "t -> t + c"}}, "no argument and has no value"),
        ("f(x) > 0", {"by": hints.instance(t=1)}, "needs a formula with `forall`"),
    ],
)
def test_a_misused_function_is_refused(claim, options, message):
    with pytest.raises(InputError, match=message):
        prove(claim, function="f", **options)


def test_hints_name_an_instance_and_a_strong_induction():
    below = prove(
        "f(0) >= 0", "forall(s, t, f(t) >= s - s^2)", function="f", by=hints.instance(s=1, t=0)
    )
    assert below.verdict == "proved"
    steps = "forall(n, n >= 0 -> forall(t, f(n + 1, t) >= f(n, t + 1)))"
    by = [hints.induction("n", 0, varying="x"), hints.instance(n="n - 1", x="x + 1")]
    assume = ["n >= 0", "forall(t, f(0, t) > 0)", steps]
    assert prove("f(n, x) > 0", assume, "n", function="f", by=by).verdict == "proved"


def test_a_quantified_symbol_keeps_its_declaration_and_a_sum_is_carried_by_induction():
    paper = Paper("rivals")
    i, m = paper.integer("i m", least=1)
    gamma = paper.real("gamma")
    k, gap = paper.sequence("k"), paper.sequence("g", of=i, assume="g[i] > 0")
    each = ForAll(i, Implies(i <= m, Eq(gamma, k[i] / gap[i])))
    total = Eq(Sum(k[i], (i, 1, m)), gamma * Sum(gap[i], (i, 1, m)))
    claim = paper.claim("total", total, assume=each, by=hints.induction(m, 1))
    assert "forall(i in Z, i >= 1 -> g[i] > 0)" in map(str, claim.statement.assumptions)
    assert verify(paper, jobs=1)["total"].verdict == "proved"


def test_a_body_need_be_smooth_only_where_the_paper_allows_its_arguments():
    paper = Paper("planner")
    x, mu, C = paper.positive("x mu C")
    V = paper.function("V", of=x, assume=["V' > 0", "V'' < 0"])
    W = paper.function("W", of=(x, mu), assume=["W > 0", "W_x > 0"])
    paper.assume(x < mu)
    flow = paper.define("x_s", root(diff(V - C * x * W, x), x, 0, mu))
    price = (diff(V, x) - C * W).subs(x=flow)
    thin = {V: "4*sqrt(1 + x)", W: "1/mu + x/(2*mu*(mu - x))", mu: 2, C: 3}
    paper.claim("price", diff(price, C) > 0, witness=thin)
    assert verify(paper, jobs=1)["price"].witness["C"] == 3
    assert float(value(diff(price, C), thin)) == pytest.approx(-0.164529699113)
    assert value(diff(flow, C), V="-3/(1 + x)^2", W="1/(mu - x)", mu=3, C=1) == Fraction(-2, 5)
