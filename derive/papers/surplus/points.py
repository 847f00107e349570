"""What it means for a point of P0 to be feasible, optimal or an equilibrium.

A statement about every policy has two halves: a finite weight, and static priority to the
secondary class. It is proved once, for any pair of waits that a policy can give.
"""

from collections.abc import Callable

from derive import And, Eq, Implies, Term, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import G, Gt, S_p, S_s, define, lp, s, theta, v, w, x, xi, y

POLICIES = ((m.W_p, m.W_s), (xi, m.Wt_s))


def demand(price: Term, promise: Term) -> Term:
    return m.a - m.b * price - m.c * promise


conserved = Eq(lp * w + x * s, (lp + x) * m.W)
achievable = define(
    "Achievable",
    And(m.W_0 <= w, w <= xi, conserved),
    "Some policy gives the mean waits $w$ and $s$",
    of=(w, s),
)
feasible = define(
    "Feasible",
    And(w <= S_p, s <= S_s, x <= demand(theta, S_s)),
    "Constraints (8), (9) and (11) hold when the mean waits are $w$ and $s$",
    of=(w, s),
)
tight = define(
    "Tight",
    Eq(s, S_s) & Eq(x, demand(theta, S_s)),
    "Constraints (9) and (11) hold with equality",
    of=s,
)
slack = Implies(feasible, (theta * x < m.V) | (Eq(theta * x, m.V) & (tight | Eq(x, 0))))
kkt = define(
    "KKT",
    And(
        y > 0,
        y < m.phi,
        v <= S_p,
        Gt(y) <= 0,
        Eq(Gt(y), 0) | Eq(v, S_p),
        (G(y) <= 0) | Eq(v, xi(y)),
        (G(y) >= 0) | Eq(y, m.l2),
    ),
    "The KKT conditions at the rate $y$ and the primary wait $v$: each multiplier vanishes unless "
    "its constraint binds, these being the promise, $\\beta \\le \\infty$ and $beta >= 0$",
    of=(y, v),
)


def each_policy(formula: Callable[[Term, Term], Term]) -> Term:
    return And(*(formula(*waits) for waits in POLICIES))


def from_waits(lemma: str, **values: Term | int) -> list[hints.Hint]:
    """Hints that turn a lemma on achievable waits into its two halves."""
    halves = (hints.use(lemma, w=primary, s=secondary, **values) for primary, secondary in POLICIES)
    return [hints.use("achievable"), *halves]


def at_most(revenue: Term | int) -> Callable[[Term, Term], Term]:
    """A feasible point earns no more than this."""
    return lambda primary, secondary: Implies(feasible(primary, secondary), theta * x <= revenue)


def only_best(rate: Term, wait: Term, revenue: Term) -> Callable[[Term, Term], Term]:
    """A feasible point earns less than this, unless it is tight with this rate and wait."""

    def formula(primary: Term, secondary: Term) -> Term:
        same = And(Eq(x, rate), Eq(primary, wait), tight(secondary))
        return Implies(feasible(primary, secondary), (theta * x < revenue) | same)

    return formula
