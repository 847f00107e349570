from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from derive import InputError, Request, holds, load_paper, value, verify
from derive.model.pricing import Server, best_response
from derive.papers.competition import model
from derive.papers.competition.solve import solver

TRIPS = "1-2:1,2-3:1,2-4:2,1-3:3,1-4:1"


def solve(rates, demand, **more):
    values = {"mu": tuple(map(Fraction, rates)), "lambda": Fraction(demand), **more}
    return solver.run(Request(values))


def agrees(found, expected, digits=19):
    with mpmath.workdps(50):
        pairs = zip(found, expected.split(), strict=True)
        return all(abs(mpmath.mpmathify(a) / mpmath.mpf(b) - 1) < 10.0**-digits for a, b in pairs)


def profit_at(rates, demand, prices, firm):
    """By bisection on the customers' full cost, in floats."""

    def flow(rate, wait):
        return rate - 1 / (max(wait, 0) + 1 / rate)

    low, high = 0.0, 1e9
    for _ in range(100):
        cost = (low + high) / 2
        total = sum(flow(rate, cost - price) for rate, price in zip(rates, prices, strict=True))
        low, high = (low, cost) if total > demand else (cost, high)
    return prices[firm] * flow(rates[firm], cost - prices[firm])


@pytest.fixture(scope="module")
def results(verified):
    return verified("competition").results


def test_every_claim_has_the_verdict_that_the_paper_file_expects(results):
    assert [id for id, result in results.items() if not result.as_expected] == []
    for id in ("eq-1", "eq-2", "eq-2-nash-corrected", "asym-system-corrected", "graph-nash"):
        assert results[id].verdict == "proved"


def test_the_lagrangian_and_the_price_are_proved_for_any_number_of_firms(results):
    for id in ("eq-3", "eq-4"):
        assert results[id].verdict == "proved"
        assert "m" in results[id].claim.statement.integers


def test_every_refutation_is_graded_and_followed_by_a_proved_correction(results):
    refuted = [r.claim for r in results.values() if r.verdict == "refuted"]
    assert all(claim.grade for claim in refuted)
    assert {results[c.parent or f"{c.id}-corrected"].verdict for c in refuted} == {"proved"}


def test_the_symmetric_price_is_refuted_by_a_price_that_earns_more(results):
    refutation = results["eq-2-nash"]
    point = {name: value(term) for name, term in refutation.finding.point.items()}
    assert point == {"mu": 7, "lambda": 10, "p": Fraction(59, 14)}
    sides = [value(side, point) for side in refutation.claim.statement.claim.args]
    assert sides == [Fraction(59, 4), Fraction(25, 2)]


def test_the_deviation_on_the_graph_is_an_equilibrium_of_the_passengers(results):
    from derive.papers.competition.claims.on_graph import AGAINST, game

    point = results["graph-nash-unrestricted"].finding.point
    assert holds(game.equilibrium.subs(AGAINST), point)


def test_both_tables_are_regenerated_whole_and_one_cell_of_each_differs(verified):
    first, second = (table.rows() for table in verified("competition").paper.tables)
    assert (len(first), len(second)) == (14, 6)
    assert first[3] == ["8", "7", *(f"{n} (lost)" for n in (1.7496, 1.6513, 5.144, 4.856)), "no"]
    differing = [cell for row in (*first, *second) for cell in row if "not" in str(cell)]
    assert differing == ["0.4911 (not 0.59)", "0.2567 (not 0.258)"]
    assert [row[:2] for row in first if row[-1] != "no"] == [["10", "10"]]
    assert {row[-1] for row in second} == {"yes"}
    cells = [[cell for row in table for cell in row if "(" in cell] for table in (first, second)]
    lost = [sum("lost" in cell for cell in own) for own in cells]
    assert (lost, list(map(len, cells))) == ([18, 10], [18 + 37 + 1, 10 + 19 + 1])


def test_the_figure_shows_the_profit_along_the_deviation(verified):
    (figure,) = verified("competition").paper.figures
    curve = figure.curves["after the move"]
    for price in ("3/2", "5/2", "3", "59/14"):
        expected = profit_at([7, 7], 10, [float(Fraction(price)), 2.5], 0)
        assert float(value(curve, p=price)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("rates", "demand", "prices", "first_flow", "nash"),
    [
        ((10, 10), 10, "0.4 0.4", "5", True),
        (
            (15, 11),
            10,
            "0.19040685690681682887 0.16243710251788397741",
            "5.3963473603818599421",
            True,
        ),
        (
            (10, 9),
            10,
            "0.51698265476017202645 0.49112517794516926659",
            "5.1282475741985461427",
            False,
        ),
        ((7, 6), 10, "5.4123242464287431918 5.1036908866424311284", "5.1467444444881549488", False),
        ((6, 6, 6), 10, "0.703125 0.703125 0.703125", "3.3333333333333333333", True),
        (
            (8, 6, 5),
            10,
            "0.61031442174518330389 0.5632857687876935507 0.54355767196149836915",
            "4.2562673793316034325",
            True,
        ),
        (
            (20, 10, 1),
            "10.9",
            "0.23751891330877208565 0.17683383106534228802 0.13784380146349486285",
            "6.2440945484288423539",
            False,
        ),
    ],
)
def test_solve_meets_reference_values_and_a_brute_force(rates, demand, prices, first_flow, nash):
    found = solve(rates, demand)
    assert agrees(found["prices"], prices) and agrees(found["flows"][:1], first_flow)
    assert found["nash"] is nash
    posted = list(map(float, found["prices"]))

    def gain(firm, price):
        moved = [*posted[:firm], price, *posted[firm + 1 :]]
        return profit_at(rates, float(demand), moved, firm) - float(found["profits"][firm])

    if nash:
        offers = np.geomspace(0.01, 100, 120)
        assert max(gain(firm, price) for firm in range(len(rates)) for price in offers) < 1e-9
    else:
        move = found["deviation"]
        assert gain(move["firm"] - 1, float(move["price"])) == pytest.approx(float(move["gain"]))
        assert move["gain"] > 0


