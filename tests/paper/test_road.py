"""Every way to a verdict or a number honours a derived term's obligations and domain."""

from fractions import Fraction

import pytest

from derive import (
    MG1,
    BirthDeath,
    Derivation,
    Eq,
    Implies,
    InputError,
    Obligation,
    Paper,
    Program,
    Request,
    Solver,
    defined,
    derived,
    guard,
    holds,
    holds_when,
    maximize,
    parse,
    prove,
    value,
    verify,
)
from derive.check.evidence import check_file
from derive.cli import table
from derive.core.statement import Evidence, Finding, Verdict
from derive.paper.solver import audited, evaluating
from derive.run.exhibits import audited_exhibits
from derive.run.pool import Outcome
from derive.run.results import PaperResult, Result
from derive.run.run import verify_papers
from derive.run.verdicts import concluded

x, n = parse("x"), parse("n")


def verdict(paper, statement, **options):
    id = f"claim-{len(paper.claims)}"
    assert not paper.claim(id, statement, **options).problem
    return verify(paper, id, jobs=1, timeout=10)[id].verdict


@pytest.fixture
def guessed():
    """`best` is said to maximise `a*y - y^2`, which is right only for a = 2."""
    paper = Paper("guessed")
    a, y = paper.positive("a"), parse("y")
    optimal = Obligation("optimal", a * y - y**2 <= a - 1, "No point does better.")
    paper.define("best", derived(a / a, Derivation((), (optimal,))))
    return paper


def test_an_unbounded_program_has_no_proved_maximum():
    result = prove(Eq(Program(x**3 - 3 * x, over=x).optimum().value, 2))
    assert result.verdict == "open"
    assert "statement-optimal (refuted)" in result.note


def test_a_lone_statement_keeps_to_the_domain_of_its_terms():
    p = BirthDeath(1, 2).probability(n)
    assert prove(p > 1, "n = -3").verdict == "open"
    assert prove(p < 1, "n >= 0", "n")
    assert holds_when(p > 0, "n") is None
    assert prove(n >= 0, p <= 0.5, "n").verdict == "open"


def test_a_condition_on_a_derived_term_is_found():
    condition = holds_when(BirthDeath(x, 2).mean_sojourn < 1, x, assume=x > 0)
    assert [holds(condition, x=at) for at in (0.9, 1, 3)] == [True, False, False]


def test_a_lone_statement_is_saved_with_what_it_rests_on(tmp_path):
    prove(Eq(Program(2 * x - x**2, over=x).optimum().value, 1)).save(tmp_path / "p.json")
    entries = check_file(tmp_path / "p.json").entries
    assert {"statement-optimal", "statement"} <= {entry.id for entry in entries}


def test_a_lone_statement_cannot_assume_its_obligations_away(guessed):
    best = guessed.scope["best"]
    assert prove(Eq(best, 1), ["a > 0", "y = 1"]).verdict == "open"
    paper = Paper("toll")
    rate, mu, R = paper.positive("x mu R")
    paper.assume(rate < mu, R * mu > 1)
    peak = paper.define("X", maximize(rate * (R - BirthDeath(rate, mu).mean_sojourn), over=rate))
    assert prove(peak < mu, ["mu > 0", "R*mu > 1"])


def test_an_obligation_is_not_proved_from_an_assumption_that_rests_on_it():
    paper = Paper("circle")
    a = paper.real("a")
    paper.assume(derived(a, Derivation((), (Obligation("sign", a > 0, ""),))) > 0)
    assert verdict(paper, a > 0) == "open"


def test_an_assumption_does_not_rule_out_what_its_formula_misses():
    paper = Paper("overload")
    a, b = paper.positive("a b")
    high, low = MG1([a, b], 1, 2).static_priority()
    assert verdict(paper, a + b < 1, assume=high < 10) == "open"
    assert verdict(paper, Implies(defined(high), a + b < 1)) == "open"
    assert verdict(paper, a < 1, assume=high < 10) == "proved"
    assert verdict(paper, a + b < 1, assume=low < 10) == "proved"
    assert verdict(paper, a < b, assume=high < 10) == "refuted"


