"""Sections 2 and 3.1: the queue, and the best price per slot."""

from functools import partial

from derive import Eq, Program, diff, hints, maximize, simplify
from derive.papers.geo import model

paper = model.paper
claim = partial(paper.claim, expect="proved")
lemma = partial(paper.lemma, expect="proved")
paper.nonnegative("y s", "Another joining probability or rate", "A weight")

FEASIBLE = "q <= 1 and p*q < mu"
PRICE = "(R*(mu - p*q)^2 - C*(1 - p*q)^2)"
PROFIT = f"p*q*{PRICE}/((mu - p*q)*(1 - p*q))"


def formula(id: str, derived: str, printed: str, text: str) -> None:
    claim(id, derived, text, printed=printed, assume=FEASIBLE)


paper.section("The queue")
paper.uncheckable(
    "thinning",
    "Customers who join form a Bernoulli process with probability $p*q$.",
    "It is a standard fact about independent trials, and is part of the model here.",
)
claim(
    "eq-1",
    "pi(n, p*q)",
    "The stationary law is geometric from one customer on.",
    printed="if(n = 0, 1 - p*q/mu, (mu - p*q)/(mu*(1 - mu)) * (p*q*(1 - mu)/(mu*(1 - p*q)))^n)",
    assume=FEASIBLE,
)
formula("mean-number", "L(p*q)", "p*q*(1 - p*q)/(mu - p*q)", "This is the mean number present.")
formula("sojourn", "omega(p*q)", "(1 - p*q)/(mu - p*q)", "Little's law gives this mean sojourn.")
claim("omega-gt-1", "omega(p*q) > 1", "The mean sojourn exceeds one slot.", assume=FEASIBLE)
claim(
    "nontrivial",
    "U_f(0, 0) > 0",
    "The standing assumption says that free service in an empty system is worth the wait.",
    printed="R*mu > C/mu",
    assume="mu < 1",
    alone=True,
)

paper.section("Ex-post payment")
formula(
    "indifference-t",
    "U_t(p*q, K) = 0",
    "R = (K + C)*omega(p*q)^2",
    "This relation says that customers are indifferent at a price per slot.",
)
formula("eq-2", "K_t(p*q)", f"{PRICE}/(1 - p*q)^2", "This price per slot leaves them indifferent.")
formula("eq-3", "P_t(p*q)", PROFIT, "That price earns this profit per slot.")
claim(
    "eq-4",
    "P_t(p*q)",
    "The objective of the server's program is the profit.",
    printed=f"p*{PRICE}/((mu - p*q)*(1 - p*q))",
    assume=FEASIBLE,
    convention="The extracted numerator begins with $p_t$, which is read as $p$.",
    witness={"p": "3/5", "q": "1/2", "mu": "1/2", "R": 20, "C": 1},
    expect="refuted",
    grade="extraction",
)
formula("eq-4-corrected", "P_t(p*q)", PROFIT, "With $p*q$ for $p_t$, the objective is the profit.")
formula(
    "eq-5",
    "diff(P_t(p*q), q, 2)",
    "-2*p^2*(1 - mu)*(R*(mu - p*q)^3 + C*mu*(1 - p*q)^3)/((1 - p*q)^3*(mu - p*q)^3)",
    "This is the second derivative of the profit.",
)
claim(
    "lemma-1",
    "diff(P_t(p*q), q, 2) < 0 and 0 <= s*q + (1 - s)*y <= 1 and p*(s*q + (1 - s)*y) < mu",
    "The profit is strictly concave, and a mixture of feasible points is feasible.",
    assume=(FEASIBLE, "y <= 1 and p*y < mu and s <= 1"),
)

