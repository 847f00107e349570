from fractions import Fraction

import pytest

from derive import (
    Derivation,
    InputError,
    Obligation,
    Paper,
    Step,
    derived,
    hints,
    maximize,
    parse,
    value,
)


@pytest.fixture
def paper():
    paper = Paper("test")
    paper.positive("x mu R")
    paper.integer("n", least=3)
    paper.assume("x < mu")
    return paper


def assumed(claim):
    return list(map(str, claim.statement.assumptions))


def confirmed(value, claim="x < 2*mu", **options):
    obligation = Obligation("right", parse(claim), "", **options)
    return derived(parse(value), Derivation((Step("A step."),), (obligation,)))


def test_a_claim_has_the_signs_of_its_symbols_and_the_standing_assumptions(paper):
    paper.probability("p")
    assert assumed(paper.claim("a", "x > 0")) == ["x > 0", "mu > 0", "x < mu"]
    alone = paper.claim("b", "n > p", alone=True, assume="p > 0")
    assert assumed(alone) == ["n >= 3", "p >= 0", "p <= 1", "p > 0"]
    assert alone.statement.integers == {"n"}


def test_text_latex_and_python_give_the_same_statement(paper):
    x, mu = paper.scope["x"], paper.scope["mu"]
    forms = ["x/mu < 0.1", r"\frac{x}{\mu} < 0.1", x / mu < 0.1]
    assert len({paper.claim(str(k), form).statement for k, form in enumerate(forms)}) == 1


@pytest.mark.parametrize(
    ("statement", "options", "cause"),
    [
        ("x < muu", {}, "`muu` is not declared"),
        ("x < (mu", {}, r"\^"),
        ("x > 0", {"assume": "y > 0"}, "`y` is not declared"),
        ("x > 0", {"by": hints.use("later")}, "no earlier claim"),
        ("x > 0", {"printed": "mu + 1"}, "does not occur"),
        ("x > 0", {"witness": {"y": 1}}, "`y` is not declared"),
        ("x > 0", {"witness": {"x": "mu"}}, "must be a number"),
        (True, {}, "write Eq"),
    ],
)
def test_a_claim_that_cannot_be_read_is_kept_with_its_place(paper, statement, options, cause):
    claim = paper.claim("bad", statement, **options)
    assert claim.statement is None
    assert claim.problem.startswith("test_paper.py, line ")
    assert cause.replace("\\", "") in claim.problem


def test_a_printed_formula_is_compared_with_the_derived_one(paper):
    paper.define("W", "1/(mu - x)")
    claims = [
        paper.claim("value", "W", printed="1/mu"),
        paper.claim("condition", "W > 1", printed="x > mu - 1"),
        paper.claim("whole", "W > 1", printed="W > 1"),
        paper.claim("part", "W > 1/mu", printed="1/mu"),
    ]
    texts = ["W = 1/mu", "W > 1 <-> x > mu - 1", "W > 1", "W > 1/mu"]
    assert [str(claim.statement.claim) for claim in claims] == texts


def test_an_added_hypothesis_must_be_shown_to_be_needed(paper):
    paper.claim("a", "x < 1", added="mu < 1", grade="error")
    claim, without = paper.claims.values()
    assert (assumed(claim)[-1], claim.grade) == ("mu < 1", None)
    assert assumed(without) == assumed(claim)[:-1]
    assert (without.id, without.expect, without.grade) == ("a-unrestricted", "refuted", "error")


def test_an_obligation_becomes_one_claim_that_its_users_rest_on(paper):
    W = paper.define("W", confirmed("1/(mu - x)"))
    paper.define("L", W * paper.scope["x"])
    assert list(paper.claims) == ["W-right"]
    assert paper.claim("uses", "L > 0").rests_on == ("W-right",)
    assert paper.claim("assumes", "x > 0", assume="W > 1").rests_on == ("W-right",)
    assert paper.claim("free", "x > 0").rests_on == ()
    paper.assume("W < 5")
    assert paper.claim("standing", "x > 0").rests_on == ("W-right",)


def test_steps_are_shown_once_in_the_paper_and_in_full_on_request(paper):
    W = paper.define("W", confirmed("1/(mu - x)"))
    L = paper.define("L", 2 * W)
    assert [len(definition.steps) for definition in paper.definitions] == [1, 0]
    assert len(paper.derivation(L).steps) == 1


def test_an_obligations_own_integer_is_not_narrowed_by_a_namesake(paper):
    paper.assume("n < 9")
    paper.define("W", confirmed("x", "n*x >= 0", integers=frozenset("n")))
    assert assumed(paper.claims["W-right"]) == ["x > 0", "mu > 0", "x < mu"]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda paper: paper.real("x"), "already declared"),
        (lambda paper: paper.real("a b", "only one meaning"), "2 symbols but 1 meanings"),
        (lambda paper: paper.assume("y > 0"), "`y` is not declared"),
        (lambda paper: paper.assume("muu > 1"), "did you mean `mu`"),
        (lambda paper: paper.positive("a \rho"), "raw string"),
        (lambda paper: maximize(parse("x - x^2"), over=parse("x")) > 0, "paper.define first"),
        (lambda paper: paper.define("W", "1/y"), "`y` is not declared"),
        (lambda paper: paper.claim("a\n", "x > 0"), "control character"),
        (
            lambda paper: paper.claim("a", "x > 0", grade="bad"),
            "error, gap, slip, remark, extraction",
        ),
        (lambda paper: paper.claim("a", lambda: True, assume="x > 1"), "Python function"),
        (lambda paper: paper.argue("a", "", lemmas=[], argument="Trust me."), "needs a lemma"),
        (lambda paper: paper.figure("f", "", "x/mu", ("x", 0, 1)), "needs a value for `mu`"),
        (lambda paper: paper.figure("f", "", "x", ("x", 1, 0)), "low < high"),
        (lambda paper: paper.figure("f", "", "x", "x"), "low < high"),
        (lambda paper: paper.derivation("V"), "does not define"),
    ],
)
def test_a_mistake_is_named(paper, mistake, cause):
    with pytest.raises(InputError, match=cause):
        mistake(paper)


@pytest.mark.parametrize("id", ["../up", "/etc/x", ".hidden", "a/b", "", 7, "-rf"])
def test_an_id_cannot_place_a_file_elsewhere(id):
    with pytest.raises(InputError, match="id"):
        Paper(id)


def test_a_figure_fixes_every_symbol_but_one(paper):
    paper.figure("f", "Load", "x/mu", ("x", 0, 1.5), {r"\mu": 2}, jumps=["mu/2"])
    (figure,) = paper.figures
    assert figure.span == (0, Fraction(3, 2))
    assert [curve.free for curve in figure.curves.values()] == [{"x"}]
    assert not figure.jumps[0].free


def test_an_objective_may_be_text_with_the_papers_names(paper):
    paper.define("W", "1/(mu - x)")
    best = paper.define("x^o", maximize(r"x \cdot (R - W)", over=("x", 0, "mu")))
    assert value(best, mu=4, R=1) == 2


def test_a_raised_letter_is_a_name_once_it_is_declared(paper):
    assert str(paper.read("x^e")) == "x^e"
    rate = paper.real("x^e")
    assert paper.read(r"\mu x^{e} + x^e R") == paper.read("mu*x__e + x__e*R")
    assert paper.read("x^e") is rate
    paper.real("x^n")
    with pytest.raises(InputError, match="a name or a power"):
        paper.read("x^n")
