"""The queue, the two utilities, and the share of customers who buy the information."""

import sympy

from derive import (
    Derivation,
    Eq,
    Obligation,
    Paper,
    Piecewise,
    Step,
    Term,
    derived,
    floor,
    hints,
    sqrt,
)
from derive.model.base.algebra import built_on
from derive.model.chains.birth_death import BirthDeath
from derive.model.roots.search import indifference
from derive.papers.information import CITATION, TITLE
from derive.papers.information.algebra import expr, linear_root, numerator, route, tidy

paper = Paper(
    "information",
    TITLE,
    CITATION,
    source="Text extracted from the paper was read, not the PDF; its figures were not seen.",
)
lam, mu, R, C_W = paper.positive(
    "lambda mu R C_W", "Arrival rate", "Service rate", "Reward for service", "Cost of waiting"
)
C_I = paper.nonnegative("C_I", "Fee for the information")
p = paper.probability("p", "Share of customers who buy the information")
i = paper.integer("i", "Number of customers in the system", least=0)
paper.assume(lam < mu)

paper.describe(
    "Customers arrive at an M/M/1 queue whose length they cannot see. Service is worth $R$, and "
    "each unit of time in the system costs $C_W$. A customer who finds $i$ others and joins gains",
    R - C_W * (i + 1) / mu,
)
paper.describe(
    "The provider charges in one of two ways. Under information pricing, a customer either pays "
    "$C_I$, sees the queue and joins if that gain is not negative, or joins without looking. Under "
    "access pricing nobody sees the queue, and a customer either pays $C_Acc$ to join or leaves."
)
paper.convention(
    "An informed customer who is indifferent joins, as equation (1) implies. This settles which "
    "side of each jump at $C_W = R*mu/k$ is attained."
)

rho = paper.define("rho", lam / mu, "Load")
n_e = paper.define("n_e", floor(R * mu / C_W), "Queue length at which informed customers balk")
f = paper.define("f", R * mu / C_W - n_e, "Fractional part of $R*mu/C_W$")
eta = paper.define("eta", 1 - (1 - p) * rho, "One minus the load from state $n_e$ on", of=p)


def gain(state: Term) -> Term:
    return R - C_W * (state + 1) / mu


queue = BirthDeath(
    arrival={0: rho * mu, n_e: (1 - p) * rho * mu}, service=mu, context=paper.context
)
_informed, _uninformed = queue.expectation(gain, 0, n_e - 1), queue.expectation(gain)
pi_0 = paper.define("pi_0", queue.probability(0), "Probability of an empty system")
pi = paper.define("pi", queue.probability(i), "Stationary probability of state $i$", of=i)
U_I = paper.define("U_I", _informed - C_I, "Utility of buying the information", of=p)
U_NI = paper.define("U_NI", _uninformed, "Utility of joining without it", of=p)

# Written with f and eta, the difference of the utilities depends on n_e only through rho^n_e.
p_from_eta = linear_root(expr(eta.args[0] - eta), p)
R_from_f = linear_root(expr(f.args[0] - f), R)
worth = expr(_informed - _uninformed).subs({expr(p): p_from_eta, expr(R): R_from_f})
V = paper.define(
    "V",
    built_on(
        tidy(worth),
        (U_I, U_NI),
        [Step("A look at the queue is worth $U_I + C_I - U_NI$. Write it with $eta$ and $f$.")],
        [
            Obligation(
                "difference",
                Eq(U_I + C_I - U_NI, tidy(worth)),
                "The utilities differ by $V$.",
                by=(hints.lemma(rho**n_e <= 1),),
            )
        ],
        None,
    ),
    "Value of the information when a share $p$ buys it",
    of=p,
)

_P = sympy.Symbol("P")
_shortfall = (expr(C_I) - worth).subs(expr(eta), expr(eta.args[0])).subs(expr(p), 1 - _P)
_coefficients = sympy.Poly(numerator(_shortfall), _P).all_coeffs()
K_3, K_4, K_5 = (
    paper.define(name, tidy(coefficient), f"{role} the numerator of $C_I - V(1 - P)$")
    for name, coefficient, role in zip(
        ("K_3", "K_4", "K_5"),
        _coefficients,
        ("Coefficient of $P^2$ in", "Coefficient of $P$ in", "Constant term of"),
        strict=True,
    )
)
Delta = paper.define("Delta", K_4**2 - 4 * K_3 * K_5, "Discriminant")
smaller_root = 2 * K_5 / (sqrt(Delta) - K_4)
p_star = paper.define(
    "p_star",
    derived(
        Piecewise((1, C_I <= V(1)), (0, C_I >= V(0)), (1 - smaller_root, True)),
        Derivation(
            (
                Step(
                    "The value $V$ falls as more customers buy. So all buy if $C_I <= V(1)$ and "
                    "none if $C_I >= V(0)$. In between, $P = 1 - p$ is the smaller root of "
                    "$K_3*P^2 + K_4*P + K_5$, written so that it stays right where $K_3 = 0$."
                ),
            ),
            route=route(paper, V - C_I, p, indifference),
        ),
    ),
    "Share that buys the information in equilibrium",
    of=C_I,
)