bounds = [paper.read(bound) for bound in ("q >= 0", "q <= 1", "p*q < mu")]
program = Program(paper.read("P_t(p*q)"), model.q, bounds, context=paper.context)
paper.describe(
    "The paper leaves its KKT conditions unsolved. With multipliers $u_1 >= 0$ for $q >= 0$ and "
    "$u_2 >= 0$ for $q <= 1$, each 0 unless its constraint binds, they are",
    Eq(diff(program.lagrangian, model.q), 0),
)
for name, bound in (("u_1", bounds[0]), ("u_2", bounds[1])):
    multiplier = program.stationarity([bound]).multipliers[bound]
    paper.define(name, multiplier, f"Multiplier of ${bound}$ in the KKT conditions, where it binds")
paper.define("x_0", maximize("P_t", over="x"), "Best joining rate if arrivals were plentiful")
paper.define("D", simplify(diff(model.P_t, model.x)), "Marginal profit of the joining rate", of="x")

lemma(
    "slope-falls",
    "(x < y <-> D(x) > D(y)) and (x > y <-> D(x) < D(y))",
    "The marginal profit falls as the joining rate rises.",
    assume="x < mu and y < mu",
)
lemma("slope-zero", "0 < x_0 < mu and D(x_0) = 0", "The marginal profit vanishes at $x_0$.")
lemma(
    "best-rate",
    "0 < x_t_star < mu and x_t_star = min(p, x_0) and x_f_star = x_t_star",
    "Under either scheme the best joining rate is $x_0$, or else all who arrive.",
)
lemma(
    "best-share",
    "0 < q_t_star <= 1 and x_t_star = p*q_t_star and (q_t_star = 1 <-> p <= x_0)",
    "Everyone joins exactly when $p <= x_0$.",
)
claim(
    "kkt",
    "D(x_t_star) >= 0 and (q_t_star < 1 -> D(x_t_star) = 0)",
    "The optimum meets the KKT conditions: the marginal profit is 0 unless everyone joins.",
)
lemma(
    "best-prices",
    "K_f_star > K_t_star > 0 and U_t(x_t_star, K_t_star) = 0 and U_f(x_t_star, K_f_star) = 0",
    "Both best prices are positive, as the marginal profit is not negative, and leave no surplus.",
    by=[
        hints.use("best-rate"),
        hints.use("kkt"),
        hints.hide(x_1="x_t_star", x_2="x_f_star", x_3="x_0"),
    ],
)
claim(
    "kkt-nobody",
    "u_1 = -p*D(0) and u_1 < 0",
    "With nobody joining the multiplier is negative, so that is never a KKT point.",
)
claim(
    "kkt-everyone",
    "u_2 = p*D(p) and (u_2 >= 0 <-> q_t_star = 1) and (q_t_star = 1 <-> p <= x_0)",
    "Everyone joins exactly when the multiplier allows it, which is when $p <= x_0$.",
    assume="p < mu",
    by=hints.lemma("u_2 = p*D(p)"),
)
paper.uncheckable(
    "explicit-form",
    "The explicit form of $q_t_star$ is too long to print.",
    "It is a matter of taste. The interior optimum is $x_0/p$, and $x_0$ solves a quartic.",
)
claim(
    "newton",
    "P_t(y) < P_t(x)",
    "A stationary point, such as Newton's method finds, is the unique global optimum.",
    assume="x < mu and y < mu and D(x) = 0 and y != x",
    convention="Newton's method is read as the damped one of the cited book, kept feasible.",
    by=hints.lemma("P_t(y) < P_t(x) + (y - x)*D(x)"),
)
claim(
    "newton-applies",
    "D(p*q_t_star) = 0",
    "The optimum is a stationary point, so that Newton's method can find it.",
    added="p >= x_0",
    witness={"p": "1/10", "mu": "1/2", "R": 20, "C": 1},
    grade="remark",
)
claim(
    "eq-6",
    "K_t_star",
    "This is the best price per slot.",
    printed="(R*(mu - p*q_t_star)^2 - C*(1 - p*q_t_star)^2)/(1 - p*q_t_star)^2",
)
