"""A verdict is about the model, even where a derived formula does not speak for it."""

import pytest
import sympy

from derive import (
    MG1,
    BirthDeath,
    Derivation,
    Eq,
    InputError,
    MarkovChain,
    Obligation,
    Paper,
    Program,
    derived,
    holds,
    maximize,
    parse,
    verify,
)


def verdict(paper, statement, **options):
    id = f"claim-{len(paper.claims)}"
    assert not paper.claim(id, statement, **options).problem
    return verify(paper, id, jobs=1, timeout=5)[id].verdict


def doubted(paper, statement, at, **options):
    """Whether a point at which the derived formula fails is set aside as a witness."""
    claim = paper.claim(f"claim-{len(paper.claims)}", statement, **options)
    assert not holds(claim.statement.claim, at)
    return bool(claim.doubt({name: parse(str(number)) for name, number in at.items()}))


def unproved(term):
    return derived(term, Derivation((), (Obligation("wrong", term < 0, "It is negative."),)))


def test_a_tie_is_no_witness_against_either_maximiser():
    paper = Paper("tie")
    x, a = paper.real("x a")
    paper.define("X", maximize(a * x, over=(x, 0, 1)))
    assert doubted(paper, "X = 1", {"a": 0})
    assert not doubted(paper, "X = 1", {"a": -1})
    both = {verdict(paper, "a >= 0 -> X = 1"), verdict(paper, "a <= 0 -> X = 0")}
    assert both == {"proved", "open"}
    assert verdict(paper, "X = 1") == verdict(paper, "X = 0") == "refuted"


def test_a_tie_in_a_program_casts_doubt_on_the_point_but_not_on_the_value():
    paper = Paper("tie")
    x, a = paper.real("x a")
    best = Program(a * x, x, [x >= 0, x <= 1]).optimum()
    assert doubted(paper, Eq(best.point[x], 1), {"a": 0})
    assert not doubted(paper, Eq(best.point[x], 1), {"a": -1})
    assert not doubted(paper, best.value > 0, {"a": 0})


def test_an_optimum_exists_outside_the_assumptions_of_its_formula():
    paper = Paper("outside")
    x, R, C, mu = paper.positive("x R C mu")
    paper.assume(C < R * mu)
    paper.define("X", maximize(x * (R - C * BirthDeath(x, mu).mean_sojourn), over=x))
    assert doubted(paper, "X >= 0", {"R": 1, "C": 2, "mu": 1}, alone=True)
    assert not doubted(paper, "X > mu/2", {"R": 4, "C": 1, "mu": 1}, alone=True)
    assert verdict(paper, "X >= 0", alone=True) == "open"


@pytest.mark.parametrize(
    ("queue", "at", "has_law"),
    [
        (lambda a, b: BirthDeath(a, b, capacity=2), {"a": 1, "b": 0}, True),
        (lambda a, b: BirthDeath(a, {0: b, 2: 3}), {"a": 1, "b": 0}, True),
        (lambda a, b: BirthDeath({0: b, 1: a}, 1), {"a": 2, "b": 0}, True),
        (lambda a, b: BirthDeath({0: b, 1: a}, 1), {"a": 2, "b": 1}, False),
        (lambda a, b: BirthDeath.slotted(a, b, capacity=2), {"a": 1, "b": "1/2"}, True),
        (lambda a, b: BirthDeath(a, b), {"a": 1, "b": 0}, False),
    ],
)
def test_a_queue_refutes_by_being_undefined_only_if_it_has_no_law(queue, at, has_law):
    paper = Paper("zero")
    assert doubted(paper, queue(*paper.nonnegative("a b")).mean_number >= 0, at) == has_law


def test_the_first_class_has_a_finite_wait_in_an_overloaded_queue():
    paper = Paper("overload")
    first, second = MG1(paper.positive("a b"), 1, 2).static_priority()
    assert doubted(paper, first > 0, {"a": "1/2", "b": 1})
    assert not doubted(paper, first > 0, {"a": 1, "b": 1})
    assert not doubted(paper, second > 0, {"a": "1/2", "b": 1})


def test_a_state_must_be_a_whole_number_wherever_it_is_used():
    paper = Paper("state")
    a, n = paper.positive("a"), paper.integer("n", least=0)
    paper.assume(a < 1)
    paper.define("P", BirthDeath(a, 1).probability(n), of=n)
    assert verdict(paper, "a*P(n - 1) = P(n)") == "open"
    assert verdict(paper, "sum(P(i), (i, -1, oo)) = 1/a") == "open"
    assert verdict(paper, "n >= 1 -> a*P(n - 1) = P(n)") == "proved"
    assert verdict(paper, "sum(P(i - 1), (i, 1, oo)) = 1") == "proved"


