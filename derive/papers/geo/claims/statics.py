"""Section 4: what the paper reads off its figures, proved for all parameters."""

from derive import And, Eq, Iff, Term, defined, diff, hints
from derive.papers.geo.claims.pricing import (
    any_rate,
    bare,
    claim,
    inside,
    kkt,
    lemma,
    slope,
    x_0,
    y,
)
from derive.papers.geo.model import (
    C,
    K_f,
    K_t,
    R,
    U_f,
    U_t,
    best_f,
    best_t,
    mu,
    omega,
    p,
    paper,
    x,
    x_f,
    x_t,
)

mu_2, R_2, p_2 = paper.positive("mu_2 R_2 p_2", "A larger $mu$", "A larger $R$", "A larger $p$")
EXAMPLE = {mu: 0.5, R: 20, C: 1}

paper.section("Numerical analysis")


def _shorter_sojourn() -> list[hints.Hint]:
    """In terms of the sojourn, `(1 - mu)*D` is `(1 - mu)*(R - C)` less a rising function."""
    v, w = omega(x), omega.subs({mu: mu_2})(y)

    def loss(sojourn: Term, service: Term) -> Term:
        return (sojourn - 1) ** 2 * (R / sojourn**2 + C * service)

    before, after = Eq((1 - mu) * (R - C), loss(v, mu)), (1 - mu_2) * (R - C) >= loss(w, mu_2)
    signs = (R > 0, C > 0, mu > 0, mu < mu_2, x < mu, y < mu_2, v > 1, w > 1)
    return [
        hints.lemma((v > 1) & (w > 1)),
        hints.lemma(before),
        hints.lemma(after),
        hints.hide(v=v, w=w),
        hints.keep(*signs, mu < 1, before, after),
        hints.lemma(R > C, hints.keep(*signs, mu < 1, before)),
        hints.lemma(loss(w, mu_2) < loss(v, mu), hints.hide(A=loss(v, mu), B=loss(w, mu_2))),
        hints.lemma(loss(w, mu) < loss(v, mu), hints.keep(*signs, loss(w, mu_2) < loss(v, mu))),
        hints.lemma(Iff(w < v, loss(w, mu) < loss(v, mu)), hints.keep(*signs)),
        hints.keep(*signs, w < v),
    ]


def _longer_sojourn() -> list[hints.Hint]:
    """In terms of the sojourn, `(1 - mu)*D` is `(K_t + C)*falling - C*rising`."""
    v, w, old, new = omega(x), omega(y), K_t(x), K_t.subs({R: R_2})(y)

    def falling(sojourn: Term) -> Term:
        return (1 - mu) * sojourn**2 - (sojourn - 1) ** 2

    def rising(sojourn: Term) -> Term:
        return 1 - mu + mu * (sojourn - 1) ** 2

    order = And(v > 1, mu * v > 1, v < w, old + C > 0, new + C > 0)
    before, after = (
        Eq((old + C) * falling(v), C * rising(v)),
        (new + C) * falling(w) >= C * rising(w),
    )
    flat = Eq(K_f(x), v * old) & Eq(K_f.subs({R: R_2})(y), w * new)
    signs = (C > 0, mu > 0, mu < 1, order)
    compared = And(
        falling(w) < falling(v), falling(v) < rising(v), rising(v) < rising(w), rising(v) > 0
    )
    return [
        *map(hints.lemma, (order, before, after, flat)),
        hints.hide(F_x=K_f(x), F_y=K_f.subs({R: R_2})(y), a=old, b=new, v=v, w=w),
        hints.lemma(compared, hints.keep(*signs)),
        hints.hide(E_v=falling(v), E_w=falling(w), G_v=rising(v), G_w=rising(w)),
        hints.keep(*signs, before, after, flat, compared),
        hints.lemma(falling(w) > 0),
        hints.lemma(old > 0),
        hints.lemma((new + C) * falling(v) > C * rising(v)),
        hints.lemma(new > old),
        hints.lemma(w * new > v * old),
    ]