def test_the_best_reply_at_a_false_equilibrium_meets_its_reference_value():
    prices = [Fraction(mpmath.nstr(price, 30)) for price in solve((20, 10, 1), "10.9")["prices"]]
    reply = best_response([Server(rate) for rate in (20, 10, 1)], Fraction("10.9"), prices, 0)
    assert agrees(reply, "1.7667477279037271412 1.5388505607290763689")


def test_the_solver_and_the_derived_formulas_agree_to_thirty_digits(verified):
    scope, found = verified("competition").paper.scope, solve((9, 7), 10)
    names = ("c_1_star", "c_2_star", "lambda_1_star", "lambda_2_star")
    derived = [
        value(scope[name], {"lambda": 10, "mu_1": 9, "mu_2": 7}, digits=40) for name in names
    ]
    expected = " ".join(mpmath.nstr(number, 40) for number in derived)
    assert agrees([*found["prices"], *found["flows"]], expected, 30)


def test_fifty_firms_are_decided():
    assert solve(range(1, 51), 900)["nash"] is True
    assert solve([1], 49, firms=50)["prices"] == [2500] * 50
    assert solve([1], "49.5", firms=50)["nash"] is False


def test_at_given_prices_a_firm_may_get_no_customers():
    found = solve((8, 6, 5), 10, prices=(1, 2, 30))
    assert found["flows"][2] == 0 and found["nash"] is False


@pytest.mark.parametrize(
    ("rate", "prices", "nash"),
    [
        (11, "0.069204152249134948097 0.32653061224489795918 0.1875 0.39573476449403290728", True),
        (7, "0.24691358024691358025 1.7777777777777777778 0.75 2.024691358024691358", False),
    ],
)
def test_the_graph_meets_reference_values(rate, prices, nash):
    found = solver.run(Request({"mu": (Fraction(rate),), "demand": TRIPS}))
    assert agrees([found["prices"][trip][0] for trip in ("1-2", "2-3", "2-4", "1-3")], prices, 18)
    assert found["nash"] is nash


def test_the_papers_graph_is_one_input_among_others():
    values = {"mu": (Fraction(12), Fraction(10)), "demand": TRIPS}
    spelt = {"edges": "1-2,2-3:1/2,2-4:0.5", "routes": "1-2-3,1-2-4"}
    assert solver.run(Request(values)) == solver.run(Request(values | spelt))
    one_edge = solver.run(Request(values | {"demand": "a-b:10", "routes": "a-b"}))
    expected = " ".join(mpmath.nstr(price, 35) for price in solve((12, 10), 10)["prices"])
    assert agrees(one_edge["prices"]["a-b"], expected, 30)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"mu": (4, 6), "lambda": 10}, r"lambda < sum\(mu\)"),
        ({"mu": (4, 6), "lambda": 0}, "lambda > 0"),
        ({"mu": (4, -6), "lambda": 1}, "mu > 0"),
        ({"mu": (4,), "lambda": 1}, "2 to 10000 firms"),
        ({"mu": (4, 5), "firms": 3, "lambda": 1}, "mu has 2 rates"),
        ({"mu": (10, 1), "lambda": 5}, r"lambda < 2\*\(sum\(mu\) - max\(mu\)\)"),
        ({"mu": (4, 6)}, "missing a value for lambda"),
        ({"mu": (4,), "demand": TRIPS}, "on the edge 2-3"),
        ({"mu": (9,), "demand": "1-2:x"}, "expected a positive number"),
        ({"mu": (9,), "demand": "3-4:1"}, "no route serves"),
        ({"mu": (9,), "demand": TRIPS, "lambda": 1}, "single market"),
        ({"mu": (9,), "routes": "1-2"}, "needs the demand"),
    ],
)
def test_infeasible_input_names_the_violated_condition(values, cause):
    with pytest.raises(InputError, match=cause):
        solver.run(Request(values))


@pytest.mark.parametrize(
    ("old", "new", "price"),
    [("service=mu", "service=2 * mu", Fraction(10, 81)), ("load: W(", "load: 3 * W(", 7.5)],
    ids=["rate", "cost"],
)
def test_another_model_has_another_price_and_refutes_the_printed_one(old, new, price):
    source = Path(model.__file__).read_text(encoding="utf-8")
    assert source.count(old) == 1
    changed = {}
    exec(source[: source.index("\nG = ")].replace(old, new), changed)
    assert value(changed["c_star"], {"mu": 7, "lambda": 10}) == price
    printed = load_paper("competition").claims["eq-2"].printed
    changed["paper"].claim("eq-2", changed["c_star"], printed=printed, assume="lambda < 2*mu")
    assert verify(changed["paper"], "eq-2", jobs=1)["eq-2"].verdict == "refuted"
