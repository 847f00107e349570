"""Once its obligations are proved, a derived term is the model's, wherever a claim may use it."""

from fractions import Fraction as F

import pytest

from derive import (
    MG1,
    BirthDeath,
    Eq,
    ForAll,
    InputError,
    Integral,
    MarkovChain,
    Paper,
    Piecewise,
    Solution,
    equilibria,
    exp,
    guard,
    joining_equilibrium,
    log,
    maximize,
    oo,
    simplify,
    solve_for,
    value,
    verify,
)
from derive.core.term import number
from derive.paper.attempts import Attempts
from derive.paper.audit import Audit


@pytest.fixture
def paper():
    return Paper("scope")


def verdict(paper, statement, timeout=20, **options):
    id = f"claim-{len(paper.claims)}"
    assert not paper.claim(id, statement, **options).problem
    return verify(paper, id, jobs=1, timeout=timeout)[id].verdict


def test_a_fixed_cost_is_not_lost_in_a_derivative(paper):
    # Staying out gives 0, and the stationary point x = 2 gives -3.
    x, t = paper.nonnegative("x t")
    profit = Integral(2 - t, (t, 0, x)) - Piecewise((5, x > 0), (0, True))
    with pytest.raises(InputError, match="may jump as `x` varies"):
        paper.define("best", maximize(profit, over=x))


def test_a_maximum_is_attained_at_all_parameters(paper):
    # Where 7a = 13b the objective is -1 everywhere.
    x, (a, b) = paper.real("x"), paper.positive("a b")
    top = paper.define("top", maximize(-(((7 * a - 13 * b) * x - 1) ** 2), over=x).value)
    assert verdict(paper, Eq(top, 0)) != "proved"


def test_no_optimum_is_bounded_by_where_a_formula_stops(paper):
    # The high class has a finite wait in an overloaded queue.
    n, (x, y) = paper.integer("n", least=1), paper.nonnegative("x y")
    wait = MG1([x, 0.55], 1, 2).static_priority()[0]
    for problem in (
        maximize(n - wait.subs({x: n / 10}), over=n),
        maximize(10 * x - wait - (y - 1) ** 2, over=[x, y]).value,
        equilibria(x * (1 - 3 * y) - wait / 100, over=(x, 0, 1), against=y),
    ):
        with pytest.raises(InputError, match="though its model may have one"):
            paper.define("best", problem)


def test_thresholds_below_the_declared_ones_hide_no_equilibrium(paper):
    # Under k = 1, those who see 0 or 1 gain 1 and 0, and one who sees 2 would lose 1.
    n, k = paper.integer("n", least=0), paper.integer("k", least=1)
    K = paper.define("K", equilibria(2 * k - n - 1, over=k, sees=n))
    assert verdict(paper, K.has(1)) != "refuted"


def test_no_fraction_is_a_threshold(paper):
    n, k = paper.integer("n k", least=0)
    paper.define("K", equilibria(4 + k - 2 * n, over=k, sees=n))
    assert verdict(paper, "K(3) and K(4)") == "proved"
    assert verdict(paper, "K(7/2)") != "proved"


def test_endless_equilibria_are_not_assumed_away(paper):
    n, k = paper.integer("n k", least=0)
    K = paper.define("K", equilibria(k - n, over=k, sees=n))
    assert verdict(paper, k < 0, timeout=1, assume=K.has(k)) == "open"


def test_a_zero_is_found_beside_an_end_at_which_the_numerator_vanishes(paper):
    x = paper.positive("x")
    E = paper.define("E", equilibria(log(1 + x) / x - F(1, 2), over=(x, 0, 10)))
    assert value(E.count) == 1  # the gain falls from 1/2 to below 0


def test_a_limit_that_is_wrong_for_a_special_parameter_is_not_trusted(paper):
    # With a = 0 the first gain is 0 at 1, and the second is positive next to 0.
    x, a = paper.positive("x"), paper.nonnegative("a")
    for gain, most in ((a * x - log(x), oo), (1 + x + a * log(x), 1)):
        with pytest.raises(InputError, match="is 0: assume that it is not"):
            paper.define("E", equilibria(gain, over=(x, 0, most)))


def test_the_stable_equilibria_are_counted_where_the_gain_has_no_zero(paper):
    x, a, b = paper.positive("x a b")
    E = paper.define("E", equilibria(x**2 - a * x + b, over=(x, 0, 1)))
    assert (value(E.stable.count, a=1, b=1), value(E.stable.points[0], a=1, b=1)) == (1, 1)


