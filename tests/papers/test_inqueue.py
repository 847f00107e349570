import runpy
from fractions import Fraction as F
from itertools import pairwise, product

import pytest

from derive import Max, Min, Verdict, holds, parse, value, verify
from derive.papers.inqueue import model
from derive.papers.inqueue.claims import paper
from derive.papers.inqueue.formulas import CONDITIONS, label, step
from derive.papers.inqueue.regions import census
from derive.papers.inqueue.rules import RULES, Rest, Sequential, Simultaneous, Turn, Wait
from derive.papers.inqueue.search import equilibria, exact_play, ranked
from derive.papers.inqueue.together import Together

GAMES = [rule(size) for rule in RULES.values() for size in (2, 3)]


def fraction(number):
    return F(str(number))


def test_every_claim_has_its_expected_verdict(verified):
    results = verified("inqueue").results
    assert [id for id, result in results.items() if not result.as_expected] == []


@pytest.mark.parametrize(
    ("verdict", "ids"),
    [
        (
            Verdict.PROVED,
            "theorem-3 theorem-4 theorem-5 theorem-6 theorem-7-corrected theorem-8 theorem-9 "
            "corollary-5 proposition-1 lemma-1 lemma-2 lemma-3 theorem-1 theorem-2 corollary-1 "
            "corollary-2 corollary-3 corollary-4 theorem-8-selection",
        ),
        (Verdict.REFUTED, "theorem-7 k3-unique theorem-4-fixed-traffic"),
        (Verdict.CHECKED, "conjecture-finite-K conjecture-infinite"),
    ],
)
def test_the_numbered_results_have_these_verdicts(verified, verdict, ids):
    results = verified("inqueue").results
    assert {id: results[id].verdict for id in ids.split()} == dict.fromkeys(ids.split(), verdict)


def test_every_refuted_result_is_graded_and_corrected():
    refuted = [c for c in paper.claims.values() if c.expect == "refuted" and c.role == "result"]
    assert len(refuted) == 5
    assert all(c.grade and f"{c.id}-corrected" in paper.claims for c in refuted)


def test_the_derived_conditions_of_theorems_5_and_6_have_the_known_values():
    assert value(paper.read("nu_5"), rho="1/2") == F(9, 4)
    assert value(paper.read("nu_6"), rho="4/5") == 4


def test_a_faster_server_changes_the_derived_forms_and_refutes_the_printed_conditions(monkeypatch):
    changed = runpy.run_path(model.__file__)["paper"]
    monkeypatch.setattr(model, "paper", changed)
    monkeypatch.setattr(Wait, "rates", lambda wait, rho: [(wait.served, 2), (wait.arrived, rho)])
    runpy.run_path(model.__file__.replace("model.py", "unbounded.py"))
    assert value(changed.read("H(0)"), rho=1) == 1
    assert value(changed.read("W(1, 0, 0)"), rho=1, nu=2) == F(4, 3)
    assert value(changed.read("L(2, 1, 1, 0)"), X=1) == 1
    for id, derived in (
        ("theorem-5-condition", "nu <= nu_5"),
        ("theorem-6-condition", "nu < nu_6"),
    ):
        changed.claim(id, derived, printed=paper.claims[id].printed, assume="rho < 1")
        assert verify(changed, id, jobs=1, cache=False)[id].verdict == Verdict.REFUTED


@pytest.mark.parametrize(
    ("id", "obligation"),
    [("theorem-4", "L-solves"), ("theorem-5", "U-solves"), ("theorem-6", "H-equations")],
)
def test_a_theorem_rests_on_the_equations_of_its_cost(id, obligation):
    assert obligation in {claim.id for claim in paper.needed([id])}


