"""Section 2: the customers, and the first-order conditions of two firms."""

from derive.papers.competition import model as m
from derive.papers.competition.model import claim, lam_1, lam_2, mu_1, mu_2, paper

stable = (lam_1 < mu_1, lam_2 < mu_2)
SLOPES = (
    "1/(mu_1*(mu_1 - lambda_1)) + 1/(mu_2*(mu_2 - lambda_2))"
    " + lambda_1/(mu_1*(mu_1 - lambda_1)^2) + lambda_2/(mu_2*(mu_2 - lambda_2)^2)"
)

paper.section("Two firms: first-order conditions")
paper.uncheckable(
    "model",
    "The system is related to the M/M/m queue.",
    "This is a name, not a result. The formulas are those of separate M/M/1 queues, one for "
    "each firm, and are checked as such.",
)
claim(
    "cost",
    m.duopoly.costs[0],
    "A customer's full cost is the price plus the mean wait in an M/M/1 queue.",
    printed="c_1 + lambda_1/(mu_1*(mu_1 - lambda_1))",
    assume=lam_1 < mu_1,
)
claim(
    "balance",
    m.duopoly.content,
    "The customers are in equilibrium exactly when the two full costs are equal.",
    printed="c_1 + lambda_1/(mu_1*(mu_1 - lambda_1)) = c_2 + lambda_2/(mu_2*(mu_2 - lambda_2))",
    assume=(*stable, m.duopoly.served),
    added=(lam_1 > 0, lam_2 > 0),
    witness={m.lam: 1, mu_1: 2, mu_2: 2, m.c_1: 1, m.c_2: 2, lam_1: 1, lam_2: 0},
)
paper.uncheckable(
    "payoff",
    "Each firm earns its price times its flow, with two firms, with more, and on the graph.",
    "These displays are definitions. They are the objectives of the Lagrangians.",
)


claim(
    "eq-1-lagrangian",
    m.L,
    "The Lagrangian of firm 1 is (1).",
    printed="lambda_1*c_1 + k*(c_1 + lambda_1/(mu_1*(mu_1 - lambda_1)) - c_2"
    " - lambda_2/(mu_2*(mu_2 - lambda_2))) + gamma*(lambda_1 + lambda_2 - lambda)",
    assume=stable,
)
derivatives = (
    "diff(L_1, c_1) = lambda_1 + k and diff(L_1, lambda_1) = "
    "c_1 + k/(mu_1*(mu_1 - lambda_1)) + k*lambda_1/(mu_1*(mu_1 - lambda_1)^2) + gamma and "
    "diff(L_1, lambda_2) = "
    "-k/(mu_2*(mu_2 - lambda_2)) - k*lambda_2/(mu_2*(mu_2 - lambda_2)^2) + gamma"
)
claim(
    "eq-1-derivatives",
    derivatives,
    "Its three derivatives are as printed.",
    printed=derivatives,
    assume=stable,
)
claim(
    "eq-1",
    m.P,
    "The first-order conditions of (1) give the printed price of firm 1.",
    printed=f"lambda_1*({SLOPES})",
    assume=stable,
)


claim(
    "asym-c2",
    m.P(lam_2, lam_1, mu_2, mu_1),
    "With the firms' roles exchanged, the same conditions give the printed price of firm 2.",
    printed=f"lambda_2*({SLOPES})",
    assume=stable,
)