def test_the_better_of_two_integers_is_proved(paper):
    n, a = paper.integer("n", least=0), paper.positive("a")
    best = paper.define("best", maximize(a * n - n**2, over=(n, 0, 1)))
    assert verdict(paper, Eq(best, 1), assume=a > 1) == "proved"


def test_a_player_may_deviate_to_the_end_of_a_strict_assumption(paper):
    # At x = y = 1 each earns -1, and 0 by staying out.
    x, y = paper.positive("x y")
    payoff = x * (3 - x - y) - Piecewise((2, x > 0), (0, True))
    N = paper.define("N", equilibria(payoff, over=(x, 0, 3), against=y))
    assert verdict(paper, N.has(1)) == "refuted"


def test_a_set_answers_for_a_symbol_that_its_formula_lacks(paper):
    x, R, lam = paper.positive("x R lambda")
    least = paper.define("q", equilibria(R + x, (x, 0, lam), context=paper.context).points[0])
    assert verdict(paper, Eq(least(R=2), lam)) == "proved"
    assert verdict(paper, Eq(least(R=-1), lam)) == "open"


def test_an_implicit_solution_is_the_only_one_between_its_ends(paper):
    x = paper.positive("x")
    r = paper.define("r", solve_for(Eq(exp(x), x + 2), x, between=(-5, 5)))
    assert verdict(paper, r < 0) == "open"


@pytest.mark.parametrize("kind", ["solve_for", "Solution", "simplify"])
def test_a_closed_form_keeps_to_the_assumptions_that_it_was_proved_under(paper, kind):
    x, a = paper.real("x"), paper.positive("a")
    found = {
        "solve_for": lambda: solve_for(Eq(x**2, a**2), x, (0, oo), context=paper.context),
        "Solution": lambda: Solution(x, Eq(x**2, a**2), a, x >= 0),
        "simplify": lambda: simplify(Integral(exp(-a * x), (x, 0, oo)), context=paper.context),
    }
    r = paper.define("r", found[kind]())
    assert verdict(paper, r(a=2) > 0) == "proved"
    assert verdict(paper, r(a=-1) < 0) == "open"


def test_a_solution_keeps_to_what_it_assumes(paper):
    x, a = paper.real("x a")
    r = paper.define("r", Solution(x, Eq(x**2, a**2), a, x >= 0, assume=a >= 0))
    assert verdict(paper, r >= 0) == "open"
    assert verdict(paper, r >= 0, assume=a >= 1) == "proved"


def test_a_reward_is_not_taken_from_a_level_below_0(paper):
    n = paper.integer("n", least=0)
    queue = MarkovChain({(n, n + 1): 1, (n + 1, n): 2}, level=n)
    tagged = MarkovChain({(n + 1, n): 2, (0, "out"): 2}, level=n)
    # One in 32 sees 5 or more, and then stays as long as one who sees 5 fewer: 1 on average.
    assert value(queue.expectation({n + 5: tagged.passage(n)})) == F(1, 32)
    assert value(queue.expectation(tagged.passage(n - 5), given=n >= 5)) == 1
    with pytest.raises(InputError, match="no value in the state 0"):
        queue.expectation(tagged.passage(n - 5))


def test_a_chain_that_never_moves_is_not_called_unstable(paper):
    n, k = paper.integer("n k", least=0)
    away, on, arrival = (n, "away"), (n, "on"), {0: 1, k: 0}
    rates = {(away, on): {1: 1}, (on, (n - 1, "on")): {2: 1}, ((1, "on"), (0, "away")): 1}
    queue = MarkovChain(rates | {(s, (n + 1, s[1])): arrival for s in (away, on)}, level=n)
    assert verdict(paper, queue.stable, assume=k >= 1) == "proved"
    assert verdict(paper, queue.stable) != "refuted"


def test_a_rate_of_0_at_one_level_is_no_drift(paper):
    # Nobody arrives at level 9, so the chain is stable at any load.
    n, lam = paper.integer("n", least=0), paper.positive("lambda")
    queue = MarkovChain({(n, n + 1): lam * (n - 9) ** 2 / (n + 1) ** 2, (n + 1, n): 1}, level=n)
    assert verdict(paper, ~queue.stable, assume=lam > 1) == "open"


