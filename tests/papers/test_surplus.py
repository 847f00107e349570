import random
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest
from mpmath import mp

from derive import Request, holds, load_paper, oo, value, verify
from derive.papers.surplus import model
from derive.papers.surplus.solve import solver

TABLE = {"lambda_p": 6, "mu": 12, "sigma": "0.2", "a": 120, "b": "0.1", "c": "0.3"}
RESULTS = ("lambda_s", "beta", "S_s", "theta", "revenue")
# Here psi = 1, G(1/2) = 0, and the ends are S_hat = 1/2, I_l = 3/4, I_FCFS = 3/2 and I_u = 2.
ROUND = {"lambda_p": 1, "mu": 2, "sigma": "1/2", "a": "17/2", "b": 1, "c": 1}

# From two other solvers that agree to 45 digits: a, S_p, the regime, and the five results.
REFERENCE = """
120 0.35 I- 1.455621301775147929 0 0.92421875 1182.6711307322485207 1721.521290888361752
120 8 I 5.6655062525141029186 0.67146439302565259926 11.753951848022481761
    1108.0830819307915255 6277.8516289839963657
120 12 I 5.6655062525141029186 1.6239767135638737342 7.5177902535754093967
    1120.7915667141327426 6349.8516289839963657
120 23 I+ 5.7253822525526931308 inf 0.52635068260733816606 1141.1671254266510542
    6533.6180071143211047
5 0.8 I+ 2.346790887212831998 inf 0.24354727418581120013 25.801449305314246419
    60.550606106595328176
5 5 J 2.4423471314621099963 inf 0.24879829892018228622 24.830133788618353179
    60.643806032452448372
0.2 0.285 J- 0.028228802185988703758 inf 0.14182956594808276829 1.2922232802958646576
    0.036477915359601397705
0.2 1 J 0.078042563569091528535 inf 0.14359906901757448884 0.78877715725636124814
    0.061558191437026877955
"""


def solved(parameters, **changes):
    given = {name: F(number) for name, number in {**parameters, **changes}.items()}
    return solver.run(Request(given))


def number(term):
    return mp.inf if term is oo else mp.convert(value(term, digits=40))


def searched(lambda_p, mu, sigma, a, b, c, S_p):
    """The optimum from Kleinrock's waits alone: bisect on the weight, and search over the rate.

    The weights of the two classes are 1 - t and t, so that t = 1 is static priority.
    """

    def waits(x, t):
        plain = (lambda_p + x) * (sigma**2 + 1 / mu**2) / 2 / (1 - (lambda_p + x) / mu)
        if t <= 0.5:
            slow = plain / (1 - lambda_p / mu * (1 - t / (1 - t)))
            return plain - x / mu * (1 - t / (1 - t)) * slow, slow
        slow = plain / (1 - x / mu * (1 - (1 - t) / t))
        return slow, plain - lambda_p / mu * (1 - (1 - t) / t) * slow

    def last(allowed, high):
        low = 0 * high
        for _ in range(steps):
            middle = (low + high) / 2
            low, high = (middle, high) if allowed(middle) else (low, middle)
        return low

    rough = isinstance(mu, float)
    one, steps, step = (1.0, 50, 1e-7) if rough else (mp.one, 125, 1e-36)

    def share(x):
        if waits(x, one)[0] <= S_p:
            return one
        if rough:
            return last(lambda t: waits(x, t)[0] <= S_p, one)
        half = (0, 0.5) if waits(x, one / 2)[0] > S_p else (0.5, 1)
        return mp.findroot(lambda t: waits(x, t)[0] - S_p, half, solver="anderson")

    def decisions(x):
        t = share(x)
        wait = waits(x, t)[1]
        return x, t, wait, (a - x - c * wait) / b, x * (a - x - c * wait) / b

    def rising(x):
        return x + step * top < top and decisions(x + step * top)[4] > decisions(x)[4]

    top = last(lambda x: waits(x, 0 * one)[0] <= S_p, mu - lambda_p)
    return decisions(last(rising, top))


