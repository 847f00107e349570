"""The queue and the best price per slot. What is given as `printed` is copied from it."""

from functools import partial

from derive import And, Eq, Iff, Implies, Ne, Piecewise, Term, diff, hints, joining_equilibrium
from derive.model.optima.kkt import Program
from derive.papers.geo.model import (
    C,
    K,
    K_t,
    L,
    P_t,
    R,
    U_f,
    U_t,
    best_t,
    mu,
    n,
    omega,
    p,
    paper,
    pi,
    q,
    q_t,
    x,
    x_t,
)

claim = partial(paper.claim, expect="proved")
lemma = partial(paper.lemma, expect="proved")

# Their obligations show that every price has exactly one equilibrium, as both proofs say.
for name, utility, price in (("e_t", U_t, "a price per slot"), ("e_f", U_f, "a flat price")):
    rate = joining_equilibrium(utility, over=(x, 0, p))
    paper.define(name, rate, f"Equilibrium joining rate at {price}", of=K)

y, t = paper.nonnegative("y t", "Another joining probability or rate", "A weight")
feasible = (q <= 1, p * q < mu)
stable = hints.keep(p > 0, q >= 0, mu > 0, mu < 1, p * q < mu)
profit = P_t(p * q)
PRICE = "(R*(mu - p*q)^2 - C*(1 - p*q)^2)"
PROFIT = f"p*q*{PRICE}/((mu - p*q)*(1 - p*q))"


def formula(id: str, derived: Term, printed: str | Term, text: str) -> None:
    claim(id, derived, text, printed=printed, assume=feasible, by=stable)


paper.section("The queue")

paper.uncheckable(
    "thinning",
    "Customers who join form a Bernoulli process with probability $p*q$.",
    "It is a standard fact about independent trials, and is part of the model here.",
)
empty = paper.read("1 - p*q/mu")
busy = paper.read("(mu - p*q)/(mu*(1 - mu)) * (p*q*(1 - mu)/(mu*(1 - p*q)))^n")
law = Piecewise((empty, Eq(n, 0)), (busy, True))
claim(
    "eq-1",
    pi(n, p * q),
    "The stationary law is geometric from one customer on.",
    printed=law,
    assume=feasible,
    by=[hints.keep(p > 0, q >= 0, mu < 1, p * q < mu, p * q < 1, n >= 0), hints.cases(Eq(n, 0))],
)
formula("mean-number", L(p * q), "p*q*(1 - p*q)/(mu - p*q)", "This is the mean number present.")
formula("sojourn", omega(p * q), "(1 - p*q)/(mu - p*q)", "Little's law gives this mean sojourn.")
claim("omega-gt-1", omega(p * q) > 1, "The mean sojourn exceeds one slot.", assume=feasible)
claim(
    "nontrivial",
    U_f(0, 0) > 0,
    "The standing assumption says that free service in an empty system is worth the wait.",
    printed="R*mu > C/mu",
    assume=mu < 1,
    alone=True,
)

paper.section("Ex-post payment")

formula(
    "indifference-t",
    Eq(U_t(p * q, K), 0),
    "R = (K + C)*omega(x=p*q)^2",
    "This relation says that customers are indifferent at a price per slot.",
)
formula("eq-2", K_t(p * q), f"{PRICE}/(1 - p*q)^2", "This price per slot leaves them indifferent.")
formula("eq-3", profit, PROFIT, "That price earns this profit per slot.")
claim(
    "eq-4",
    profit,
    "The objective of the server's program is the profit.",
    printed=f"p*{PRICE}/((mu - p*q)*(1 - p*q))",
    assume=feasible,
    convention="The extracted numerator begins with $p_t$, which is read as $p$.",
    witness={p: "3/5", q: "1/2", mu: "1/2", R: 20, C: 1},
    expect="refuted",
    grade="extraction",
)
formula("eq-4-corrected", profit, PROFIT, "With $p*q$ for $p_t$, the objective is the profit.")
formula(
    "eq-5",
    diff(profit, q, 2),
    "-2*p^2*(1 - mu)*(R*(mu - p*q)^3 + C*mu*(1 - p*q)^3)/((1 - p*q)^3*(mu - p*q)^3)",
    "This is the second derivative of the profit.",
)
mixed = t * q + (1 - t) * y
claim(
    "lemma-1",
    And(diff(profit, q, 2) < 0, mixed >= 0, mixed <= 1, p * mixed < mu),
    "The profit is strictly concave, and a mixture of feasible points is feasible.",
    assume=(*feasible, y <= 1, p * y < mu, t <= 1),
    by=[
        hints.lemma(
            And(mixed >= 0, mixed <= 1),
            by=hints.keep(*(c for v in (q, y, t) for c in (v >= 0, v <= 1))),
        ),
        hints.lemma(
            diff(profit, q, 2) < 0, by=hints.keep(p > 0, q >= 0, R > 0, C > 0, mu < 1, p * q < mu)
        ),
    ],
)

