"""Section 5: the numerical examples."""

from fractions import Fraction

from derive import And, Eq, Implies, floor, hints
from derive.papers.information.claims.access import FULL_FEE, TURNING_FEE
from derive.papers.information.claims.policy import ahead, at, revenues
from derive.papers.information.claims.shared import C_1, C_2, IN_RANGES, RATES, t
from derive.papers.information.fees import (
    G_I,
    C_Acc_star,
    R_A_star,
    R_I_star,
    T,
    p_hat,
    p_I,
    q_star,
)
from derive.papers.information.model import (
    C_I,
    C_W,
    U_I,
    U_NI,
    R,
    f,
    mu,
    n_e,
    p,
    paper,
    rho,
)

FIGURE_5, FIGURE_6 = {**RATES, R: 20, C_W: 1}, {**RATES, R: 3, C_W: 1}
FIGURE_7 = {**RATES, R: Fraction(10)}
_IN_FIGURE_7 = tuple(Eq(x, number) for x, number in FIGURE_7.items())


def state() -> None:
    paper.section("The numerical examples (Section 5)")
    _access()
    _waiting_cost()
    _threshold()
    _remarks()


def _access() -> None:
    for id, point, printed in (("figure-5", FIGURE_5, "18.33"), ("figure-6", FIGURE_6, "1.96")):
        paper.claim(
            id,
            floor(100 * C_Acc_star.subs(point) + Fraction(1, 2)) / 100,
            f"With $lambda = 2.2$, $mu = 2.8$, $R = {point[R]}$ and $C_W = 1$, the best access fee "
            f"is {printed} to two decimals.",
            printed=printed,
            alone=True,
            expect="proved",
        )
    share = q_star(C_Acc_star)
    paper.claim(
        "figure-5-regime",
        (Eq(C_Acc_star, FULL_FEE) & Eq(share, 1)).subs(FIGURE_5),
        "In Figure 5 the best fee is the first of Proposition 1, and all join.",
        alone=True,
        expect="proved",
    )
    paper.claim(
        "figure-6-regime",
        (Eq(C_Acc_star, TURNING_FEE) & (share > 0) & (share < 1)).subs(FIGURE_6),
        "In Figure 6 it is the second, and only some join.",
        alone=True,
        expect="proved",
    )


