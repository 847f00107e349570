"""What a referee should know first."""

from derive.papers.surplus.model import paper

paper.finding(
    "The proof of Theorem 3.2, the conjecture, has an invalid step, but the theorem is true.",
    "theorem-3.2-proof",
    cause="Concavity of two curves does not limit how often they cross: their difference need be "
    "neither concave nor convex.",
)
paper.good_news(
    "A direct comparison proves the conjecture, and the finite-step algorithm gives the unique "
    "optimum of P0.",
    ["theorem-3.2", "theorem-3.2-proof-corrected", "alg-1-all", "unique"],
)
paper.finding(
    "Two prices of Table 1 are wrong, so the example's gain is 3.19, not 170.53; both players "
    "still benefit.",
    ["remark-table", "table-1"],
    cause="The prices 1144 and 1208 look like 1114.4 and 1120.8 with a digit dropped. The text "
    "repeats the first, and the revenues are computed from both.",
)
paper.place("appendix", "rises-to-root", "shape-P2", "figure-8", "root-unique-tilde", "wait-rises")
paper.place("supplement", "G-root", "range-I-minus", "o1-o2-on-I")