def test_an_optimum_is_not_assumed_outside_the_assumptions_of_its_formula():
    paper = Paper("toll")
    rate, mu, R, C = paper.positive("x mu R C")
    paper.assume(rate < mu, R * mu > C)
    W = BirthDeath(rate, mu).mean_sojourn
    best = paper.define("X", maximize(rate * (R - C * W), over=rate))
    assert verdict(paper, mu < 0, assume=Eq(best, 0), alone=True) == "open"
    assert verdict(paper, mu > C, assume=best(R=1) < mu / 2) == "open"
    assert verdict(paper, mu < 0, assume=Eq(best, 0)) == "vacuous"


def test_a_value_outside_the_domain_is_refused():
    p = BirthDeath(1, 2).probability(n)
    assert value(p, n=2) == Fraction(1, 8)
    for evaluate in (lambda: value(p, n=-3), lambda: holds(p > 1, n=0.5)):
        with pytest.raises(InputError, match="derived only where"):
            evaluate()


def test_a_term_that_is_undefined_anyway_is_not_refused():
    p = guard(n >= 0, BirthDeath(1, 2).probability(n))
    assert not holds(defined(p), n=-3) and not holds(p > 0, n=-3)


def test_a_solver_gives_no_result_that_is_refuted_at_its_point(guessed):
    best = guessed.scope["best"]
    solvers = [
        evaluating(guessed.variables, guessed.assumptions, guessed.definitions),
        Solver((), lambda request: {"best": value(best, request.values)}),
        Solver((), lambda request: {"best": best.subs(request.values)}),
    ]
    for solver in map(audited, solvers):
        assert value(solver.run(Request({"a": 2}))["best"]) == 1
        with pytest.raises(InputError, match="`best-optimal` is refuted"):
            solver.run(Request({"a": 3}))


def test_a_check_is_no_stronger_than_what_it_evaluates(guessed):
    best = guessed.scope["best"]
    assert verdict(guessed, lambda: value(best, a=3) == 1) == "open"
    assert verdict(guessed, lambda: Eq(best(a=3), 1)) == "open"
    assert verdict(guessed, lambda: Eq(best(a=2), 1)) == "checked"


def test_tables_and_figures_leave_out_what_is_refuted(guessed):
    best, a = guessed.scope["best"], guessed.scope["a"]
    guessed.table("cells", "Best", ["right", "wrong", "formula"], [[best(a=2), best(a=3), best]])
    guessed.table("computed", "Best", ["wrong"], lambda: [[value(best, a=3)]])
    guessed.table("sound", "Best", ["right"], lambda: [[value(best, a=2)]])
    guessed.figure("curves", "Best", {"best": best, "a": a}, (a, 1, 3))
    (outcome,) = verify_papers([guessed], jobs=1)
    (cells, computed, sound), (figure,) = audited_exhibits(outcome)
    assert (cells.rows, computed.rows, sound.rows) == ([[best(a=2), None, None]], [], [[1]])
    assert figure.curves["best"](Fraction(3)) is None and figure.curves["a"] is a
    assert ["refuted" in e.caption for e in (cells, computed, sound, figure)] == [1, 1, 0, 1]


def test_the_table_names_the_obligation_that_weakens_a_verdict(capsys):
    paper = Paper("weak")
    a = paper.positive("a")
    sign = Obligation("sign", a > 0, "")
    claim = paper.claim("c", paper.define("v", derived(a + 1, Derivation((), (sign,)))) > 1)
    proved = verify_papers([paper], jobs=1)[0].results["c"]
    results = {"v-sign": Result(paper.claims["v-sign"], Finding(Verdict.CHECKED, Evidence.NUMERIC))}
    reports = [{"finding": proved.finding, "points": 7}]
    results["c"] = concluded(claim, Outcome(None, reports), results, 30)
    assert (results["c"].verdict, results["c"].points) == ("checked", 0)
    outcome = PaperResult(paper, results)
    table.print_table(table.table_of(outcome))
    assert "rests on v-sign (checked)" in " ".join(capsys.readouterr().out.split())