def test_the_cases_of_definition_3_cover_each_stage_once_with_the_solvers_equation():
    game = Sequential()
    for x, i, j, k in product(range(1, 6), (1, 2, 3), (0, 1, 2), (0, 1)):
        at = {"x": x, "i": i, "j": j, "k": k}
        met = [(stage, point) for stage, case, point in CONDITIONS.values() if holds(case, at)]
        assert [type(stage) for stage, _ in met] == [Turn] * (x <= i + j + 1) + [Rest]
        for stage, point in met:
            assert repr(step(game, stage, point)) == repr(step(game, stage, at))


def test_the_light_traffic_cost_counts_those_who_overtake_her():
    for X, i, j in product((1, 2, 4), (1, 2, 5), range(6)):
        for x in range(i + 1, i + j + 2):
            place, line, cost = x, i + j, i + 1
            while place <= line:
                buys = place + line > 2 * X
                place, line, cost = place + (not buys), line - buys, cost + buys
            assert value(paper.scope["L"](x, i, j, 1), X=X) == cost


def test_no_more_than_the_price_rounded_up_rest_in_a_finite_buffer(monkeypatch):
    monkeypatch.setattr("derive.papers.inqueue.search.dominant", lambda game, nu: {})
    for size, rho, nu in product((3, 5), (F(1, 10), F(9, 10)), (F(1), F(3, 2), F(3))):
        game = Sequential(size)
        for strategy in equilibria(game, rho, nu, "buy"):
            moves = exact_play(game, strategy, rho, nu).moves()
            assert max(move.after[0] for move in moves) < nu + 1


def test_the_results_of_section_3_assume_no_lone_buyers_deviation_and_have_an_instance(verified):
    results = verified("inqueue").results
    for id in ("lemma-1", "lemma-2", "lemma-3", "theorem-1", "theorem-2", "corollary-3"):
        assert {"b", "c"} <= results[id].finding.point.keys()
    for id in ("lemma-1", "lemma-2", "lemma-3", "theorem-1"):
        assert not {"theorem-2", "corollary-3", "head-waits"} & set(paper.claims[id].uses)


def test_the_other_equilibrium_of_theorem_8_earns_the_best_revenue_upon_arrival():
    point = F(4, 5), F(9, 5)
    for game in (Sequential(2), RULES["arrival"](2)):
        assert max(ranked(game, *point).values()) == F(144, 305)


def test_the_closed_form_of_the_1_strategy_is_the_cost_in_a_long_buffer():
    game, point = Sequential(8), {"rho": F(2, 3), "nu": F(7, 5)}
    strategy = frozenset(p for p in game.choices() if p[0] + p[1] > 1)
    play = exact_play(game, strategy, *point.values())
    for position in Sequential(5).positions():
        for x in range(1, position[0] + position[1] + 2):
            closed = value(paper.scope["U"](x, *position), point)
            assert closed == fraction(play.cost(Turn(x, *position)))


@pytest.mark.parametrize("game", GAMES, ids=repr)
def test_each_strategy_is_a_kind_or_in_exactly_one_closed_class(game):
    (found, closed), choices = census(game), game.choices()
    for actions in product((False, True), repeat=len(choices)):
        chosen = dict(zip(choices, actions, strict=True))
        classes = sum(shared.items() <= chosen.items() for shared, _ in closed)
        kinds = sum(kind.buyers == {p for p in chosen if chosen[p]} for kind in found)
        assert classes + kinds == 1


@pytest.mark.parametrize("game", GAMES, ids=repr)
def test_a_closed_class_shares_its_conditions_with_its_extreme_members(game):
    point = {"rho": F(2, 3), "nu": F(7, 5)}
    for (shared, clash), others in product(census(game)[1], (False, True)):
        strategy = frozenset(p for p in game.choices() if shared.get(p, others))
        play = exact_play(game, strategy, *point.values())
        for reply in clash:
            assert reply.buys == (reply.position in strategy)
            assert holds(reply.formula(), point) == play.is_best_reply(reply.position, "buy")


