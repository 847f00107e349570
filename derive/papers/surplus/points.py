"""What it means for a point of P0 to be feasible or optimal.

A statement about every policy has two halves: a finite weight, and static priority to the
secondary class. It is proved once, for any pair of waits that a policy can give.
"""

from collections.abc import Callable

from derive import And, Eq, Implies, Term, hints
from derive.papers.surplus import model as m

POLICIES = ((m.W_p, m.W_s), (m.xi, m.Wt_s))
Halves = Callable[[Term, Term], Term]

achievable = m.define(
    "Achievable",
    And(m.W_0 <= m.w, m.w <= m.xi, Eq(m.lp * m.w + m.x * m.s, (m.lp + m.x) * m.W)),
    "Some policy gives the mean waits $w$ and $s$",
    of=(m.w, m.s),
)
feasible = m.define(
    "Feasible",
    And(m.w <= m.S_p, m.s <= m.S_s, m.x <= m.demand),
    "Constraints (8), (9) and (11) hold when the mean waits are $w$ and $s$",
    of=(m.w, m.s),
)
tight = m.define(
    "Tight",
    Eq(m.s, m.S_s) & Eq(m.x, m.demand),
    "Constraints (9) and (11) hold with equality",
    of=m.s,
)


def point(**values: float) -> dict[str, float]:
    """A simple value for every symbol, to try first as an example or a counterexample."""
    simple = {"mu": 2, "a": 4, "lambda_s": 0.25, "theta": 0}
    return dict.fromkeys(m.paper.variables, 1.0) | simple | values


def each_policy(formula: Halves) -> Term:
    return And(*(formula(*waits) for waits in POLICIES))


def from_waits(lemma: str) -> list[hints.Hint]:
    """Hints that turn a lemma on achievable waits into its two halves."""
    return [hints.use("achievable"), *(hints.use(lemma, w=w, s=s) for w, s in POLICIES)]


def at_most(revenue: Term | int) -> Halves:
    """A feasible point earns no more than this."""
    return lambda w, s: Implies(feasible(w, s), m.theta * m.x <= revenue)


def unbeaten(rate: Term, wait: Term, revenue: Term) -> Halves:
    """A feasible point earns less than this, unless it is tight with this rate and wait."""
    return lambda w, s: Implies(
        feasible(w, s), (m.theta * m.x < revenue) | And(Eq(m.x, rate), Eq(w, wait), tight(s))
    )