def _waiting_cost() -> None:
    paper.claim(
        "figure-7-access",
        R_A_star(C_2) < R_A_star(C_1),
        "In Figure 7 the best revenue from access falls with the waiting cost.",
        assume=(*_IN_FIGURE_7, C_1 < C_2),
        added=C_1 < 28,
        witness={**FIGURE_7, C_1: 29, C_2: 30},
        by=hints.use("proposition-2"),
        expect="proved",
    )
    paper.claim(
        "figure-7-information",
        R_I_star(C_1) <= R_I_star(C_2),
        "In Figure 7 the best revenue from information rises with the waiting cost.",
        assume=(*_IN_FIGURE_7, C_1 < C_2),
        convention="The range of the figure is not known; the sentence is read for all costs.",
        witness={**FIGURE_7, C_1: 14, C_2: 15},
        expect="refuted",
        grade="error",
    )
    paper.claim(
        "figure-7-information-corrected",
        R_I_star(C_1) < R_I_star(C_2),
        "For all parameters, it rises between the jumps at $C_W = R*mu/k$.",
        assume=(C_1 < C_2, Eq(at(C_1, n_e), at(C_2, n_e))),
        by=[hints.use("information-in-band"), *revenues(C_1, C_2)],
        expect="proved",
    )
    jump = R * mu / (n_e + 1)
    at_jump = (Eq(at(jump, f), 0), Eq(at(jump, t), rho * t), Eq(jump * (n_e + 1), C_W * (n_e + f)))
    just_past = f >= 1 - rho * (1 - rho) ** 2 / 6
    paper.lemma(
        "best-share-floor",
        2 * p_I >= 1 - rho,
        "The best share is not too small.",
        by=[hints.use("slope-sign", p=(1 - rho) / 2), hints.hide(b=p_hat), *IN_RANGES],
        expect="proved",
    )
    paper.lemma(
        "takings-drop",
        G_I < at(jump, G_I),
        "Just past a jump, such a share brings less than it does at the jump.",
        assume=(just_past, 2 * p >= 1 - rho),
        by=[
            hints.use("power-range"),
            hints.use("ranges"),
            hints.lemma(And(*at_jump)),
            hints.hide(s=at(jump, t), g=at(jump, f), C=jump, t=t, f=f, n_e=n_e, rho=rho),
            hints.lemma(jump >= C_W * f, hints.keep(at_jump[2], C_W > 0, n_e >= 0, f < 1)),
            hints.keep(
                *at_jump[:2],
                jump >= C_W * f,
                C_W > 0,
                rho > 0,
                rho < 1,
                t > 0,
                t <= 1,
                f < 1,
                just_past,
                2 * p >= 1 - rho,
                p <= 1,
            ),
        ],
        expect="proved",
    )
    paper.claim(
        "figure-7-information-drop",
        R_I_star < R_I_star(jump),
        "Throughout an interval just past each cost $R*mu/k$, the best revenue from information is "
        "below its value at that cost.",
        assume=just_past,
        by=[
            hints.lemma(jump > 0),
            hints.use("best-share"),
            hints.use("best-share-floor"),
            hints.hide(b=p_I),
            hints.use("takings-drop", p=p_I),
            hints.use("takings-peak", p=p_I, C_W=jump),
            hints.keep(
                R_I_star < at(jump, G_I).subs({p: p_I}),
                at(jump, G_I).subs({p: p_I}) <= R_I_star(jump),
            ),
            hints.hide(J=R_I_star(jump), I=R_I_star, G=at(jump, G_I).subs({p: p_I})),
        ],
        expect="proved",
    )


def _threshold() -> None:
    paper.claim(
        "figure-7-threshold",
        Implies(R_I_star(C_1) >= R_A_star(C_1), ahead(C_2)),
        "In Figure 7 there is one threshold: once information draws level, it stays ahead.",
        assume=(*_IN_FIGURE_7, C_1 < C_2),
        by=[
            hints.lemma(Eq(rho, Fraction(11, 14))),
            hints.use("lead-lost"),
            *revenues(C_1, C_2),
            hints.hide(m=at(C_1, n_e), n=at(C_2, n_e), rho=rho),
        ],
        expect="proved",
    )
    low, high = map(paper.read, ("13.0362", "13.0363"))
    paper.claim(
        "figure-7-threshold-value",
        (~ahead(low) & ahead(high) & (low < T(2)) & (T(2) < high)).subs(FIGURE_7),
        "That threshold is $T(2)$, which lies between 13.0362 and 13.0363.",
        alone=True,
        expect="proved",
    )


def _remarks() -> None:
    paper.uncheckable(
        "table-1",
        "The gaps and running times of the heuristic for three steps.",
        "No parameters are given, and the exponents are damaged in the extracted text.",
    )
    paper.uncheckable(
        "figure-7-motive",
        "Customers are keener to enter as waiting grows dearer.",
        "The model has no measure of keenness. In the table of best fees the rate at which "
        "customers join falls between the costs 1, 10 and 28, while the fee for a look rises.",
    )
    paper.claim(
        "no-balking",
        (U_I < 0) & (U_NI < 0),
        "A caveat on the comparison: customers may stay away under access pricing but not under "
        "information pricing, where for $C_W > R*mu$ both of their choices leave them worse off.",
        assume=(C_W > R * mu, C_I > 0),
        by=[hints.lemma(Eq(n_e, 0)), hints.use("utility-bounds"), hints.hide(U_NI=U_NI, n_e=n_e)],
        expect="proved",
    )
