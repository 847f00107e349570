"""Hassin and Haviv (2003), chapter 4: the more customers buy priority, the more it is worth."""

from derive import BirthDeath, Eq, Iff, Implies, MarkovChain, Paper, diff, equilibria

paper = Paper("priority-purchase", title="Buying priority in an unobservable M/M/1 queue")
lam, mu, C, P = paper.positive(
    "lambda mu C P",
    "Arrival rate",
    "Service rate",
    "Cost of a unit of time",
    "Price of pre-emptive priority",
)
q = paper.probability("q", "Share of customers who buy")
P2 = paper.positive("P_2", "A higher price")
n = paper.integer("n", "Number of customers ahead", least=0)
paper.assume(lam < mu)


def stay(ahead, overtaking):
    """Of one who finds a queue fed at the rate `ahead`, and whom later arrivals overtake."""
    found = MarkovChain({(n, n + 1): ahead, (n + 1, n): mu}, level=n)
    tagged = MarkovChain({(n, n + 1): overtaking, (n + 1, n): mu, (0, "out"): mu}, level=n)
    return found.expectation(tagged.passage)


W_hi = paper.define("W_hi", BirthDeath(q * lam, mu).mean_sojourn, "Mean stay of a buyer", of=q)
W_lo = paper.define("W_lo", stay(lam, q * lam), "Mean stay of anyone else", of=q)
f = paper.define("f", C * (W_lo - W_hi), "Value of priority", of=q)
P_low = paper.define("P_low", f(0), "Its value if nobody else buys")
P_high = paper.define("P_high", f(1), "Its value if all others buy")
E = paper.define("E", equilibria(f - P, over=q), "Equilibrium shares of buyers")
stable = paper.define("E_stable", E.stable, "The stable ones")
three, q_m = Eq(E.count, 3), E.points[1]
cost = q * (C * W_hi + P) + (1 - q) * C * W_lo

paper.claim("high", W_hi, printed="1/(mu - q*lambda)")
paper.claim("low", W_lo, printed="mu/((mu - lambda)*(mu - q*lambda))")
paper.claim("mixed", q_m, printed="mu/lambda - C/(P*(mu - lambda))", assume=three)
paper.claim(
    "claim-1",
    Eq(q * W_hi + (1 - q) * W_lo, 1 / (mu - lam)),
    "Priority does not change the mean stay.",
)
paper.claim("claim-2-crowd", diff(f, q) > 0, "Customers follow the crowd.", assume=[q > 0, q < 1])
paper.claim(
    "claim-2",
    Iff(three, (P_low < P) & (P < P_high)) & Implies(three, ~stable.has(q_m)),
    "There are three equilibria exactly at the middle prices, and the mixed one is unstable.",
)
paper.claim(
    "claim-3",
    Eq(cost.subs(q=1) - cost.subs(q=0), P),
    "If all buy, each is worse off by the price than if nobody does.",
)
paper.claim(
    "claim-4",
    q_m.subs(P=P2) < q_m,
    "A dearer priority lowers the mixed equilibrium.",
    assume=[P_low < P, P < P2, P2 < P_high],
    witness={lam: 2, mu: 3, C: 1, P: 1, P2: 1.5},
    expect="refuted",
)
