"""Two servers compete in speed for one queue: a chain with boundary states, and a Nash game."""

from derive import Eq, ForAll, Iff, Implies, MarkovChain, Paper, Piecewise, diff, equilibria

paper = Paper(
    "duopoly",
    title="Two servers that compete in speed",
    citation="After Kalai, Kamien and Rubinovitch (1992), Management Science 38",
)
lam, R, c = paper.positive(
    "lambda R c", "Arrival rate", "Revenue from a customer", "Cost of a unit of service rate"
)
mu1, mu2, y = paper.nonnegative("mu1 mu2 y", "Rate of server 1", "Rate of server 2", "Another rate")
n = paper.integer("n", "Number who wait while both servers are busy", least=0)
paper.assume(c < R)
rates = {
    ("idle", "one"): lam / 2,
    ("idle", "two"): lam / 2,
    ("one", "idle"): mu1,
    ("two", "idle"): mu2,
    ("one", 0): lam,
    ("two", 0): lam,
    (0, "two"): mu1,
    (0, "one"): mu2,
    (n, n + 1): lam,
    (n + 1, n): mu1 + mu2,
}
chain = MarkovChain(rates, level=n)
served = chain.expectation({"one": mu1, n: mu1})
share = paper.define("share", served / lam, "Server 1's share of the customers")
W = paper.define("W", chain.expectation({"one": 1, "two": 1, n: n + 2}) / lam, "Mean stay")

# In an unstable queue a server is always busy.
flow = Piecewise((served, chain.stable), (mu1, True))
Pi = paper.define("Pi", R * flow - c * mu1, "Server 1's profit", of=(mu1, mu2))
nash = equilibria(Pi, over=mu1, against=mu2, context=paper.context)
mu_e = paper.define("mu_e", nash.points[0], "The rate in a symmetric equilibrium")
profit = paper.define("profit", Pi(mu_e, mu_e), "Each server's profit there")

s = paper.define("s", mu1 + mu2)
d = paper.define("d", lam * s**2 + 2 * mu1 * mu2 * (s - lam))
paper.claim("share", share, printed="(lambda*mu1^2 + mu1*mu2*s)/d", assume=s > lam)
paper.claim("stay", W, printed="s^3/((s - lambda)*d)", assume=s > lam)
paper.claim("rate", mu_e, printed="if(R > 2*c, lambda*(sqrt(1 + 4*R/c) - 1)/4, lambda/2)")
paper.claim("profit", profit, printed="R*lambda/2 - c*mu_e")

paper.claim(
    "claim-1",
    (diff(share, mu1) > 0) & (diff(share, mu1, 2) < 0),
    "A server's share is increasing and strictly concave in its rate.",
    assume=[s > lam, mu2 > 0],
)
paper.claim(
    "claim-1-alone",
    diff(share, mu1) > 0,
    "It is increasing even if the other server has stopped.",
    assume=s > lam,
    expect="refuted",
)
paper.claim(
    "claim-2",
    (Pi(y, mu_e) <= profit) & Eq(nash.count, 1),
    "No rate is a better reply to $mu_e$, and there is no other symmetric equilibrium.",
)
finite = chain.stable.subs({mu1: mu_e, mu2: mu_e})
paper.claim(
    "claim-3",
    Iff(finite, R > 2 * c) & Implies(finite, Eq(R * lam**2, 2 * c * mu_e * (2 * mu_e + lam))),
    "Waits are finite in that equilibrium exactly if $R > 2*c$.",
)
paper.claim(
    "claim-4",
    Eq(share, mu1 / s),
    "Shares are in proportion to the rates.",
    assume=s > lam,
    expect="refuted",
)
replies = (Pi(y, mu2) <= Pi(mu1, mu2)) & (Pi(y, mu1) <= Pi(mu2, mu1))
paper.claim(
    "claim-5",
    Eq(mu1, mu2),
    "Rates that are best replies to each other are equal.",
    assume=ForAll(y, Implies(y >= 0, replies)),
    witness={lam: 5, R: 4, c: 3, mu1: 2, mu2: 3},
    expect="refuted",
)
