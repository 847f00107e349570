"""The equilibrium at the best price: Theorem 1, and the flat price of Section 3."""

from collections.abc import Callable

from derive import And, Eq, Iff, Implies, Term, hints
from derive.papers.geo.claims.pricing import (
    PRICE,
    PROFIT,
    any_rate,
    bare,
    claim,
    feasible,
    formula,
    lemma,
    profit,
    y,
)
from derive.papers.geo.model import (
    C,
    K,
    K_f,
    P_f,
    P_t,
    R,
    U_f,
    U_t,
    best_f,
    best_t,
    mu,
    p,
    paper,
    q,
    q_f,
    q_t,
    x,
    x_f,
    x_t,
)


def equilibrium(gain: Term, level: Term, most: Term | int) -> Term:
    """Nobody would join less often, or more often, when joining is worth `gain`."""
    return And(Implies(level > 0, gain >= 0), Implies(level < most, gain <= 0))


def theorem(id: str, scheme: str, utility: Term, price: Term, best: Term) -> None:
    gain = utility(p * q, price)
    sides, proper = Iff(gain > 0, q < best) & Iff(gain < 0, q > best), (best > 0) & (best <= 1)
    claim(
        id,
        Iff(equilibrium(gain, q, 1), Eq(q, best)),
        f"At the best {scheme}, the one equilibrium is to join with probability ${best}$.",
        assume=feasible,
        convention=f"The paper's $p*{best}$ is read as the probability of a joining in a slot.",
        by=[
            *any_rate[:2],
            hints.keep(*bare, q >= 0, *feasible),
            hints.lemma(proper),
            hints.lemma(sides),
            hints.hide(U=gain, b=best),
            hints.keep(sides, proper, q >= 0, q <= 1),
        ],
    )


def cases(id: str, utility: Term, cost: Callable[[Term], Term], witness: dict[Term, str]) -> None:
    """The three cases of a theorem's proof, which puts `q = 1` into the formula for the sojourn."""
    alone, crowded = 1 / mu, (1 - p) / (mu - p)
    nobody, everyone = R / alone <= cost(alone), R / crowded >= cost(crowded)
    stays, rates = equilibrium(utility, x, p), (x <= p, x < mu)
    indifferent = And(x > 0, x < p, Eq(utility, 0))
    signs = (R > 0, C > 0, K >= 0, p > 0, mu < 1, x >= 0, *rates)

    falls = lemma(
        id.replace("theorem", "utility-falls"),
        Iff(x < y, utility > utility(y, K)) & Iff(x > y, utility < utility(y, K)),
        "At any price, joining is worth less when more customers join.",
        assume=(mu < 1, x < mu, y < mu),
        alone=True,
    )

    def against(rate: Term | int, fact: Callable[[Term], Term]) -> list[hints.Hint]:
        """Compare the utility with its value at one end of the range."""
        there = utility(rate, K)
        return [hints.lemma(fact(there)), hints.use(falls, y=rate), hints.hide(V=there, U=utility)]

    ends = (Implies(Eq(x, 0), utility > 0), Implies(Eq(x, p), utility < 0))
    claim(
        f"{id}-case-1",
        And(utility <= 0, Iff(stays, Eq(x, 0))),
        "If joining an empty system does not pay, balking is dominant and the one equilibrium.",
        assume=(*rates, nobody),
        by=[hints.keep(*signs, nobody), *against(0, lambda u: u <= 0)],
    )
    claim(
        f"{id}-case-2",
        And(Iff(stays, Eq(x, p)), utility >= 0),
        "If the formulas say that joining pays at $q = 1$, it is dominant and the one equilibrium.",
        assume=(*rates, everyone),
        added=p < mu,
        witness={mu: "1/2", R: 20, C: 1, **witness},
        grade="slip",
        by=[hints.keep(*signs, everyone, p < mu), *against(p, lambda u: u >= 0)],
    )
    claim(
        f"{id}-case-3",
        Iff(stays, indifferent),
        "Otherwise an equilibrium is a rate between the extremes at which the utility is 0.",
        assume=(*rates, ~nobody, (p >= mu) | ~everyone),
        convention="This case is taken to include $p >= mu$, where not everyone can join.",
        by=[
            hints.keep(*signs, ~nobody, (p >= mu) | ~everyone),
            *map(hints.lemma, ends),
            hints.hide(U=utility),
            hints.keep(*ends, p > 0, x >= 0, x <= p),
        ],
    )


theorem("theorem-1", "price per slot", U_t, best_t, q_t)
cases("theorem-1", U_t, lambda w: (K + C) * w, {p: "3/5", K: "11/5", x: "1/6"})

paper.section("Ex-ante payment")

formula(
    "indifference-f",
    Eq(U_f(p * q, K), 0),
    "R = omega(p*q)*(K + C*omega(p*q))",
    "This relation says that customers are indifferent at a flat price.",
)
formula(
    "eq-7",
    K_f(p * q),
    f"{PRICE}/((mu - p*q)*(1 - p*q))",
    "This flat price leaves them indifferent.",
)
formula("eq-8", P_f(p * q), PROFIT, "That price earns this profit per slot.")
formula("eq-9", profit, PROFIT, "The objective under a flat price is that of the first program.")
claim(
    "lemma-2",
    And(Eq(q_f, q_t), Eq(P_f(x_f), P_t(x_t))),
    "The two schemes lead to the same joining probability and the same profit.",
    convention="Each scheme is taken at its own best price.",
    by=any_rate,
)
theorem("theorem-2", "flat price", U_f, best_f, q_t)
cases("theorem-2", U_f, lambda w: K + C * w, {p: "11/20", K: "1", x: "1/3"})
claim(
    "theorem-2-price",
    best_f,
    "Equation (7) at the best joining probability is the best flat price.",
    printed="(R*(mu - p*q_f^*)^2 - C*(1 - p*q_f^*)^2)/((mu - p*q_f^*)*(1 - p*q_f^*))",
    by=any_rate,
)
