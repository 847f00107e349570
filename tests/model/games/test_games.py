from fractions import Fraction

import pytest

from derive import And, Eq, Firm, Implies, InputError, Paper, PriceGame, exp, holds, parse, value
from derive.run.run import verify_papers

p, q, r, x, y, z = map(parse, "pqrxyz")


def verdicts(paper):
    results = verify_papers([paper], jobs=1)[0].results
    assert [result.error for result in results.values() if result.error] == []
    return {id: result.verdict for id, result in results.items()}


def linear_roads():
    """Two toll roads whose delays are a*x and b*y."""
    paper = Paper("roads")
    a, b = paper.positive("a b")
    paper.real("p q x y r u v")
    return paper, PriceGame([Firm(p, x, lambda t: a * t), Firm(q, y, lambda t: b * t)], 1)


def test_toll_roads_have_the_textbook_equilibrium():
    paper, game = linear_roads()
    price = paper.define("P", game.reply(0).prices[p])
    flow = paper.define("F", game.split, of=(p, q))
    first, second = paper.read("(a + 2*b)/3"), paper.read("(2*a + b)/3")
    paper.claim("price", price, printed="(a + b)*x")
    paper.claim("share", game.stationary_flow(0, 1), printed="(a + 2*b)/(3*(a + b))")
    paper.claim("nash", r * flow(r, second) <= first * flow(first, second))
    paper.claim("corner", Implies(paper.read("p >= q + b"), Eq(flow, 0)))
    paper.claim("too-dear", r * flow(r, second) <= 2 * first * flow(2 * first, second))
    found = verdicts(paper)
    assert found.pop("too-dear") == "refuted"
    assert set(found.values()) == {"proved"}


def test_a_stationary_point_is_not_taken_for_an_equilibrium():
    paper = Paper("sojourn")
    paper.real("p q x y r u v")
    rate = paper.positive("mu")
    game = PriceGame([Firm(c, f, lambda t: 1 / (rate - t), rate) for c, f in ((p, x), (q, y))], 2)
    price = game.reply(0).prices[p].subs({x: 1, y: 1})
    test = game.no_gain(0, r, (parse("u"), parse("v"))).subs({p: price, q: price, x: 1})
    paper.claim("ample", test.subs(mu=2))
    paper.claim("tight", test.subs(mu=Fraction(3, 2)))
    found = verdicts(paper)
    assert (found["ample"], found["tight"]) == ("proved", "refuted")


def test_three_firms_with_different_delays_price_by_their_elasticity():
    delays = (lambda t: t**2, lambda t: 3 * t, exp)
    game = PriceGame([Firm(*parts) for parts in zip((p, q, r), (x, y, z), delays, strict=True)], 3)
    point = {x: 2, y: 1, z: 0}  # the slopes are 4, 3 and 1
    assert value(game.reply(0).prices[p], point) == 2 * (4 + Fraction(3, 4))
    assert value(game.reply(1).prices[q], point) == 3 + Fraction(4, 5)


def test_the_customers_equilibrium_allows_an_idle_firm_only_if_it_is_dear():
    firms = [Firm(c, f, lambda t: t) for c, f in zip((p, q, r), (x, y, z), strict=True)]
    game = PriceGame(firms, 2)
    point = {p: 1, q: 1, x: 1, y: 1, z: 0}
    assert holds(game.equilibrium, {**point, r: 5}) and not holds(game.balance, {**point, r: 5})
    assert not holds(game.equilibrium, {**point, r: "3/2"})


@pytest.mark.parametrize(("lead", "flow"), [(9, 0), (4, 0), (0, 1), (3, None), (-8, 2)])
def test_the_split_of_cubic_delays_has_corners(lead, flow):
    game = PriceGame([Firm(p, x, lambda t: t**3), Firm(q, y, lambda t: t**2)], 2)
    point = {p: lead, q: 0}
    found = value(game.split, point)
    assert found == flow if flow is not None else abs(3 + found**3 - (2 - found) ** 2) < 1e-14
    assert holds(And(game.split >= 0, game.split <= 2), point)


def test_bad_games_name_their_cause():
    firm = Firm(p, x, exp)
    with pytest.raises(InputError, match="at least two firms"):
        PriceGame([firm], 1)
    with pytest.raises(InputError, match="symbol of its own"):
        PriceGame([firm, firm], 1)
    game = PriceGame([firm, Firm(q, y, exp)], 1)
    with pytest.raises(InputError, match="rational delays"):
        _ = game.split
    with pytest.raises(InputError, match="one of 0 to 1"):
        game.reply(2)
