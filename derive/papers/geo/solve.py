"""`derive solve geo`: the best prices at given values."""

from derive import Eq, Input, Request, Solver, Term, holds
from derive.papers.geo.model import C, P_t, R, best_f, best_t, mu, omega, p, paper, q_t, x_t


def _optimum(request: Request) -> dict[str, object]:
    values = request.values
    if holds(R * mu > C / mu, values):
        regime = "all-join" if holds(Eq(x_t, p), values) else "interior"
        rate, results = x_t, {"q": q_t, "K_t": best_t, "K_f": best_f, "profit": P_t(x_t)}
    else:
        # Even a free service in an empty system is not worth the wait.
        regime, rate = "closed", paper.read("0")
        results = dict.fromkeys(("q", "K_t", "K_f", "profit"), rate)
    terms: dict[str, Term] = {**results, "rate": rate, "omega": omega(rate)}
    return {**{name: term.subs(values) for name, term in terms.items()}, "regime": regime}


solver = Solver(
    tuple(Input(name, paper.variables[name].text) for name in ("p", "mu", "R", "C")),
    _optimum,
    requires=(p > 0, p < 1, mu > 0, mu < 1, R > 0, C > 0),
)
