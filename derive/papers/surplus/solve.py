"""`derive solve surplus`: Algorithm 1, with every comparison decided exactly."""

from fractions import Fraction

from derive import Input, Request, Solver, holds, value
from derive.papers.surplus import model as m
from derive.papers.surplus.algorithm import RANGES, ZERO, no_sales


def optimum(request: Request) -> dict[str, object]:
    given = dict(request.values)
    given["psi"] = (1 + (given.pop("sigma") * given["mu"]) ** 2) / 2
    if holds(no_sales, given):
        return _no_sales(given)
    found = next(r for r in RANGES if holds(r.test, given))
    wait = found.waits[1]
    price = m.price(found.rate, wait)
    terms = {"lambda_s": found.rate, "beta": found.weight, "S_s": wait, "theta": price}
    terms["revenue"] = price * found.rate
    return {**{name: term.subs(given) for name, term in terms.items()}, "regime": found.name}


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
