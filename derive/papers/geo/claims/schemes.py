"""Theorem 1, and Section 3.2: the equilibrium at the best price, and the flat price."""

from derive import hints, joining_equilibrium
from derive.papers.geo.claims.pricing import FEASIBLE, PRICE, PROFIT, claim, formula, lemma, paper

BEST = [*map(hints.use, ("best-rate", "best-share", "best-prices"))]


def equilibrium(gain: str, level: str, most: str) -> str:
    """Nobody would join less often, or more often, when joining is worth `gain`."""
    return f"(({level} > 0 -> {gain} >= 0) and ({level} < {most} -> {gain} <= 0))"


def theorem(number: int, U: str, price: str, scheme: str, cost: str) -> None:
    """A theorem and the three cases of its proof. A sojourn of `{0}` slots has this `cost`."""
    id, rate = f"theorem-{number}", joining_equilibrium(U, over=("x", 0, "p"))
    paper.define(f"e_{U[-1]}", rate, f"Equilibrium joining rate at a {scheme}", of="K")
    lemma(
        f"utility-falls-{number}",
        f"(x < y <-> {U}(x, K) > {U}(y, K)) and (x > y <-> {U}(x, K) < {U}(y, K))",
        f"At any {scheme}, joining is worth less when more customers join.",
        assume="x < mu and y < mu",
    )
    gain = f"{U}(p*q, {price})"
    lemma(
        f"best-price-{number}",
        f"(q < q_t_star <-> {gain} > 0) and (q > q_t_star <-> {gain} < 0)",
        f"The best {scheme} leaves customers indifferent at $q_t_star$, so joining pays below it.",
        assume=FEASIBLE,
        by=[
            *BEST,
            hints.use(f"utility-falls-{number}", x="p*q", y="x_t_star", K=price),
            hints.hide(u=gain, v=f"{U}(x_t_star, {price})", k=price, z="x_t_star"),
        ],
    )
    claim(
        id,
        f"{equilibrium(gain, 'q', '1')} <-> q = q_t_star",
        f"At the best {scheme}, the one equilibrium is to join with probability $q_t_star$.",
        assume=FEASIBLE,
        convention="The paper's $p*q_t_star$ is read as the probability of a joining in a slot.",
    )
    empty, full = "(1/mu)", "((1 - p)/(mu - p))"
    nobody, everyone = f"R/{empty} <= {cost.format(empty)}", f"R/{full} >= {cost.format(full)}"
    stays, rates = equilibrium(U, "x", "p"), "x <= p and x < mu"
    claim(
        f"{id}-case-1",
        f"{U} <= 0 and ({stays} <-> x = 0)",
        "If joining an empty system does not pay, balking is dominant and the one equilibrium.",
        assume=(rates, nobody),
        by=hints.lemma(f"{U}(0, K) <= 0"),
    )
    claim(
        f"{id}-case-2",
        f"({stays} <-> x = p) and {U} >= 0",
        "If joining pays at $q = 1$, where Section 2 (iv) requires $p < mu$, it is dominant and "
        "the one equilibrium.",
        assume=(rates, "p < mu", everyone),
        by=hints.lemma(f"{U}(p, K) >= 0"),
    )
    claim(
        f"{id}-case-3",
        f"{stays} <-> (0 < x < p and {U} = 0)",
        "Otherwise an equilibrium is a rate between the extremes at which the utility is 0.",
        assume=(rates, f"not ({nobody})", f"p >= mu or not ({everyone})"),
        by=hints.lemma(f"(x = 0 -> {U} > 0) and (x = p -> {U} < 0)"),
        convention="This case is taken to include $p >= mu$, where not everyone can join.",
    )


theorem(1, "U_t", "K_t_star", "price per slot", "(K + C)*{0}")

paper.section("Ex-ante payment")
formula(
    "indifference-f",
    "U_f(p*q, K) = 0",
    "R = omega(p*q)*(K + C*omega(p*q))",
    "This relation says that customers are indifferent at a flat price.",
)
formula("eq-7", "K_f(p*q)", f"{PRICE}/((mu - p*q)*(1 - p*q))", "This flat price does so.")
formula("eq-8", "P_f(p*q)", PROFIT, "That price earns this profit per slot.")
formula(
    "eq-9", "P_t(p*q)", PROFIT, "The objective under a flat price is that of the first program."
)
claim(
    "lemma-2",
    "q_f_star = q_t_star and P_f(x_f_star) = P_t(x_t_star)",
    "The two schemes lead to the same joining probability and the same profit.",
    convention="Each scheme is taken at its own best price.",
)
theorem(2, "U_f", "K_f_star", "flat price", "K + C*{0}")
claim(
    "theorem-2-price",
    "K_f_star",
    "Equation (7) at the best joining probability is the best flat price.",
    printed="(R*(mu - p*q_f_star)^2 - C*(1 - p*q_f_star)^2)/((mu - p*q_f_star)*(1 - p*q_f_star))",
)
