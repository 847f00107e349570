from fractions import Fraction

import pytest
from mpmath import mp

from derive import Derivation, Paper, derived, parse
from derive.check import replay
from derive.core.statement import Finding, Proposal, Statement, Verdict
from derive.core.term import as_term
from derive.run import examine
from derive.run.crosscheck.crosscheck import Truth, trial
from derive.run.run import verify_papers, verify_statement
from derive.search.points.points import sample_points


def statement(claim, *assumptions, integers=""):
    return Statement(parse(claim), tuple(map(parse, assumptions)), frozenset(integers))


@pytest.fixture
def prover_says(monkeypatch):
    def install(verdict):
        def decide(statement, *_):
            if verdict == "open":
                return Finding(Verdict.OPEN)
            proposal = Proposal(Verdict(verdict), point=sample_points(statement, 1)[0])
            with monkeypatch.context() as broken:
                broken.setattr(replay, "checked", lambda *_: None)
                return replay.confirm(statement, proposal, replay.Trust())

        monkeypatch.setattr(examine, "decide", decide)

    return install


@pytest.mark.parametrize(
    "claim",
    [
        "1/(1 - rho) < 500",
        "rho > 1e-8",
        "sqrt(rho)^2 = rho + 1e-45",
        "exp(rho) = exp(rho/2)^2 and rho > 1/2",
        "diff(rho/(1 - rho), rho) = 1/(1 - rho)",
        "sum(i*rho^i, (i, 0, oo)) = 1/(1 - rho)^2",
        "sum(1/rho^i, (i, 0, oo)) = rho/(rho - 1)",
        "limit((1 - rho^t)/t, t, 0) = log(rho)",
        "log(rho - 1) < 5",
    ],
)
def test_a_wrong_proof_is_an_internal_error(prover_says, claim):
    prover_says("proved")
    result = verify_statement(statement(claim, "0 < rho < 1"))
    assert result.verdict == "open"
    assert "was proved, but mpmath finds it false at rho =" in result.error


def test_a_wrong_refutation_is_an_internal_error(prover_says):
    prover_says("refuted")
    assert "finds it true" in verify_statement(statement("x + 1 > x")).error


@pytest.mark.parametrize("digits", [1, 50])
@pytest.mark.parametrize(
    ("claim", "x"),
    [
        ("1 - exp(-x) < 1", 10**9),
        ("exp(x) > 1 + x + x^2/2", Fraction(1, 10**400)),
        ("sqrt(x)^2 = x and floor(sqrt(x)^2) = x", 3),
        ("1/(exp(exp(-x)) - 1) > 0", 10**6),
        ("sum((1 - x)*x^i, (i, 0, oo)) = 1", 1 - Fraction(1, 10**30)),
        ("sum(1/i^x, (i, 1, oo)) > 1000", Fraction(1001, 1000)),
        ("sum(min(i, 50)*x^i, (i, 0, oo)) < x/(1 - x)^2", Fraction(1, 1000)),
        ("sum(i*x^i, (i, 0, oo)) > 0", 1 - Fraction(1, 10**100)),
        ("limit(min(1, max(log(t) - x, 0)), t, oo) = 1", 10**6),
        ("limit(t^x, t, 0) = 0", Fraction(1, 10**80)),
        ("limit(1 + x/log(t), t, oo) = 1", Fraction(1, 10**30)),
        ("limit(log(log(t))*x, t, oo) = oo", 1),
        ("limit(min(t, 10^x), t, oo) = 10^x", 5000),
        ("limit(t/(exp(x) + t), t, oo) = 1", 10**5),
    ],
)
def test_rounding_and_slow_convergence_raise_no_false_alarm(claim, x, digits):
    assert trial(parse(claim), {"x": as_term(x)}, digits).truth != Truth.FAILS


def test_a_proved_claim_is_evaluated_at_a_thousand_digits():
    result = verify_statement(statement("log(x) <= x - 1", "x > 0"), digits=1000)
    assert (result.verdict, result.digits) == ("proved", 1000)
    assert result.points >= 5


