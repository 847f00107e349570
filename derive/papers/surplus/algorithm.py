"""Algorithm 1: the ranges of S_p, and the decisions that the KKT conditions give in each."""

from collections.abc import Callable
from dataclasses import dataclass

from derive import Derivation, Piecewise, Term, derived, oo
from derive.papers.surplus import model as m
from derive.papers.surplus.direct import optimal_revenue
from derive.papers.surplus.model import S_p, a, define, l1, l2, l3, l4

ZERO = m.paper.read("0")


@dataclass(frozen=True)
class Range:
    """The algorithm takes the first range whose `test` holds, and then the `conditions` hold.

    `id` is that of the claim that its rate and weight are optimal.
    """

    id: str
    name: str
    test: Term
    conditions: tuple[Term, ...]
    rate: Term
    weight: Term

    @property
    def failed(self) -> Term:
        left, right = self.test.args
        return right <= left if self.test.op == "<" else left > right

    @property
    def waits(self) -> tuple[Term, Term]:
        if self.weight is oo:
            return m.xi(self.rate), m.Wt_s(self.rate)
        primary, secondary = m.high if self.weight is m.beta_high else m.low
        return primary(self.rate, self.weight), secondary(self.rate, self.weight)

    @property
    def admissible(self) -> tuple[Term, ...]:
        """What the weight must meet for `waits` to be the right branch."""
        if self.weight is m.beta_low:
            return self.weight >= 0, self.weight <= 1
        return (self.weight >= 1,) if self.weight is m.beta_high else ()


# Step 3 asks whether S_p > J_l. Comparing the two rates asks the same, also where J_l is infinite.
_on_J_minus = (*m.sales, l4 <= l3)
RANGES = (
    Range("alg-3", "J", l3 < l4, (*m.sales, l3 < l4), l3, oo),
    Range("alg-4", "J-", a <= m.a_l, (*_on_J_minus, a <= m.a_l), l4, oo),
    Range("alg-7-i", "I-", S_p < m.I_l, m.on_I_minus, l2, ZERO),
    Range("alg-7-ii-low", "I", S_p <= m.I_fcfs, m.on_I_low, l1, m.beta_low),
    Range("alg-7-ii-high", "I", S_p < m.I_u, m.on_I_high, l1, m.beta_high),
    Range("alg-7-iii", "I+", m.I_u <= S_p, (*_on_J_minus, a > m.a_l, m.I_u <= S_p), l4, oo),
)
no_sales = (S_p <= m.S_hat) | (a <= m.at_l)


def _by_range(part: Callable[[Range], Term], *first: tuple[Term | int, Term]) -> Term:
    *tested, last = RANGES
    return Piecewise(*first, *((part(r), r.test) for r in tested), (part(last), True))


rate = define("lambda_s_star", _by_range(lambda r: r.rate, (0, no_sales)), "Algorithm 1's rate")
primary_wait = define(
    "W_p_star",
    _by_range(lambda r: r.waits[0], (m.S_hat, no_sales)),
    "The primary wait at its rate and weight",
)
finite_weight = define(
    "beta_star",
    Piecewise(*((r.weight, r.test) for r in RANGES if r.weight is not oo)),
    "Its weight on $I^-$ and $I$; elsewhere the weight is infinite",
)
promise = define("S_s_star", _by_range(lambda r: r.waits[1]), "The secondary wait that it promises")
price = define("theta_star", m.price(rate, promise), "The price that it charges")
_earned = Piecewise((0, no_sales), (price * rate, True))
revenue = define("O_star", derived(_earned, Derivation(route=optimal_revenue)), "Its revenue")
