"""The paper's statements, in its order, with the lemmas that prove them."""

from importlib import import_module

from derive.papers.information.model import paper

SECTIONS = "law equilibrium access look costs policy thresholds numerical exhibits"

import_module("derive.papers.information.break_even")
for section in SECTIONS.split():
    import_module(f"{__name__}.{section}")

paper.finding(
    "The better scheme can change three times as the waiting cost rises, not at most twice.",
    "two-thresholds-policy",
    cause="The revenue from information drops at each step of $n_e$, which can undo its lead.",
    corrections="two-thresholds-policy-corrected",
)
paper.finding(
    "The formula of Theorem 1 divides by zero when $n_e = 0$, where the equation is linear.",
    ["edge-n0", "theorem-1"],
    corrections="edge-n0-corrected",
)
paper.finding(
    "Once $C_W >= R*mu$ nobody pays for access, and every access fee is as good as another.",
    ["access-unique", "proposition-1-fee"],
)
paper.good_news(
    "The best information fee, which the paper finds by search, has a closed form.",
    ["information-revenue", "information-optimum"],
)
paper.good_news("The thresholds between the two schemes have closed forms too.", "thresholds")

paper.place("appendix", "information-ceiling", "information-floor", "lead-lost", "figure-7")
paper.place("appendix", "proposition-3-zero", "proposition-3-infinity")

__all__ = ["paper"]
