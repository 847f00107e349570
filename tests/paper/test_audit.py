"""What `derive solve` makes of the obligations behind its results."""

import pytest

from derive import Derivation, Obligation, Paper, Sum, derived, hints
from derive.core.errors import InputError
from derive.paper.solver import Request, audited, evaluating


def solved(paper, **point):
    solver = audited(evaluating(paper.variables, paper.assumptions, paper.definitions))
    return solver.run(Request(point))


def resting_on(paper, claim, *by):
    owed = Obligation("step", claim, "", by=by)
    paper.define("v", derived(paper.scope["a"] + 1, Derivation((), (owed,))))


@pytest.fixture
def paper():
    paper = Paper("audited")
    paper.positive("a b")
    paper.integer("n i", least=0)
    return paper


def test_an_obligation_is_proved_from_the_lemma_that_its_hint_takes(paper, capsys):
    a, n, i = (paper.scope[name] for name in "ani")
    total = Sum(a / (i + 1), (i, 0, n))
    lemma = paper.lemma("large", total >= a, by=hints.induction(n, 0))
    resting_on(paper, total * (a - 1) >= 0, hints.use(lemma), hints.hide(t=total))
    assert solved(paper, a=2) == {"v": 3}
    assert not capsys.readouterr().err


def test_a_false_lemma_proves_no_obligation(paper):
    a, b = paper.scope["a"], paper.scope["b"]
    resting_on(paper, a + b > 3, hints.use(paper.lemma("false", b > 3)))
    with pytest.raises(InputError, match="is refuted"):
        solved(paper, a=2)


def test_assumptions_that_nothing_meets_prove_no_obligation(paper):
    a, b = paper.scope["a"], paper.scope["b"]
    paper.assume(b > 2, b < 1)
    resting_on(paper, a > 3)
    with pytest.raises(InputError, match="is refuted"):
        solved(paper, a=2)