def reference_rows():
    words = REFERENCE.split()
    return [words[k : k + 8] for k in range(0, len(words), 8)]


@pytest.mark.parametrize("row", reference_rows(), ids=lambda row: "-".join(row[:3]))
def test_the_solver_meets_the_reference_values(row):
    a, S_p, regime, *expected = row
    found = solved(TABLE, a=a, S_p=S_p)
    assert found["regime"] == regime
    with mp.workdps(40):
        for name, digits in zip(RESULTS, expected, strict=True):
            right = mp.mpf(digits)
            assert number(found[name]) == right or abs(number(found[name]) / right - 1) < 1e-18


def test_a_search_that_knows_no_cubic_finds_the_same_optimum_in_every_regime():
    chance, seen = random.Random(3), set()
    for _ in range(60):
        mu = F(chance.randint(5, 60), 5)
        lambda_p, sigma = mu * F(chance.randint(1, 8), 10), F(chance.randint(0, 8), 4) / mu
        floor = lambda_p * (sigma**2 + 1 / mu**2) / 2 / (1 - lambda_p / mu)
        given = {"lambda_p": lambda_p, "mu": mu, "sigma": sigma, "b": F(1, 2), "c": F(3, 4)}
        given["a"] = floor * F(round(10 ** chance.uniform(0.3, 3.3)), 10)
        given["S_p"] = floor * (1 + F(round(10 ** chance.uniform(0, 3)), 100))
        found = solved(given)
        *_, revenue = searched(**{name: float(v) for name, v in given.items()})
        assert float(number(found["revenue"])) == pytest.approx(revenue, rel=1e-5, abs=1e-9)
        seen.add(found["regime"])
    assert seen == {"no sales", "I-", "I", "I+", "J-", "J"}


@pytest.mark.parametrize(
    ("a", "S_p"), [(120, "0.35"), (120, 8), (120, 12), (5, "0.8"), (5, 5), ("0.2", "0.285")]
)
def test_that_search_confirms_thirty_digits(a, S_p):
    given = {**TABLE, "a": a, "S_p": S_p}
    with mp.workdps(90):
        x, beta, *rest = map(number, map(solved(given).get, RESULTS))
        share = 1 if beta == mp.inf else beta / (1 + beta)
        direct = searched(**{name: mp.convert(F(v)) for name, v in given.items()})
        for found, right in zip((x, share, *rest), direct, strict=True):
            assert abs(found - right) < 1e-31 * max(1, right)


@pytest.mark.parametrize(
    ("S_p", "regime", "rate", "beta"),
    [
        (F(3, 4) - F(1, 10**40), "I-", F(1, 2) - F(2, 10**40), 0),
        (F(3, 4), "I", F(1, 2), 0),
        (F(3, 2), "I", F(1, 2), 1),
        (2, "I+", F(1, 2), None),
    ],
)
def test_each_end_of_a_range_belongs_where_the_paper_puts_it(S_p, regime, rate, beta):
    found = solved(ROUND, S_p=S_p)
    assert (found["regime"], value(found["lambda_s"])) == (regime, rate)
    assert found["beta"] is oo if beta is None else value(found["beta"]) == beta


def test_the_weight_is_huge_but_finite_just_below_its_last_end():
    found = solved(ROUND, S_p=2 - F(1, 10**40))
    assert found["regime"] == "I" and value(found["beta"]) > 10**39


def test_the_ends_in_the_demand_and_at_j_l_are_decided_exactly():
    tiny = F(1, 10**40)
    assert solved(ROUND, a=F(3, 2), S_p="0.6")["regime"] == "J-"
    assert solved(ROUND, a=F(3, 2) + tiny, S_p="0.6")["regime"] == "I+"
    assert solved(ROUND, a=F(1, 4) + tiny, S_p=1)["regime"] == "J"
    # G~(1/2) = 0 at this demand, so J_l = 2.
    assert [solved(ROUND, a=F(11, 6), S_p=2 + e)["regime"] for e in (0, tiny)] == ["I+", "J"]


