import subprocess
import sys
from fractions import Fraction as F
from itertools import combinations

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import example, given, settings
from hypothesis import strategies as st

from derive import InputError, Request
from derive.papers.inqueue import search
from derive.papers.inqueue.rules import RULES, Rest, Sequential
from derive.papers.inqueue.search import equilibria, exact_play
from derive.papers.inqueue.solve import solver


def positions(text):
    return frozenset(tuple(map(int, word)) for word in text.split())


def solve(rule, size, rho, nu, ties="any", **options):
    values = {"rule": rule, "K": size, "rho": F(rho), "nu": F(nu), "ties": ties}
    return solver.run(Request(values, **options))["equilibria"]


def revenues(*arguments):
    return {frozenset(map(tuple, e["buy"])): e["revenue"] for e in solve(*arguments)}


TYPE_1, TYPE_2, TYPE_3 = "110 111 120 200 201 210 300", "120 210 300", "210 300"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("sequential", 2, "1/2", "5/4"), {"": 0, "110 200": "5/28"}),
        (("sequential", 3, "7/10", "3/2"), {TYPE_2: "1029/5066", TYPE_1: "147/298"}),
        (("sequential", 3, "4/5", "9/5", "stay"), {TYPE_3: "64/205", TYPE_1: "144/205"}),
        (("sequential", 3, "1/2", "3/2", "stay"), {TYPE_3: "1/10", TYPE_1: "3/10"}),
        (("sequential", 2, 2, 3, "buy"), {"": 0, "110 200": "12/7"}),
        (("arrival", 2, "1/2", "1/4"), {"100 101 200": "3/28"}),
        (("arrival", 2, "1/2", "3/4"), {"200": "3/28"}),
        (("arrival", 3, "1/2", 1), {"101 102 200 201 300": "1/5"}),
        (("simultaneous", 3, "1/2", "3/2"), {"210": "1/10"}),
        (("simultaneous", 3, "1/2", "7/4"), {}),
        (("simultaneous", 3, "1/2", 2), {"": 0}),
        (("sequential", 1, 1, 1), {"": 0}),
    ],
)
def test_equilibria_and_revenues_match_the_reference_values(arguments, expected):
    assert revenues(*arguments) == {positions(s): F(r) for s, r in expected.items()}


def test_waiting_costs_match_the_reference_values():
    play = exact_play(Sequential(2), positions("110 200"), F(1, 2), F(5, 4))
    assert [play.cost(Rest(1, 0, k)) for k in (0, 1)] == [fmpq(17, 12), fmpq(29, 12)]


def test_free_ties_give_seven_equilibria_on_a_boundary():
    assert len(solve("sequential", 3, "1/2", "3/2")) == 7


@pytest.mark.parametrize("size", [12, 30])
def test_a_long_buffer_has_the_two_equilibria_of_the_unbounded_queue(size):
    everyone = set(Sequential(size).choices())
    stayers = {
        frozenset(p for p in everyone - found if p[:2] != (1, 0) and sum(p) < size - 1)
        for found in revenues("sequential", size, "1/2", "5/2")
    }
    assert stayers == {positions("110 200"), positions("110 111 120 200 201")}


@pytest.mark.parametrize("rule", ["sequential", "arrival"])
@pytest.mark.parametrize(("rho", "nu"), [("1/2", "5/2"), ("1/10", "1"), ("3", "2")])
def test_taking_actions_as_dominant_changes_no_equilibrium(rule, rho, nu, monkeypatch):
    game, point = RULES[rule](6), (F(rho), F(nu))
    found = set(equilibria(game, *point))
    monkeypatch.setattr(search, "dominant", lambda game, nu: {})
    assert set(equilibria(game, *point)) == found


@pytest.mark.parametrize(
    ("rule", "size", "rho", "nu", "count"),
    [("sequential", 12, "1/2", "6", 4), ("arrival", 12, "1/2", "6", 2)],
)
def test_what_the_bounds_confirm_is_an_equilibrium_in_exact_arithmetic(rule, size, rho, nu, count):
    game, point = RULES[rule](size), (F(rho), F(nu))
    plays = [exact_play(game, strategy, *point) for strategy in equilibria(game, *point)]
    assert len(plays) == count
    assert all(play.is_best_reply(p, "any") for play in plays for p in game.choices())


def test_a_price_a_hair_from_a_boundary_falls_on_the_right_side():
    hair = F(1, 10**35)
    assert positions(TYPE_1) in revenues("sequential", 3, "1/2", F(9, 4) - hair)
    assert positions(TYPE_1) not in revenues("sequential", 3, "1/2", F(9, 4) + hair)