def rises(id: str, old: Term, new: Term, what: str, by: list[hints.Hint], *bounds: Term) -> None:
    """Both best prices rise with a parameter, whichever regime holds before and after."""
    larger, change = (old < new, *bounds), {old: new}
    dearer = And(*(price.subs(change)(y) > price(x) for price in (K_t, K_f)))
    stable = (x < mu, y < mu.subs(change))
    fewer = lemma(
        f"{id}-fewer",
        dearer,
        f"With a larger {what} and no more customers, both prices are higher.",
        assume=(*larger, mu < 1, y <= x, x < mu),
        alone=True,
    )
    stationary = (Eq(slope(x), 0), slope.subs(change)(y) >= 0)
    more = lemma(
        f"{id}-more",
        dearer,
        f"So they are if, with a larger {what}, the optimum moves up from a stationary point.",
        assume=(*larger, mu < 1, x > 0, x < y, *stable, *stationary),
        alone=True,
        by=by,
    )
    moved = x_t.subs(change)
    claim(
        id,
        And(best_t.subs(change) > best_t, best_f.subs(change) > best_f),
        f"Both best prices rise with the {what}.",
        assume=larger,
        by=[
            hints.lemma(And((R * mu > C / mu).subs(change), defined(x_t), defined(moved))),
            *(hints.use(fact, values) for fact in (inside, kkt) for values in ({}, change)),
            hints.hide(a=x_t, b=moved),
            hints.cases(
                (moved > x_t, hints.use(more, x=x_t, y=moved)),
                (moved <= x_t, hints.use(fewer, x=x_t, y=moved)),
            ),
        ],
    )


claim(
    "flat-is-higher",
    best_f > best_t,
    "The best flat price exceeds the best price per slot.",
    by=[hints.use(kkt), *any_rate[:2], hints.keep(*bare, slope(x_t) >= 0)],
)
rises("figure-1", mu, mu_2, "service probability", _shorter_sojourn(), mu_2 < 1)
rises("figure-2", R, R_2, "reward", _longer_sojourn())
claim(
    "figure-2-utilities",
    And(diff(U_t, R) > 0, diff(U_f, R) > 0),
    "Both utilities rise with the reward.",
    assume=x < mu,
    convention="The price and the joining probability are held fixed.",
)
claim(
    "no-surplus",
    And(Eq(U_t(x_t, best_t), 0), Eq(U_f(x_f, best_f), 0)),
    "At the best prices both utilities are 0.",
    by=any_rate,
)
claim(
    "kf-kt",
    best_f,
    "The best flat price is the best price per slot times the mean sojourn.",
    printed=best_t * omega(x_t),
    by=any_rate,
)

claim(
    "figure-3-values",
    And(abs(best_f.subs(EXAMPLE) - 4.62) < 0.005, abs(best_t.subs(EXAMPLE) - 1.69) < 0.005),
    "In the example, the best prices round to 4.62 and 1.69 whatever $p$ is.",
    printed=4.62,
    assume=p < 1,
    added=p >= x_0.subs(EXAMPLE),
    alone=True,
    witness={p: "1/10"},
    grade="slip",
)
claim(
    "figure-3-independent",
    And(Eq(best_t.subs({p: p_2}), best_t), Eq(best_f.subs({p: p_2}), best_f)),
    "The best prices do not depend on the arrival probability.",
    assume=(p < p_2, p_2 < 1),
    added=p >= x_0,
    witness={p: "1/10", p_2: "1/5", **EXAMPLE},
    grade="error",
)
claim(
    "figure-3-falling",
    And(Eq(x_t, p), diff(K_t(p), p) < 0, diff(K_f(p), p) < 0),
    "Up to $x_0$ everyone joins, and the best prices $K_t(p)$ and $K_f(p)$ fall as $p$ rises.",
    assume=p <= x_0,
)
paper.uncheckable(
    "plotted-ranges",
    "The curves of Figures 1 to 3.",
    "The extracted text holds no images and no axis ranges. Figure 3 may begin above $x_0$.",
)

prices = {"$K_f^*$": best_f, "$K_t^*$": best_t}
paper.figure(
    "figure-1",
    "Best prices against $mu$, for $R = 20$, $C = 1$ and $p = 0.6$.",
    prices,
    over=(mu, 0.225, 0.99),
    at={R: 20, C: 1, p: 0.6},
    y="Price",
)
paper.figure(
    "figure-2",
    "Best prices against $R$. The caption is missing from the extracted text, so the other "
    "values are those of the other figures: $mu = 0.5$, $C = 1$ and $p = 0.6$.",
    prices,
    over=(R, 4.1, 50),
    at={mu: 0.5, C: 1, p: 0.6},
    y="Price",
)
paper.figure(
    "figure-3",
    "Best prices against $p$, for $mu = 0.5$, $C = 1$ and $R = 20$. Below $x_0$ everyone joins.",
    prices,
    over=(p, 0.01, 0.99),
    at=EXAMPLE,
    y="Price",
    marks={"$x_0$": x_0},
)
