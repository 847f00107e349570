"""The paper's claims, in its order, and what a reader should hear of them first."""

from importlib import import_module

from derive.papers.inqueue.model import paper

SECTIONS = "criteria simultaneous light_traffic short_lines heavy_traffic buffer_2 buffer_3"

for section in (*SECTIONS.split(), "exhibits"):
    import_module(f"{__name__}.{section}")

paper.finding(
    "Section 3 and Theorem 9 need the rule that the indifferent buy: at $nu = (1 + rho)^2$ a "
    "pure equilibrium meets Definition 1 and all three criteria.",
    ("theorem-9", "free-ties", "theorem-3-tie"),
    cause="Definitions 1 and 3 have no tie rule, though Theorem 3 implies this one. The "
    "counterexamples lie on knife edges.",
)
paper.finding(
    "With $K = 2$ the equilibrium of Theorem 7 is not unique: there are two for "
    "$1 < nu <= 1 + rho$.",
    "theorem-7",
    cause="A first customer who stays may pay later anyway, so buying lasts past $nu = 1$.",
    corrections=("theorem-7-corrected",),
)
paper.finding(
    "With $K = 3$, every instance reported as type 2 has a second equilibrium, of type 1.",
    "k3-unique",
    cause="Section 4.3.2 claims uniqueness only where it was tested, but type 1 is an "
    "equilibrium wherever type 2 is.",
    corrections=("k3-unique-corrected",),
)
paper.finding(
    "Theorem 8 turns on the selection: in its other equilibrium the sequential rule earns as "
    "much as purchase upon arrival, or more.",
    ("theorem-8-selection", "theorem-8"),
    cause="The theorem holds if the fewest purchases are selected in both games.",
)
paper.finding(
    "Theorems 2 and 3 and Corollary 3 need a lone buyer who deviates to wait for the next "
    "event, which (5) does not say.",
    ("definition-1", "lone-buyers"),
    cause="As printed, (5) compares her value with itself. The text after Definition 1 shows "
    "that the authors mean a real deviation.",
    corrections=("definition-1-corrected",),
)
paper.finding(
    "At $nu = 1$ the last case of Proposition 1 needs the indifferent to stay.",
    ("proposition-1", "proposition-1-revenue"),
)
paper.good_news(
    "The condition of Theorem 5 is exact, and Theorem 6 does not need its heavy traffic.",
    ("theorem-5", "theorem-6", "theorem-6-any-traffic"),
)
PROOFS = (
    "neighbours lemma-1 lemma-2 lemma-3 theorem-1 corollary-1 corollary-2 head-waits theorem-2 "
    "corollary-3 theorem-3 theorem-4 eq-13 theorem-5-necessary theorem-5 theorem-6 corollary-5 "
    "theorem-7-corrected proposition-1 theorem-8 k3-unique-corrected theorem-9 leaders longer"
)
paper.place("appendix", *PROOFS.split())
paper.place("supplement", "figure-3", "map-SQ2", "k3-overlaps", "Layout", "L_all")
