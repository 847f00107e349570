import pytest

from derive import InputError, Paper

CELL = """
from derive import BirthDeath, equilibria, hints, maximize, value
x, mu, R = paper.positive("x mu R")
paper.assume(x < mu, R * mu > 1)
paper.describe("A queue.", x < mu)
paper.convention("Ties join.")
W = paper.define("W", BirthDeath(x, mu).mean_sojourn, of=x)
best = paper.define("x^*", maximize(x * (R - W), over=x))
paper.define("E", equilibria(R - W, over=(x, 0, mu)))
paper.assume(BirthDeath(x, mu).mean_number < 9)
step = paper.lemma("step", W > 0)
paper.claim("added", best < 1, added=mu < 1, by=hints.use(step))
paper.claim("inline", BirthDeath(x, mu).mean_wait > 0)
paper.claim("check", lambda: value(W, x=1, mu=2) == 1)
paper.claim("typo", "W > muu")
paper.argue("words", "So.", lemmas=[step], argument="Clearly.")
paper.uncheckable("view", "It is wise.", "An opinion.")
paper.table("t", "Waits", ["W"], lambda: [[W(x=1, mu=2)]])
paper.figure("f", "Waits", {"W": W, "line": lambda at: at}, (x, 0, 1), {mu: 2})
"""


def contents(paper):
    lists = "assumptions model conventions definitions unchecked tables figures claims scope"
    return {name: list(getattr(paper, name)) for name in lists.split()}


def test_a_cell_that_is_run_twice_changes_nothing():
    names = {"paper": Paper("notebook")}
    exec(CELL, names)
    before, W = contents(names["paper"]), names["W"]
    exec(CELL, names)
    assert contents(names["paper"]) == before
    assert names["W"] is W


def test_a_claim_that_could_not_be_read_is_tried_again():
    paper = Paper("notebook")
    assert paper.claim("c", "y > 0").problem
    paper.positive("y")
    assert not paper.claim("c", "y > 0").problem


@pytest.mark.parametrize(
    "declare",
    [
        lambda paper, k: paper.integer("n", least=k),
        lambda paper, k: paper.define("W", k),
        lambda paper, k: paper.claim("c", f"{k} > 0"),
        lambda paper, k: paper.claim("c", "1 > 0", assume=f"{k} > 0"),
        lambda paper, k: paper.claim("c", lambda: k > 0),
    ],
)
def test_a_different_declaration_of_the_same_name_is_refused(declare):
    paper = Paper("notebook")
    declare(paper, 1)
    with pytest.raises(InputError, match=r"already declared|two claims"):
        declare(paper, 2)
