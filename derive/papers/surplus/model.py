"""The queue, the programs P0, P1 and P2, and what their KKT conditions give."""

from functools import partial

from derive import MG1, And, Eq, Paper, Piecewise, Program, Term, solve_for
from derive.papers.surplus import CITATION, TITLE

paper = Paper(
    "surplus",
    TITLE,
    CITATION,
    source="Text extracted from the paper was read, not the PDF, and without its figures.",
)
define = paper.define
claim, lemma = partial(paper.claim, expect="proved"), partial(paper.lemma, expect="proved")
slip = partial(paper.claim, expect="refuted", grade="slip")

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
y, z, w, s = paper.real(
    "y z w s",
    "A second arrival rate",
    "A third arrival rate",
    "A mean wait of the primary class",
    "A mean wait of the secondary class",
)
paper.assume(lp < mu)
phi = mu - lp
stable, selling = x < phi, (x > 0, x < phi)
program = partial(Program, context=paper.context)
solved = partial(solve_for, context=paper.context)

# Mean waits

queue = MG1([lp, x], mean=1 / mu, second_moment=2 * psi / mu**2)
W = define("W", queue.fcfs(), "Mean wait under first come, first served", of=x)


def _waits(name: str, waits: tuple[Term, ...], when: str, *of: Term) -> tuple[Term, Term]:
    return (
        define(name.format("p"), waits[0], f"Primary mean wait {when}", of=of),
        define(name.format("s"), waits[1], f"Secondary mean wait {when}", of=of),
    )


_weighted = partial(queue.delay_dependent, [1, beta], continued=True)
low = _waits("W_{}__L", _weighted((0, 1)), "for $beta <= 1$", x, beta)
high = _waits("W_{}__H", _weighted((1, 0)), "for $beta >= 1$", x, beta)
_joined = tuple(Piecewise((p, beta <= 1), (q, True)) for p, q in zip(low, high, strict=True))
W_p, W_s = _waits("W_{}", _joined, "for any finite weight", x, beta)
W_0 = define("W_p__0", queue.static_priority()[0], "Primary mean wait for $beta = 0$", of=x)
xi, Wt_s = _waits("W_tilde_{}", queue.static_priority((1, 0)), "for $\\beta = \\infty$", x)

B = define(
    "B",
    Piecewise(
        (solved(Eq(low[0], w), beta, where=[*selling, W_0 <= w, w <= W]), w <= W),
        (solved(Eq(high[0], w), beta, where=[*selling, w > W, w < xi]), True),
    ),
    "The weight at which the primary class waits $w$",
    of=(x, w),
)
S = define(
    "S",
    solved(Eq(lp * w + x * s, (lp + x) * W), s, where=selling),
    "What the secondary class then waits, as work is conserved",
    of=(x, w),
)

# Revenue

demand = a - b * theta - c * S_s
price = define("theta_hat", solved(Eq(x, demand), theta), "Price at which (11) binds", of=(x, S_s))
R_1 = define("R_1", x * price(x, W_s), "Revenue in P1, where (9) and (11) bind", of=(x, beta))
R_2 = define("R_2", x * price(x, Wt_s), "Revenue in P2", of=x)
V = define("V", x * price(x, S), "Revenue when the primary class waits $w$", of=(x, w))

# The cubics. P1 is smooth on each side of beta = 1, and the other side gives the same.

_promise = low[0] <= S_p
P1 = program(x * price(x, low[1]), (x, beta), [*selling, _promise, beta >= 0])
P2 = program(R_2, x, [*selling, xi <= S_p])

G = define("G", P1.stationarity(_promise).equations[0], "The cubic of P1", of=x)
Gt = define("G_tilde", P2.stationarity().equations[0], "The cubic of P2", of=x)
u_1 = define(
    "u_1__f",
    -P1.stationarity([_promise, beta >= 0]).multipliers[_promise],
    "Multiplier of (14) at $beta = 0$, with the paper's sign",
    of=x,
)
v_1 = define(
    "v_1__i",
    -P2.stationarity(xi <= S_p).multipliers[xi <= S_p],
    "Multiplier of (18), with the paper's sign",
    of=x,
)

# Their roots, and the ranges of S_p

a_l = define("a_l", solved(Eq(G(0), 0), a), "Demand above which $G$ has a positive root")
at_l = define("a_tilde_l", solved(Eq(Gt(0), 0), a), "Demand above which anything is sold")
at_u = define("a_tilde_u", solved(Eq(Gt(phi), 0), a), "Demand from which (18) always binds in P2")
S_hat = define("S_hat_p", W(0), "Primary mean wait with no secondary class")
l1 = define("lambda_s__1", solved(Eq(G, 0), x, (0, phi), a > a_l), "The root of $G$")
l3 = define("lambda_s__3", solved(Eq(Gt, 0), x, (0, mu), a > at_l), "The root of $G_tilde$")

I_l = define("I_l", W_0(l1), "Primary wait at $lambda_s__1$ and $beta = 0$")
I_fcfs = define("I_FCFS", W(l1), "Primary wait at $lambda_s__1$ and $beta = 1$")
I_u = define("I_u", xi(l1), "Primary wait at $lambda_s__1$ and $\\beta = \\infty$")
J_l = define("J_l", xi(l3), "Primary wait at $lambda_s__3$ and $\\beta = \\infty$")

sales = And(S_hat < S_p, a > at_l)
on_I_minus = And(a > a_l, S_hat < S_p, S_p < I_l)
on_I = And(a > a_l, I_l <= S_p, S_p < I_u)
below_I_u = And(a > a_l, S_hat < S_p, S_p < I_u)

l2 = define(
    "lambda_s__2",
    solved(Eq(W_0, S_p), x, where=[S_hat < S_p, S_p < psi / phi]),
    "Rate at which (14) binds for $beta = 0$",
)
l4 = define(
    "lambda_s__4", solved(Eq(xi, S_p), x, (0, phi), S_hat < S_p), "Largest rate that (18) allows"
)

# S_p > J_l says that l3 < l4, and the latter also serves where J_l is infinite.
on_J = sales & (l3 < l4)
on_J_minus = sales & (l4 <= l3)