def test_many_servers_are_not_refuted_where_nobody_enters(paper):
    x, mu = paper.nonnegative("x"), paper.positive("mu")
    same = Eq(BirthDeath(x, mu, servers=oo).mean_sojourn, 1 / mu)
    assert verdict(paper, same, timeout=1) != "refuted"
    assert verdict(paper, same, assume=x > 0) == "proved"


def test_the_state_is_no_constant_of_a_rate_with_abandonment(paper):
    n = paper.integer("n", least=1)
    with pytest.raises(InputError, match="cannot be the state too"):
        BirthDeath(1, 2 * n, capacity=2, abandonment=1).probability(n)


def test_a_rate_that_turns_negative_higher_up_is_outside_the_chain(paper):
    n, (a, b) = paper.integer("n", least=0), paper.positive("a b")
    paper.assume(a > 4 * b)
    queue = MarkovChain({(n, n + 1): {0: a - b * n, 5: 0}, (n + 1, n): 1}, level=n)
    full = paper.define("P", queue.probability(5))
    assert verdict(paper, full(a=3.5, b=1) < 0) == "open"


def test_an_event_is_true_or_false(paper):
    n = paper.integer("n", least=0)
    queue = MarkovChain({(n, n + 1): 1, (n + 1, n): 2}, level=n)
    assert value(queue.probability(lambda level: level == 3)) == F(1, 16)
    with pytest.raises(InputError, match="True or False"):
        queue.probability(lambda level: level - 3)


def test_an_audit_with_no_time_left_refutes_no_point_of_a_sound_set(paper):
    x, R = paper.positive("x R")
    E = paper.define("E", equilibria(R - BirthDeath(x, 2).mean_sojourn, over=(x, 0, 1)))
    flaws = Audit(attempts=Attempts(patience=0)).flaws(E.points[0], {"R": number(1)})
    assert flaws and not any(flaw.refuted for flaw in flaws)


def test_a_mean_has_no_value_at_a_level_that_is_never_visited(paper):
    n = paper.integer("n", least=0)
    even = MarkovChain({(n, n + 2): 1, (n + 2, n): 2}, level=n).expectation(n + 1, given=n)
    assert value(even, n=8) == 9
    with pytest.raises(InputError, match="undefined|cannot evaluate"):
        value(even, n=7)
    assert verdict(paper, even(n=7) > 0) != "proved"


def test_a_mean_has_no_value_on_an_event_that_a_zero_rate_rules_out(paper):
    x, (n, k) = paper.nonnegative("x"), paper.integer("n k", least=0)
    cycle = MarkovChain({(0, 1): x, (1, 2): 1, (2, 0): 1}).expectation({2: 1}, given=[1, 2])
    mixed = MarkovChain({(n, n + 1): {0: 1, k: x, k + 1: 0}, (n + 1, n): 2}, level=n)
    seen = mixed.expectation(n, given=n)
    pausing = MarkovChain({(n, n + 1): (n - x) ** 2 / (n + 1) ** 3, (n + 1, n): 2}, level=n)
    for mean, at, expected, ruled_out in (
        (cycle, {"x": 3}, F(1, 2), {"x": 0}),
        (seen, {"x": 0, "k": 4, "n": 4}, 4, {"n": 5}),
        (pausing.expectation(n, given=n), {"x": 3, "n": 3}, 3, {"n": 4}),
        (pausing.expectation(n, given=4), {"x": 4}, 4, {"x": 3}),
    ):
        assert value(mean, at) == expected
        with pytest.raises(InputError, match="undefined|cannot evaluate"):
            value(mean, at | ruled_out)
    assert verdict(paper, cycle > 0) == "open"
    assert verdict(paper, Eq(seen, n), assume=n <= k) == "proved"


def test_a_bound_that_never_binds_may_bind_once_it_is_set(paper):
    q, (n, k), (K, R) = paper.probability("q"), paper.integer("n k", least=0), paper.positive("K R")
    paper.assume(K > 9, n <= 5, k <= 5)
    results = (
        paper.define("real", maximize(q * (R - q), over=(q, 0, K))),
        paper.define("whole", maximize(n * (R - n), over=(n, 0, K))),
        paper.define("E", equilibria(q + R - 1, over=(q, 0, K))).points[-1],
        paper.define("T", equilibria(R - 2 * n, over=(k, 0, K), sees=n)).points[0],
    )
    for result in results:
        assert verdict(paper, result.subs(K=F(1, 2), R=8) > F(1, 2)) == "open"


