"""The queue, the two programs P1 and P2, and what their KKT conditions give."""

from typing import Any

from derive import And, Eq, Min, Paper, Piecewise, Term, guard
from derive.model.chains.mg1 import MG1
from derive.model.optima.kkt import Program
from derive.model.roots.cubic import Cubic
from derive.model.roots.elimination import solve_for
from derive.papers.surplus import CITATION, TITLE

paper = Paper(
    "surplus",
    TITLE,
    CITATION,
    source="Text extracted from the paper was read, not the PDF, and without its figures.",
)
define = paper.define

lp, mu, psi, a, b, c, S_p = paper.positive(
    "lambda_p mu psi a b c S_p",
    "Arrival rate of the primary class",
    "Service rate",
    "Half the second moment of a service time, times $mu^2$",
    "Demand of the secondary class at no price and no wait",
    "Demand lost to a unit of price",
    "Demand lost to a unit of promised wait",
    "Mean wait promised to the primary class",
)
x, beta, theta, S_s, sigma = paper.nonnegative(
    "lambda_s beta theta S_s sigma",
    "Arrival rate of the secondary class",
    "Priority weight of the secondary class over that of the primary class",
    "Price for the secondary class",
    "Mean wait promised to the secondary class",
    "Standard deviation of a service time",
)
y, z, w, v, s, r = paper.real(
    "y z w v s r",
    "A second arrival rate",
    "A third arrival rate",
    "A mean wait of the primary class",
    "A second mean wait of the primary class",
    "A mean wait of the secondary class",
    "A revenue",
)
paper.assume(lp < mu)
phi = mu - lp
stable, selling = x < phi, (x > 0, x < phi)

# Mean waits

queue = MG1([lp, x], mean=1 / mu, second_moment=2 * psi / mu**2)
W = define("W", queue.fcfs(), "Mean wait under first come, first served", of=x)


def _waits(
    name: str, waits: tuple[Term, ...], when: str, of: Term | tuple[Term, ...]
) -> tuple[Term, Term]:
    return (
        define(name.format("p"), waits[0], f"Primary mean wait {when}", of=of),
        define(name.format("s"), waits[1], f"Secondary mean wait {when}", of=of),
    )


low = _waits(
    "W_{}__L",
    queue.delay_dependent([1, beta], (0, 1), continued=True),
    "for $beta <= 1$",
    (x, beta),
)
high = _waits(
    "W_{}__H",
    queue.delay_dependent([1, beta], (1, 0), continued=True),
    "for $beta >= 1$",
    (x, beta),
)
_joined = tuple(Piecewise((p, beta <= 1), (q, True)) for p, q in zip(low, high, strict=True))
W_p, W_s = _waits("W_{}", _joined, "for any finite weight", (x, beta))
W_0 = define("W_p__0", queue.static_priority()[0], "Primary mean wait for $beta = 0$", of=x)
xi, Wt_s = _waits("W_tilde_{}", queue.static_priority((1, 0)), "for $\\beta = \\infty$", x)


def price(rate: Term, wait: Term) -> Term:
    """The price at which the demand for a promised wait is this rate."""
    return (a - rate - c * wait) / b


R_1 = define("R_1", x * price(x, W_s), "Revenue in P1, where (9) and (11) bind", of=(x, beta))
R_2 = define("R_2", x * price(x, Wt_s), "Revenue in P2", of=x)
F = define("F", x * (a - x) - c * (lp + x) * W, "The part of the revenue that no policy moves", x)
V = define("V", (F + c * lp * w) / b, "Revenue when the primary class waits $w$", of=(x, w))

# The KKT conditions. P1 is smooth on each side of beta = 1, so it is two programs.


def _p1(waits: tuple[Term, Term], *weights: Term) -> Program:
    constraints = [*selling, waits[0] <= S_p, *weights]
    return Program(x * price(x, waits[1]), (x, beta), constraints, context=paper.context)


def _negated(term: Term) -> Term:
    return term.args[0] if term.op == "neg" else -term


P1_low, P1_high = _p1(low, beta >= 0, beta <= 1), _p1(high, beta >= 1)
P2 = Program(R_2, x, [*selling, xi <= S_p], context=paper.context)
promise_low, promise_high, promise_2 = low[0] <= S_p, high[0] <= S_p, xi <= S_p

