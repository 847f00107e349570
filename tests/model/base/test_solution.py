"""A solution answers for its condition: a wrong value or a missing one is never proved."""

import pytest

from derive import (
    Derivation,
    Eq,
    InputError,
    Obligation,
    Paper,
    Solution,
    Step,
    derived,
    guard,
    sqrt,
    verify,
)


def verdicts(paper):
    return {id: str(result.verdict) for id, result in verify(paper, jobs=1).items()}


def roots(values):
    paper = Paper("roots")
    x, a = paper.real("x a")
    paper.define("r", Solution(x, Eq(x**2, a), values(a)).terms[0])
    return verdicts(paper)


def test_both_roots_solve_a_square_and_nothing_else_does():
    found = roots(lambda a: [sqrt(a), guard(a > 0, -sqrt(a))])
    assert found == {"r-solves": "proved", "r-complete": "proved"}


def test_a_missing_root_and_a_wrong_one_are_refuted():
    assert roots(sqrt) == {"r-solves": "proved", "r-unique": "refuted"}
    assert roots(lambda a: a / 2)["r-solves"] == "refuted"


def test_an_optimum_in_two_unknowns_is_compared_with_every_rival():
    paper = Paper("best")
    x, y, u, v, a = paper.real("x y u v a")
    cost = (x - a) ** 2 + (x - y) ** 2
    best = Solution((x, y), cost <= cost.subs(x=u, y=v), (a, a), against=(u, v))
    paper.define("b", best.terms[1])
    assert verdicts(paper) == {"b-solves": "proved", "b-unique": "proved"}


@pytest.mark.parametrize(("extra", "verdict"), [(1, "proved"), (2, "refuted")])
def test_a_family_meets_its_equations_at_every_index(extra, verdict):
    paper = Paper("stay")
    mu, n = paper.positive("mu"), paper.integer("n", least=0)
    ends = Obligation("ends", mu > 0, "Each stage ends, so the equations have one solution.")

    def first_step(T):
        return Eq(T(0), 1 / mu) & Eq(T(n + 1), 1 / mu + T(n))

    paper.define("T", Solution.family(n, first_step, (n + extra) / mu, ends), of=n)
    assert verdicts(paper) == {"T-solves": verdict, "T-ends": "proved"}
    with pytest.raises(InputError, match="needs obligations"):
        Solution.family(n, first_step, n, ())


def test_a_condition_that_ignores_the_unknown_is_refused():
    x, a = Paper("idle").real("x a")
    with pytest.raises(InputError, match="does not speak of `x`"):
        Solution(x, a > 0, a)


def test_a_formula_with_no_obligation_is_printed_as_given():
    paper = Paper("given")
    x, a = paper.real("x a")
    how = Step("Halve it.")
    paper.define("typed", derived(a / 2, Derivation((how,))))
    paper.define("solved", Solution(x, Eq(2 * x, a), a / 2, steps=Step("Solve.")))
    results = verify(paper, jobs=1)
    assert "Taken as given" in results.explain("typed")
    assert "Taken as given" not in results.explain("solved")