def test_an_open_claim_that_holds_at_many_points_is_checked(prover_says):
    prover_says("open")
    result = verify_statement(statement("x^y < 1", "0 < x < 1", "y > 0"))
    assert (result.verdict, result.evidence, result.digits) == ("checked", "numeric", 50)
    assert result.points >= 30


def test_a_claim_about_a_derivative_is_not_checked_across_a_kink():
    result = verify_statement(statement("diff(max(x - 7/3, 0)^2, x) >= 0"))
    assert result.verdict == "open"
    assert "a derivative may not exist at x = 7/3" in result.finding.note


def test_an_open_claim_that_fails_at_a_point_is_refuted_there(prover_says):
    prover_says("open")
    result = verify_statement(statement("x^2 < 100", "x > 0"))
    assert result.verdict == "refuted"
    assert result.finding.point["x"].value >= 10


@pytest.mark.parametrize(
    "untested",
    [
        statement("x = 5", "x^2 < 0"),
        statement("x^2 < 0 -> x < 0"),
        statement("x^2 != 1234.5"),
        statement("x^2 >= 0 and (x^2 < 0 -> x < 0)"),
        statement("limit(x/log(t), t, oo) = 1", "x > 0"),
        statement("limit(x/t, t, oo) = 1", "x > 0"),
    ],
    ids=range(6),
)
def test_a_claim_that_no_point_confirms_stays_open(prover_says, untested):
    prover_says("open")
    assert verify_statement(untested).verdict == "open"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("y = 77*x^2 + 1234 <-> y - 1234 = 77*x^2", "checked"),
        ("y = 77*x^2 + 1234 <-> y + 1234 = 77*x^2", "refuted"),
        ("y != 77*x^2 + 1234 or y < 0", "refuted"),
    ],
)
def test_a_claim_about_an_equation_is_tested_where_the_equation_holds(prover_says, claim, verdict):
    prover_says("open")
    assert verify_statement(statement(claim)).verdict == verdict


def sojourn(route, claim="W > 0"):
    paper = Paper("test")
    x, mu = paper.positive("x mu")
    paper.assume(x < mu)
    paper.define("W", derived(1 / (mu - x), Derivation(route=lambda at: route(at, x, mu))), of=x)
    paper.claim("claim", claim)
    return verify_papers([paper])[0].results["claim"]


@pytest.mark.parametrize("claim", ["W > 0", "W(x/2) < W", "diff(W, x) > 0"])
def test_a_route_that_agrees_is_counted(claim):
    result = sojourn(lambda at, x, mu: 1 / at(mu) / at(1 - x / mu), claim)
    assert (result.verdict, result.routes) == ("proved", 1)


def test_a_route_that_disagrees_is_an_internal_error():
    result = sojourn(lambda at, x, mu: at(1 / (mu - x)) * (1 + mp.mpf(10) ** -15))
    assert result.verdict == "open"
    assert "computing it directly gives" in result.error


def test_a_witness_does_not_count_where_a_route_disagrees():
    agreeing = sojourn(lambda at, x, mu: 1 / (at(mu) - at(x)), "W = 2/(mu - x)")
    clashing = sojourn(lambda at, x, mu: 2 / (at(mu) - at(x)), "W = 2/(mu - x)")
    assert (agreeing.verdict, clashing.verdict) == ("refuted", "open")
    assert "computing it directly gives" in clashing.error


def test_a_route_that_is_rough_or_gives_up_raises_no_alarm():
    rough = sojourn(lambda at, x, mu: at(1 / (mu - x)) * (1 + mp.cbrt(mp.eps)))
    absent = sojourn(lambda at, x, mu: None)
    assert (rough.verdict, rough.routes) == ("proved", 1)
    assert (absent.verdict, absent.routes) == ("proved", 0)


def test_a_route_is_not_asked_outside_the_assumptions_of_its_derivation():
    result = sojourn(lambda at, x, mu: abs(at(1 / (mu - x))), "W(2*mu) < 0")
    assert (result.verdict, result.routes) == ("proved", 0)


def test_a_tall_peak_at_a_kink_is_not_taken_for_a_failure():
    claim = parse("integral(x^2*exp(-9*abs(x - 7/3))*9/2, (x, -oo, oo)) = 49/9 + 2/81")
    assert trial(claim, {}, 15).truth == Truth.HOLDS