G = define(
    "G",
    P1_low.stationarity([promise_low]).equations[0],
    "What stationarity in P1 leaves when (14) alone is active and its multiplier is eliminated",
    of=x,
)
Gt = define(
    "G_tilde",
    P2.stationarity().equations[0],
    "What stationarity in P2 leaves when no constraint is active",
    of=x,
)
u_1 = define(
    "u_1__f",
    _negated(P1_low.stationarity([promise_low, beta >= 0]).multipliers[promise_low]),
    "Multiplier of (14) at $beta = 0$, with the paper's sign",
    of=x,
)
v_1 = define(
    "v_1__i",
    _negated(P2.stationarity([promise_2]).multipliers[promise_2]),
    "Multiplier of (18), with the paper's sign",
    of=x,
)


def _solved(left: Term, right: Term | int, unknown: Term, **options: Any) -> Term:
    return solve_for(Eq(left, right), unknown, context=paper.context, **options)


a_l = define("a_l", _solved(G(0), 0, a), "Demand above which $G$ has a positive root")
at_l = define("a_tilde_l", _solved(Gt(0), 0, a), "Demand above which anything is sold")
at_u = define("a_tilde_u", _solved(Gt(phi), 0, a), "Demand from which (18) always binds in P2")
S_hat = define("S_hat_p", W(0), "Primary mean wait with no secondary class")

cubic, cubic_t = Cubic(G, x), Cubic(Gt, x)
l1 = define("lambda_s__1", cubic.root(0, phi, [a > a_l]), "Best rate in P1 on $I$")
l2 = define("lambda_s__2", _solved(W_0, S_p, x), "Rate at which (14) binds for $beta = 0$")
l3 = define("lambda_s__3", cubic_t.root(0, mu, [a > at_l]), "Best rate in P2 without (18), (19)")
l4 = define(
    "lambda_s__4",
    _solved(xi, S_p, x, between=(0, phi), where=[S_hat < S_p]),
    "Largest rate that (18) allows",
)

I_l = define("I_l", W_0(l1), "Primary wait at $lambda_s__1$ and $beta = 0$")
I_fcfs = define("I_FCFS", W(l1), "Primary wait at $lambda_s__1$ and $beta = 1$")
I_u = define("I_u", xi(l1), "Primary wait at $lambda_s__1$ and $\\beta = \\infty$")
J_l = define("J_l", xi(l3), "Primary wait at $lambda_s__3$ and $\\beta = \\infty$")

# The ranges of S_p, each as a list of conditions.

sales = (S_hat < S_p, a > at_l)
on_I_minus = (a > a_l, S_hat < S_p, S_p < I_l)
on_I = (a > a_l, I_l <= S_p, S_p < I_u)
on_I_low = (a > a_l, I_l <= S_p, S_p <= I_fcfs)
on_I_high = (a > a_l, S_p > I_fcfs, S_p < I_u)
below_I_u = (a > a_l, S_hat < S_p, S_p < I_u)

_low = P1_low.regime([promise_low], And(*on_I_low), {x: l1})
_high = P1_high.regime([promise_high], And(*on_I_high), {x: l1})
beta_low = define("beta__L", _low.point[beta], "Best weight for $I_l <= S_p <= I_FCFS$")
beta_high = define("beta__H", _high.point[beta], "Best weight for $I_FCFS < S_p < I_u$")

B = define(
    "B",
    Piecewise(
        (_solved(low[0], w, beta, where=[*selling, W_0 <= w, w <= W]), w <= W),
        (_solved(high[0], w, beta, where=[*selling, w > W, w < xi]), True),
    ),
    "The weight at which the primary class waits $w$",
    of=(x, w),
)

lf = define("lambda_s__f", Min(l2, l1), "Best rate in P1")
li = define("lambda_s__i", Min(l4, l3), "Best rate in P2")
O_1 = define("O_1_star", guard((S_hat < S_p) & (S_p < I_u), V(lf, S_p)), "Optimal revenue of P1")
O_2 = define("O_2_star", R_2(li), "Optimal revenue of P2")
