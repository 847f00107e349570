"""Section 4.3.1: the sequential rule with a buffer of two, against purchase upon arrival."""

from derive import And, Eq, Iff, Implies, Min, Ne, Piecewise
from derive.papers.inqueue.markets import Market
from derive.papers.inqueue.model import BUY, LEAST, nu, paper, proved, rho
from derive.papers.inqueue.rules import Arrival, Sequential

paper.section("The sequential rule with a buffer of two")
sequential = Market(Sequential(2), "SQ2", "E_NN E_YN")
never, first = sequential.kinds
paper.claim(
    "theorem-7",
    sequential.exactly(nu > 1, nu <= 1),
    "With $K = 2$ the unique pure equilibrium is (Y, N) if $nu <= 1$, and (N, N) otherwise.",
    witness={rho: "1/2", nu: "5/4"},
    expect="refuted",
    grade="error",
)
proved(
    "theorem-7-corrected",
    sequential.exactly(),
    f"(Y, N) is an equilibrium exactly when ${first.region}$, (N, N) exactly when "
    f"${never.region}$, and there is no other; in between the two coexist.",
    convention=BUY,
)
gain = first.play.gain((1, 1, 0)).term
paper.claim(
    "theorem-7-prose",
    gain <= 0,
    "For $nu <= 1$ the first of two customers gains nothing by buying, as the paragraph after "
    "Theorem 7 has it.",
    assume=nu <= 1,
    expect="refuted",
    grade="slip",
)
proved("theorem-7-prose-corrected", gain > 0, "For $nu <= 1$ she gains by buying.", assume=nu <= 1)
total = 1 + rho + rho**2
proved(
    "corollary-5",
    sequential.revenue,
    "With $K = 2$ the sequential rule earns the printed revenue.",
    printed=Piecewise((rho**2 * nu / total, nu <= 1), (0, True)),
    convention=LEAST,
)

arrival = Market(Arrival(2), "AR2", "A_none A_second A_all")
proved(
    "regions-k2-arrival",
    arrival.exactly(),
    "With $K = 2$ and purchase upon arrival, nobody buys, or a customer who sees one ordinary "
    "customer does, or all do, each in the region shown, and there is no other equilibrium.",
    convention=BUY,
)
nobody, second, everyone = arrival.equilibria
idle, *others = (kind.play for kind in arrival.kinds)
newcomers = [idle.game.asked(*position) for position in idle.game.choices()]
costs = ((idle.cost(at), play.cost(at)) for play in others for at in newcomers)
text = "Every newcomer is better off if nobody buys than under either other strategy"
better = paper.define("Better", And(*dict.fromkeys(a.term < b.term for a, b in costs)), text)
low, middle = nu <= Min(rho, 1), (rho < nu) & (nu < 1)
proved(
    "proposition-1",
    And(
        Implies(low, everyone & ~second & ~nobody),
        Implies(middle, second & ~everyone & ~nobody),
        Implies(nu >= 1, nobody & better),
        arrival.no_other,
    ),
    "In the only equilibrium, all buy if $nu <= min(rho, 1)$, and a customer buys on seeing one "
    "ordinary customer if $rho < nu < 1$. In the Pareto-dominant one, nobody buys if $nu >= 1$.",
    added=Ne(nu, 1),
    witness={rho: 2, nu: 1},
    convention=BUY + " At $nu = 1 <= rho$ the first and the last case conflict under any rule.",
)
proved(
    "proposition-1-revenue",
    arrival.revenue,
    "With $K = 2$, purchase upon arrival earns the printed revenue.",
    printed=Piecewise(
        (rho * (1 + rho) * nu / total, low), (rho**2 * nu / total, middle), (0, True)
    ),
    added=Ne(nu, 1),
    convention=LEAST,
)
proved(
    "theorem-8",
    arrival.best > sequential.best,
    "With $K = 2$, the best revenue is higher under purchase upon arrival than under the "
    "sequential rule.",
    convention=LEAST,
)
(price,) = first.high
top, rivals = first.revenue(nu=price), zip(arrival.equilibria, arrival.kinds, strict=True)
proved(
    "theorem-8-selection",
    And(
        sequential.equilibria[1](nu=price),
        *(Implies(rival, kind.revenue <= top) for rival, kind in rivals),
        Iff(rho <= 1, Eq(top, arrival.best)),
        top >= arrival.best,
    ),
    f"(Y, N) is an equilibrium at $nu = {price}$, and no equilibrium upon arrival earns more at "
    "any price. It ties with the authors' selection there for $rho <= 1$, and beats it otherwise.",
    convention=BUY,
)