program = Program(profit, over=q, subject_to=[q >= 0, q <= 1, p * q < mu], context=paper.context)
paper.describe(
    "The paper leaves its KKT conditions unsolved. With multipliers $u_1 >= 0$ for $q >= 0$ and "
    "$u_2 >= 0$ for $q <= 1$, each 0 unless its constraint binds, they are",
    Eq(diff(program.lagrangian, q), 0),
)
u_1, u_2 = (
    paper.define(name, program.stationarity([bound]).multipliers[bound], text)
    for name, bound, text in (
        ("u_1", q >= 0, "Multiplier of $q >= 0$ in the KKT conditions, when nobody joins"),
        ("u_2", q <= 1, "Multiplier of $q <= 1$ in the KKT conditions, when everyone joins"),
    )
)
(zero,) = (term for term in x_t.walk() if term.op == "root")
x_0 = paper.define("x_0", zero, "Joining rate at which the profit is stationary")
slope = paper.define("D", diff(P_t, x), "Marginal profit of the joining rate", of=x)


in_range = And(x_t > 0, x_t < mu, x_t <= p)
inside = lemma("rate-range", in_range, "Some customers join, and the queue is stable.")
# For a claim that holds at any feasible rate, how the best one was found is best forgotten.
bare = (p > 0, mu < 1, R > 0, C > 0, in_range)
any_rate = [hints.use(inside), hints.hide(a=x_t), hints.keep(*bare)]
steepness = R * ((1 - x) + (1 - y)) / ((1 - x) ** 2 * (1 - y) ** 2)
steepness += C * mu * ((mu - x) + (mu - y)) / ((mu - x) ** 2 * (mu - y) ** 2)
gap = Eq(slope(x) - slope(y), (1 - mu) * (y - x) * steepness)
falling = lemma(
    "slope-falls",
    Iff(x < y, slope(x) > slope(y)) & Iff(x > y, slope(x) < slope(y)),
    "The marginal profit falls as the joining rate rises.",
    assume=(mu < 1, x < mu, y < mu),
    alone=True,
    by=[
        hints.lemma(gap),
        hints.lemma(steepness > 0, hints.keep(R > 0, C > 0, mu > 0, mu < 1, x < mu, y < mu)),
        hints.hide(D_x=slope(x), D_y=slope(y), m=steepness),
    ],
)
at_zero = hints.lemma(And(x_0 > 0, x_0 < mu, Eq(slope(x_0), 0)))


def against_zero(rate: Term) -> list[hints.Hint]:
    """Compare the marginal profit at a rate with its value at `x_0`."""
    names = hints.hide(D_0=slope(x_0), D_x=slope(rate), x_0=x_0)
    return [at_zero, hints.use(falling, x=rate, y=x_0), names]


rising = lemma(
    "rising",
    slope(x) >= 0,
    "The profit does not fall before $x_0$.",
    assume=(mu < 1, R * mu > C / mu, x <= x_0),
    alone=True,
    by=against_zero(x),
)
kkt = claim(
    "kkt",
    And(slope(x_t) >= 0, Implies(q_t < 1, Eq(slope(x_t), 0))),
    "The optimum meets the KKT conditions: the marginal profit is 0 unless everyone joins.",
    by=hints.use(rising, x=x_t),
)
claim(
    "kkt-nobody",
    And(Eq(u_1, -p * slope(0)), u_1 < 0),
    "With nobody joining the multiplier is negative, so that is never a KKT point.",
)
claim(
    "kkt-everyone",
    And(Eq(u_2, p * slope(p)), Iff(u_2 >= 0, Eq(q_t, 1)), Iff(Eq(q_t, 1), p <= x_0)),
    "Everyone joins exactly when the multiplier allows it, which is when $p <= x_0$.",
    assume=p < mu,
    by=[
        hints.lemma(Eq(u_2, p * slope(p))),
        hints.lemma(Iff(slope(p) >= 0, p <= x_0), against_zero(p)),
        hints.lemma(Iff(Eq(q_t, 1), p <= x_0), hints.hide(x_0=x_0)),
        hints.hide(u_2=u_2, D_p=slope(p), q=q_t, x_0=x_0),
    ],
)
paper.uncheckable(
    "explicit-form",
    "The explicit form of $q_t^*$ is too long to print.",
    "It is a matter of taste. The interior optimum is $x_0/p$, and $x_0$ solves a quartic.",
)
stationary = (x < mu, y < mu, Eq(slope(x), 0), Ne(y, x))
bend = R / ((1 - x) ** 2 * (1 - y)) + C * mu / ((mu - x) ** 2 * (mu - y))
chord = Eq(P_t(x) - P_t(y), (x - y) * slope(x) + (1 - mu) * (y - x) ** 2 * bend)
claim(
    "newton",
    P_t(y) < P_t(x),
    "A stationary point, such as Newton's method finds, is the unique global optimum.",
    assume=stationary,
    convention="Newton's method is read as the damped one of the cited book, kept feasible.",
    by=[
        hints.keep(R > 0, C > 0, mu < 1, x >= 0, y >= 0, *stationary),
        hints.lemma(chord),
        hints.lemma(bend > 0, hints.keep(R > 0, C > 0, x >= 0, mu < 1, x < mu, y < mu)),
        hints.hide(D_x=slope(x), P_x=P_t(x), P_y=P_t(y), m=bend),
    ],
)
claim(
    "newton-applies",
    Eq(slope(p * q_t), 0),
    "The optimum is a stationary point, so that Newton's method can find it.",
    added=p >= x_0,
    witness={p: "1/10", mu: "1/2", R: 20, C: 1},
    grade="slip",
)
claim(
    "eq-6",
    best_t,
    "This is the best price per slot.",
    printed="(R*(mu - p*q_t^*)^2 - C*(1 - p*q_t^*)^2)/(1 - p*q_t^*)^2",
    by=any_rate,
)