@pytest.mark.parametrize("told", [True, False])
def test_a_program_holds_only_under_the_assumptions_it_was_proved_under(told):
    paper = Paper("program")
    x, a = paper.real("x a")
    paper.assume(a > 0)
    program = Program(-a * (x - 1) ** 2, x, context=paper.context if told else None)
    best = paper.define("X", program.optimum().point[x])
    assert verdict(paper, Eq(best, 1)) == verdict(paper, Eq(best(a=2), 1)) == "proved"
    assert verdict(paper, Eq(best, 1), alone=True) == verdict(paper, Eq(best(a=-1), 1)) == "open"
    assert verdict(paper, "limit(X, a, -oo) = 1") == "open"


def test_a_program_answers_to_what_the_paper_says_of_its_variable():
    paper = Paper("variable")
    x, a, n = paper.nonnegative("x"), paper.real("a"), paper.integer("n")
    best = paper.define("X", Program(a * x - x**2, x).optimum().point[x])
    assert verdict(paper, Eq(best, a / 2)) == "open"
    assert verdict(paper, Eq(best, a / 2), assume=a > 0) == "proved"
    with pytest.raises(InputError, match="`n` is an integer"):
        paper.define("N", Program(3 * n - 2 * n**2, n).optimum().point[n])
    paper.positive("x_prime")
    with pytest.raises(InputError, match="needs the name `x_prime`"):
        paper.define("Y", Program(-(x**2), x).optimum().point[x])


def test_nothing_is_proved_of_negative_rates():
    paper = Paper("rates")
    a, b = paper.probability("a"), paper.real("b")
    chain = MarkovChain({(0, 1): a, (1, 0): 1 - a})
    assert verdict(paper, chain.probability(0).subs(a=2) < 0) == "open"
    assert verdict(paper, MG1([b], 1, 2).fcfs() < 0, assume=b < 0) == "open"


@pytest.mark.parametrize(
    "built",
    [
        lambda x, y: MG1([y], 0.1, 0.02).fcfs(),
        lambda x, y: Program(-((x - y) ** 2), x).optimum().point[x],
        lambda x, y: maximize(x, over=(x, 0, y + 1)),
    ],
)
def test_a_result_rests_on_the_derivations_of_its_inputs(built):
    paper = Paper("inputs")
    x, a = paper.probability("x a")
    assert verdict(paper, paper.define("sound", built(x, a)) >= 0) == "proved"
    assert verdict(paper, paper.define("unsound", built(x, unproved(a))) >= 0) == "open"


@pytest.mark.parametrize(
    "built",
    [
        lambda rate: MG1([rate], 0.1, 0.02).fcfs(),
        lambda rate: BirthDeath(rate, 1, capacity=1).probability(0),
        lambda rate: MarkovChain({(0, 1): rate, (1, 0): 1}).probability(0),
    ],
)
def test_a_result_is_undefined_where_its_inputs_are(built):
    result = built(BirthDeath(parse("a"), 1).throughput)
    assert holds(result > 0, a=0.5)
    assert not holds(result > 0, a=2)


def test_a_formula_that_sympy_has_decided_is_refused():
    paper, x = Paper("sympy"), sympy.Symbol("x", positive=True)
    paper.real("x")
    assert "SymPy has already" in paper.claim("size", abs(x) > x / 2).problem
    with pytest.raises(InputError, match="SymPy has already"):
        paper.assume(x > 0)


def test_a_least_integer_is_within_a_domain_only_as_far_as_its_lower_bound_shows():
    paper = Paper("least")
    (lam, _), n = paper.positive("lambda a"), paper.integer("n", least=0)
    P = paper.define("P", BirthDeath(lam, 2 * lam).probability(n), of=n)
    least = paper.define("m", "first(n^2 > a, n, 0)")
    paper.claim("inside", P(least) >= 0)
    paper.claim("between", P(least / 2) >= 0)
    assert "inside-domain" not in paper.claims and "between-domain" in paper.claims


def test_a_definition_whose_queue_the_assumptions_overload_gets_a_note():
    paper = Paper("overloaded")
    lam, mu = paper.positive("lambda mu")
    paper.define("V", BirthDeath(lam, mu).mean_number)
    paper.define("W", BirthDeath(lam + mu, mu).mean_number)
    assert paper.readings == ("`W` has no value: as assumed, its queue is never stable",)