def after_choices(rule, strategy, line, k, start, forced=None):
    """Play out a line of customers, of whom "me" is followed; this shares no code with the solver.

    Returns her position, or the services she waits for once she has bought.
    """
    line = list(line)
    while start < len(line):
        asked = range(len(line)) if rule == "simultaneous" else [start]
        wish = {x: (x + 1, len(line) - x - 1, k) in strategy for x in asked}
        if forced is not None:
            wish[line.index("me")], forced = forced, None
        buyers = [line[x] for x in asked if wish[x]]
        if "me" in buyers:
            return k + buyers.index("me") + 1
        line, k = [c for c in line if c not in buyers], k + len(buyers)
        if not buyers:
            start = len(line) if rule == "simultaneous" else start + 1
    return line.index("me") + 1, len(line) - line.index("me") - 1, k


def line_of(i, j):
    return [*range(i - 1), "me", *range(i, i + j)]


def gains(rule, size, strategy, rho, nu):
    places = {p: n for n, p in enumerate(Sequential(size).positions())}
    matrix, right = fmpq_mat(len(places), len(places)), fmpq_mat(len(places), 1)
    for (i, j, k), n in places.items():
        events = []
        if i + k > 1:
            a, b = (i, k - 1) if k else (i - 1, 0)
            start = 0 if rule == "simultaneous" else a + j
            events.append((1, after_choices(rule, strategy, line_of(a, j), b, start)))
        if i + j + k < size:
            start = i + j if rule == "arrival" else 0
            events.append((rho, after_choices(rule, strategy, line_of(i, j + 1), k, start)))
        matrix[n, n], right[n, 0] = 1 + rho * (i + j + k < size), 1
        for rate, end in events:
            if end in places:
                matrix[n, places[end]] -= rate
            else:
                right[n, 0] += rate * (end + nu)
    costs = matrix.solve(right)
    for i, j, k in RULES[rule](size).choices():
        start = 0 if rule == "simultaneous" else i - 1
        stay, buy = (after_choices(rule, strategy, line_of(i, j), k, start, a) for a in (0, 1))
        yield (i, j, k), (costs[places[stay], 0] if stay in places else stay + nu) - buy - nu


def brute_force(rule, size, rho, nu, ties):
    choices = RULES[rule](size).choices()
    point = [fmpq(x.numerator, x.denominator) for x in (rho, nu)]
    return {
        strategy
        for count in range(len(choices) + 1)
        for strategy in map(frozenset, combinations(choices, count))
        if all(
            (p in strategy) == (gain > 0)
            if gain
            else ties in ("any", ["stay", "buy"][p in strategy])
            for p, gain in gains(rule, size, strategy, *point)
        )
    }


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(
    size=st.sampled_from([3, 2, 3, 1]),
    rho=st.fractions(F(1, 10), 3, max_denominator=10),
    price=st.one_of(st.fractions(F(1, 8), 4, max_denominator=8), st.integers(0, 4)),
    ties=st.sampled_from(["any", "buy", "stay"]),
)
@example(size=3, rho=F(1, 2), price=2, ties="any")
def test_the_search_finds_what_enumeration_finds(rule, size, rho, price, ties):
    boundaries = [F(1), F(2), 1 + rho, (1 + rho) ** 2, rho]
    nu = boundaries[price] if isinstance(price, int) else price
    assert set(revenues(rule, size, rho, nu, ties)) == brute_force(rule, size, rho, nu, ties)


@pytest.mark.parametrize(
    ("arguments", "clauses"),
    [
        (("sequential", 3, "1/2", "5"), ["nobody buys"]),
        (("sequential", 3, "1/2", "7/4"), ["the 2nd buys when an arrival brings the line to 3"]),
        (
            ("arrival", 3, "1/2", "1"),
            ["the 2nd buys when an arrival brings the line to 2"],
        ),
        (
            ("sequential", 12, "1/2", "5/2"),
            [
                "the 1st buys when an arrival brings the line to 2 with k = 2-10",
                "the 2nd buys when an arrival brings the line to 3 with k = 0",
                "the 1st and 2nd buy when an arrival brings the line to 3 with k = 1",
            ],
        ),
    ],
)
def test_the_words_say_who_buys_on_the_path(arguments, clauses):
    assert solve(*arguments)[0]["on_path"] == clauses


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sequential", 41, 1, 1), "1 to 40 .* not 41"),
        (("simultaneous", 8, 1, 1), "1 to 7 .* not 8"),
        (("arrival", 0, 1, 1), "not 0"),
        (("arrival", 2, 0, 1), "rho must be positive"),
        (("arrival", 2, 1, -1), "nu must be positive"),
        (("arrival", 2, 1, 10**50), "nu has more than 40 digits"),
    ],
)
def test_input_past_a_limit_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(*arguments)


def test_a_search_that_passes_its_limit_lists_nothing(monkeypatch):
    monkeypatch.setattr(search, "STEPS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 steps"):
        solve("sequential", 12, "1/2", "5/2")


def test_progress_rises_to_one():
    seen = []
    solve("sequential", 8, "1/2", "5/2", progress=seen.append)
    assert seen == sorted(seen) and seen[0] == 0 and seen[-1] == 1


def test_solving_loads_neither_sympy_nor_the_claims():
    code = "import sys, derive.papers.inqueue.solve; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "sympy" not in loaded and "derive.papers.inqueue.claims" not in loaded
