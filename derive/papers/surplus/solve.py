"""`derive solve surplus`: Algorithm 1, with every comparison decided exactly."""

from fractions import Fraction

from derive import Input, Request, Solver, holds, oo, parse, value
from derive.papers.surplus import model as m

ZERO = parse("0")
# The first test that holds names the range, and gives the rate and the weight.
RANGES = (
    (m.l3 < m.l4, "J", m.l3, oo),
    (m.a <= m.a_l, "J-", m.l4, oo),
    (m.S_p < m.I_l, "I-", m.l2, ZERO),
    (m.S_p < m.I_u, "I", m.l1, m.B(m.l1, m.S_p)),
    (m.I_u <= m.S_p, "I+", m.l4, oo),
)


def optimum(request: Request) -> dict[str, object]:
    given = dict(request.values)
    given["psi"] = (1 + (given.pop("sigma") * given["mu"]) ** 2) / 2
    if not holds(m.sales, given):
        return _no_sales(given)
    _, name, rate, weight = next(found for found in RANGES if holds(found[0], given))
    wait = m.Wt_s(rate) if weight is oo else m.S(rate, m.S_p)
    price = m.price(rate, wait)
    terms = {"lambda_s": rate, "beta": weight, "S_s": wait, "theta": price, "revenue": price * rate}
    return {**{key: term.subs(given) for key, term in terms.items()}, "regime": name}


def _no_sales(given: dict[str, Fraction]) -> dict[str, object]:
    if holds(m.S_p <= m.S_hat, given):
        limit = float(value(m.S_hat, given))
        reason = f"S_p must exceed lambda_p*psi/(mu*(mu - lambda_p)) = {limit:.6g}"
    else:
        reason = f"a must exceed c*lambda_p*psi/mu^2 = {float(value(m.at_l, given)):.6g}"
    decisions = {"lambda_s": ZERO, "beta": None, "S_s": None, "theta": None}
    reason += ", where psi = (1 + sigma^2*mu^2)/2"
    return {**decisions, "revenue": ZERO, "regime": "no sales", "reason": reason}


_PARAMETERS = (m.lp, m.mu, m.sigma, m.a, m.b, m.c, m.S_p)
solver = Solver(
    tuple(Input(p.value, m.paper.variables[p.value].text) for p in _PARAMETERS),
    optimum,
    (*(p >= 0 if p is m.sigma else p > 0 for p in _PARAMETERS), m.lp < m.mu),
)