def test_a_rate_that_cancels_cannot_be_set_to_zero_unseen(paper):
    (x, theta), n = paper.positive("x theta"), paper.integer("n", least=0)
    off, on = (n, "off"), (n, "on")
    arrivals = {(off, (n + 1, "off")): x, (on, (n + 1, "on")): x}
    server = {(on, (n - 1, "on")): {2: 1}, ((1, "on"), (0, "off")): 1, (off, on): {1: theta}}
    queue = MarkovChain(arrivals | server, level=n)
    assert verdict(paper, queue.stable.subs(theta=0), assume=x < 1) == "open"
    assert verdict(paper, queue.probability("off").subs(theta=0) < 1, assume=x < 1) == "open"
    assert verdict(paper, queue.probability("off").subs(theta=2) < 1, assume=x < 1) == "proved"


def test_an_equilibrium_that_needs_a_limit_is_sent_to_equilibria(paper):
    x, R = paper.positive("x R")
    gain = R - BirthDeath(x, 1).mean_number / x
    with pytest.raises(InputError, match="no value at x = 0: give it to `equilibria`"):
        paper.define("e", joining_equilibrium(gain, over=(x, 0, oo)))
    paper.assume(R > 1)
    assert value(paper.define("e", joining_equilibrium(gain, over=(x, 0, oo))), R=4) == F(3, 4)


def test_a_shut_server_has_no_customers_where_an_open_one_needs_some(paper):
    x, n = paper.nonnegative("x"), paper.integer("n", least=0)
    queue = MarkovChain({(n, n + 1): x - 1, (n + 1, n): 2, (n, 0): 1}, level=n)
    loss = Piecewise((guard(x > 1, -1 - queue.expectation(n)), x > 0), (0, True))
    assert value(paper.define("best", maximize(loss, over=(x, 0, 5)))) == 0


def test_a_least_value_brings_what_is_declared_of_it(paper):
    assert verdict(paper, paper.integer("n", least=paper.integer("K", least=1)) >= 1) == "proved"


def test_a_solution_has_the_sign_of_its_unknown(paper):
    x, b, n = paper.positive("x"), paper.real("b"), paper.integer("n")
    r = paper.define("r", Solution(x, Eq(x + 1, b), b - 1))
    assert verdict(paper, r > 0, assume=b > 1) == "proved"
    assert verdict(paper, Eq(r(b=1), 0)) == verdict(paper, r > 0) == "open"
    with pytest.raises(InputError, match="is an integer"):
        paper.define("half", Solution(n, Eq(2 * n, 1), F(1, 2)))


def test_a_statement_that_is_printed_in_another_spelling_is_no_tautology(paper):
    x, R = paper.positive("x R")
    E = paper.define("E", equilibria(R - x, over=(x, 0, 1)))
    assert verdict(paper, E.has(5), printed="E(5)") == "refuted"
    assert verdict(paper, E.has(R)(R=2), printed="E(2, R=2)") == "refuted"
    n, k = paper.integer("n k", least=0)
    K = paper.define("K", equilibria(4 + k - 2 * n, over=k, sees=n))
    assert verdict(paper, K.has(9), printed="K(9)") == "refuted"
    assert verdict(paper, ~E.has(R), printed="not E(R)") == "refuted"
    assert verdict(paper, E.has(x), printed="x = min(R, 1)") == "proved"
    assert verdict(paper, ForAll((x, R), x > R), printed="forall(R, x, x > R)") == "refuted"


def test_a_shape_is_about_the_arguments_that_a_function_is_declared_for(paper):
    x = paper.positive("x")
    paper.function("U", of=x, assume="increasing(U)")
    paper.function("V", of=x)
    assert verdict(paper, "increasing(U)") == "proved"
    assert verdict(paper, "V(-1) <= V(1)", timeout=2, assume="increasing(V)") != "proved"


def test_a_limit_takes_no_side_from_the_namesake_of_a_bound_symbol(paper):
    x, a = paper.real("x a")
    slope = "limit(abs(x - a)/(x - a), x, a) = 1"
    assert verdict(paper, slope, assume=x > a) == "proved"
    assert verdict(paper, f"forall(a, {slope})", timeout=1, assume=x > a) != "proved"