@pytest.mark.parametrize(
    ("changes", "condition"),
    [({"S_p": "1/2"}, "S_p must exceed"), ({"S_p": 1, "a": "1/4"}, "a must exceed")],
)
def test_no_sales_names_the_condition_that_fails(changes, condition):
    found = solved(ROUND, **changes)
    assert (value(found["lambda_s"]), value(found["revenue"]), found["beta"]) == (0, 0, None)
    assert found["reason"].startswith(condition)


def test_an_overloaded_primary_class_is_refused_with_the_condition():
    words = (f"{name}={v}" for name, v in {**TABLE, "S_p": 1, "lambda_p": 12}.items())
    command = [sys.executable, "-m", "derive", "solve", "surplus", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "lambda_p < mu" in done.stderr) == (2, True)


def test_the_ends_of_the_ranges_meet_the_reference_values():
    at = {"lambda_p": 6, "mu": 12, "psi": F("3.38"), "a": 5, "c": F("0.3")}
    for end, digits in (
        (model.I_l, "0.38189199690829133632"),
        (model.I_fcfs, "0.59284310794455445671"),
        (model.I_u, "0.72114556844737514547"),
        (model.J_l, "0.83919924100666657616"),
    ):
        assert holds(abs(end - F(digits)) < F(1, 10**20), at)


def test_table_1_has_two_wrong_prices_and_no_exact_revenue():
    from derive.papers.surplus.claims import paper

    *others, revenues = (table.rows() for table in paper.tables)
    cells = [cell for rows in others for row in rows for cell in row]
    assert [cell for cell in cells if "not" in cell] == ["1114.44 (not 1144)", "1120.79 (not 1208)"]
    assert {cell.split()[-1] for cell in cells if "cut" in cell} == {"2.23)", "1085)", "5.72)"}
    assert ["not" in revenue for _, revenue in revenues] == [True] * 12


def test_every_claim_has_its_expected_verdict(verified):
    results = verified("surplus").results
    assert [id for id, result in results.items() if not result.as_expected] == []
    assert all(result.claim.expect for result in results.values())


def test_the_main_results_are_proved_without_an_added_hypothesis(verified):
    results = verified("surplus").results
    for id in ("eq-22", "eq-23", "claim-1", "claim-2", "theorem-3.1", "theorem-3.2", "alg-1-all"):
        assert (results[id].verdict, results[id].claim.added) == ("proved", ())
    assert results["table-1"].verdict == "refuted"
    assert results["alg-1-all"].routes


def test_every_refutation_is_graded_corrected_and_at_a_possible_service_law(verified):
    results = verified("surplus").results
    for id, result in results.items():
        if result.verdict == "refuted":
            assert result.claim.grade
            assert result.claim.parent or results[f"{id}-corrected"].verdict == "proved"
            assert value(result.finding.point.get("psi", 1)) >= F(1, 2)


@pytest.mark.parametrize(
    ("old", "new"),
    [("b * theta - c * S_s", "b * theta - 2 * c * S_s"), ("=2 * psi / mu**2", "=3 * psi / mu**2")],
    ids=["demand", "service"],
)
def test_another_model_has_other_cubics_and_refutes_the_printed_ones(old, new):
    source = Path(model.__file__).read_text(encoding="utf-8")
    assert source.count(old) == 1
    changed = {}
    exec(source[: source.index("# Their roots")].replace(old, new), changed)
    for id, cubic in (("eq-22", "G"), ("eq-23", "Gt")):
        changed["paper"].claim(id, changed[cubic], printed=load_paper("surplus").claims[id].printed)
    results = verify(changed["paper"], ["eq-22", "eq-23"], jobs=1)
    assert results["eq-22"].verdict == results["eq-23"].verdict == "refuted"
    at = {"lambda_p": 1, "mu": 2, "psi": 1, "a": 4, "lambda_s": F(1, 2)}
    cost, scale = (2, 1) if "theta" in old else (F(3, 2), 2)  # the coefficients are kept whole
    assert value(changed["G"], at, c=1) == scale * value(model.G, at, c=cost)
