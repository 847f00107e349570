"""The paper's claims, in its order: Sections 2 and 3 in `pricing` and `schemes`, 4 in `statics`."""

from derive.papers.geo.claims import pricing, schemes, statics
from derive.papers.geo.model import paper

paper.finding(
    "The best prices are independent of $p$ only from $x_0$ on; below it they fall with $p$.",
    ["figure-3-independent", "figure-3-values", "newton-applies"],
    cause="With few arrivals everyone joins, and the optimum is a corner, not a stationary point.",
    corrections="figure-3-falling",
)
paper.good_news(
    "What Figures 1 and 2 show for one example holds for all parameters.",
    ["figure-1", "figure-2", "flat-is-higher"],
)

__all__ = ["paper", "pricing", "schemes", "statics"]
