"""A name or an argument that would have no effect is an error that names it."""

from fractions import Fraction

import pytest

from derive import Input, InputError, Paper, Solver, hints, holds, parse, prove, value


@pytest.fixture
def paper():
    paper = Paper("names")
    lam, mu, star, _ = paper.positive("lambda mu p^* R")
    rho = paper.define("rho", lam / mu)
    paper.define("L", star * rho, of=lam)
    paper.lemma("load", rho > 0)
    return paper


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda p, L: L(lam=1), "no symbol `lam` to set: did you mean `lambda`"),
        (lambda p, L: L(rho=0.5), "`rho` is a definition"),
        (lambda p, L: L(1, λ=2), "set twice"),
        (lambda p, L: L.subs({"λ": 1, "lambda": 2}), "set twice"),
        (lambda p, L: (L + 1).subs({"Mu": 1}), "did you mean `mu`"),
        (lambda p, L: p.read("1/mu").subs(muu=1), "did you mean `mu`"),
        (lambda p, L: value(L, λ=1, mu=2, p_star=1, rho=3), "`rho` is a definition"),
        (lambda p, L: value(L, λ=1, mu=2, p_star=1, digit=3), "`digit`"),
        (lambda p, L: holds("z > 0", z=1, zz=2), "`zz`"),
        (lambda p, L: p.define("M", "2*rho", of="rho"), "`rho` is a definition"),
        (lambda p, L: p.define("M", "2*rho", of="lam"), "did you mean `lambda`"),
        (lambda p, L: p.define("M", "2*rho", of=["mu", "mu"]), "twice"),
        (lambda p, L: p.figure("f", "", "1/mu", ("mu", 1, 2), {"nu": 1}), "no symbol `nu`"),
        (lambda p, L: p.figure("f", "", "1/mu", ("mu", 1, 2), {"mu": 1}), "runs over `mu`"),
        (lambda p, L: p.figure("f", "", "1/mu", ("mu", 1, 2), y_span=(1, 0)), "y_span"),
        (lambda p, L: p.claim("c", lambda: True, witness={"mu": 1}), "`witness`"),
        (lambda p, L: p.claim("c", lambda: True, alone=True), "`alone`"),
        (lambda p, L: p.claim("c", lambda: True, grade="slip"), "`grade`"),
        (lambda p, L: prove("n^2 >= n", integer="N"), "`N` does not occur.*did you mean `n`"),
        (lambda p, L: prove("n > 0", witness={"N": 0}), "`N` does not occur"),
        (lambda p, L: prove("n > 0", by=hints.induction("N", 0)), "`N` does not occur"),
        (lambda p, L: prove("n > 0", by=hints.axiom("bernoulli", 1, 2)), "mean `Bernoulli`"),
        (lambda p, L: prove("n > 0", by=hints.squeeze(0, 1)), "has none"),
        (lambda p, L: Input("n", kind="int"), "did you mean `integer`"),
        (lambda p, L: Input("n", choices=("a",)), "text"),
        (lambda p, L: Solver((Input("lam"),), dict, (parse("lambda > 0"),)), "never be checked"),
    ],
)
def test_what_would_have_no_effect_is_refused(paper, mistake, cause):
    with pytest.raises(InputError, match=cause):
        mistake(paper, paper.scope["L"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": hints.use("load", lam=1)}, "did you mean `lambda`"),
        ({"by": hints.use("lead")}, "did you mean 'load'"),
        ({"witness": {"rho": 1}}, "`rho` is a definition"),
        ({"grade": "slip", "expect": "proved"}, "`grade` is for a refutation"),
    ],
)
def test_a_claim_with_an_idle_option_cannot_be_read(paper, options, cause):
    assert cause in paper.claim("c", "L > 0", **options).problem


def test_a_misspelt_option_gets_a_suggestion(paper):
    with pytest.raises(TypeError, match="did you mean `assume`"):
        paper.lemma("c", "L > 0", asume="mu > 1")


def test_a_symbol_is_set_in_any_spelling(paper):
    L = paper.scope["L"]
    assert value(L(λ=1).subs({"p^*": 3, r"\mu": 2})) == Fraction(3, 2)
    assert paper.claim("c", L > 0, by=hints.use("load", λ=1)).hints[0].names == ("load", "lambda")


def test_a_declared_symbol_may_be_set_where_it_does_not_occur(paper):
    rho = paper.scope["rho"]
    assert rho(R=1) is rho and paper.read("1/mu").subs(R=1) is paper.read("1/mu")
    assert value(rho, λ=1, mu=1, R=5) == value(rho, {"λ": 1, "mu": 1, "mode": "fast"}) == 1
    assert value(paper.define("flat", 5, of="R")(1)) == 5


def test_an_input_with_a_default_may_be_left_out():
    assert (Input("n", default=0).optional, Input("n").optional) == (True, False)
