"""Section 5: how prices depend on the service rates; and what a referee should know first."""

from derive import And, diff
from derive.papers.competition import model as m
from derive.papers.competition.claims.on_graph import loads, prices, viable
from derive.papers.competition.model import claim, paper

paper.section("Conclusion")
claim(
    "concl-1",
    And(*(diff(price, m.mu) < 0 for price in prices.values())),
    "The higher the firms' common service rate, the lower every price on the graph.",
    assume=viable,
)
claim(
    "concl-1-unequal",
    m.c_1_star > m.c_2_star,
    "Between two unequal firms the order is the other way: the faster has the higher price.",
    assume=(m.mu_2 < m.mu_1, m.lam < 2 * m.mu_2),
)
claim(
    "concl-2",
    And(*(prices[2, end] > prices[1, 2] for end in (3, 4))),
    "Both branches are dearer than the trunk if each has at least half its load, as in Table 2, "
    "of which the paper says so.",
    assume=[*viable, *(2 * loads[2, end] >= loads[1, 2] for end in (3, 4))],
)

paper.finding(
    "First-order prices are taken for equilibria, but a firm whose rivals cannot carry the demand "
    "gains by a high price: 13 of the 14 entries of Table 1 are no equilibrium.",
    ["eq-2-nash", "asym-system", "table-1", "eq-4-nash", "graph-nash"],
    cause="The first-order conditions are necessary but not sufficient. Every customer must buy, "
    "so such a firm keeps some flow at any price, and its profit has no bound.",
    corrections=["eq-2-nash-corrected", "asym-system-corrected", "eq-4-nash-corrected"],
)
paper.good_news(
    "The first-order prices (1), (2) and (4) and those on the graph are as printed, and those "
    "of Table 2 are equilibria.",
    ["eq-1", "eq-2", "eq-4", "c12", "c23", "c24", "c13", "c14", "table-2-nash"],
)
paper.place("appendix", "eq-3", "eq-4-sum", "eq-4")