@pytest.mark.parametrize("game", GAMES, ids=repr)
def test_the_regions_and_revenues_are_those_that_the_search_finds(game):
    kinds, _ = census(game)
    for rho, nu in product(map(F, ("1/5", "1", "3")), [F(n, 4) for n in range(1, 20)]):
        point = {"rho": rho, "nu": nu}
        inside = [kind for kind in kinds if holds(kind.region, point)]
        assert {kind.buyers: value(kind.revenue, point) for kind in inside} == ranked(
            game, rho, nu, "buy"
        )


def test_the_four_types_have_the_reference_regions_and_nested_buyers():
    kinds, _ = census(Sequential(3))
    bounds = [[value(b, rho="1/2") for b in (*k.low, *k.high)] for k in kinds]
    assert bounds == [[2], [F(3, 2), F(8, 3)], [F(27, 22), F(3, 2)], [F(9, 4)]]
    assert all(fewer.buyers < more.buyers for fewer, more in pairwise(kinds))


def test_the_witness_against_free_ties_in_theorem_9_is_a_whole_equilibrium(verified):
    point = verified("inqueue").results["theorem-9-unrestricted"].finding.point
    point = {name: value(term) for name, term in point.items()}
    game, rho, nu = Sequential(3), F(1, 2), point["nu"]

    def described(strategy):
        play = exact_play(game, strategy, rho, nu)
        costs = {f"W_{label(p)}": fraction(play.cost(Rest(*p))) for p in game.positions()}
        return costs | {f"sigma_{label(p)}": p in strategy for p in game.choices()} | {"nu": nu}

    assert any(point.items() <= described(s).items() for s in equilibria(game, rho, nu))


def test_the_strategy_that_needs_free_ties_has_its_stated_costs_in_a_long_buffer():
    game, point = Simultaneous(7), {"rho": F(1, 2), "nu": F(9, 4)}
    strategy = frozenset(p for p in game.choices() if p[1]) ^ {(1, 1, 0), (2, 0, 0)}
    play = exact_play(game, strategy, *point.values())
    for position in Simultaneous(5).choices():
        assert play.is_best_reply(position, "any")
        i, j, k = position
        stated = value(paper.scope["Q"](i, i + j, k), point)
        assert fraction(play.cost(game.asked(*position))) == stated


@pytest.mark.parametrize("buyers", [set(), {(1, 1, 0)}, {(2, 1, 0)}, {(1, 2, 0), (3, 0, 0)}])
def test_definition_1_as_a_formula_agrees_with_the_solvers_equations(buyers):
    game, point = Simultaneous(5), {"rho": F(1, 2), "nu": F(3, 2)}
    play = exact_play(game, frozenset(buyers), *point.values())
    for i, j, k in Simultaneous(3).choices():
        at = point | {"i": i, "N": i + j, "k": k}

        def position(*indices, at=at):
            place, line, priority = (int(value(Min(index), at)) for index in indices)
            return place, line - place, priority

        def cost(*indices):
            p = position(*indices)
            return parse(str(play.cost(game.asked(*p)) if p in game.choices() else 0))

        def count(*indices):
            place, behind, priority = position(*indices)
            first = range(1, place + 1)
            return Max(sum((s, place + behind - s, priority) in buyers for s in first))

        formulas = Together(cost, count)
        assert holds(formulas.counted & formulas.waits, at)
        content = formulas.chooses & formulas.indifferent_buy & formulas.content
        assert not play.is_best_reply((i, j, k), "buy") or holds(content, at)
        if any(p[0] + p[1] == i + j and p[2] == k for p in buyers):
            assert holds(content, at) == play.is_best_reply((i, j, k), "buy")


def test_the_tables_hold_the_reported_actions():
    tables = {table.id: table for table in paper.tables}
    first, second = (tables[id].rows for id in ("table-1", "table-2"))
    assert ["".join(row[2:-2]) for row in first] == ["YYYYYYY", "NNYNNYY", "NNNNNYY"]
    assert [row[-2] for row in second] == [3, 2, 2, 2, 1]
