"""Section 3: the cubics G and G~, from the KKT conditions, and where their roots lie."""

from derive import And, Eq, Implies, Term, diff, hints
from derive.model.roots.cubic import Cubic
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    G,
    Gt,
    S_p,
    a,
    a_l,
    at_l,
    at_u,
    b,
    beta,
    c,
    l1,
    l3,
    lp,
    mu,
    paper,
    phi,
    psi,
    stable,
    x,
    y,
)
from derive.papers.surplus.steps import (
    RANGE_1,
    RANGE_3,
    RANGE_4,
    ROOT_1,
    ROOT_3,
    ROOT_4,
    STABLE_3,
    chord,
    factoring,
    hence,
    only,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use

paper.section("The two cubics")
claim(
    "eq-22",
    G,
    "The KKT conditions of P1 give the printed cubic $G$.",
    printed=2 * mu * x**3
    - (c * psi + mu * (a + 4 * phi)) * x**2
    + 2 * phi * (c * psi + mu * (a + phi)) * x
    - a * mu * phi**2
    + c * psi * lp * (mu + phi),
    expect="proved",
)


def _stationary(waits: tuple[Term, Term]) -> Term:
    lagrangian = x * m.price(x, waits[1]) - c * lp / b * (waits[0] - S_p)
    slope = -G / (b * mu * (phi - x) ** 2)
    return Eq(diff(lagrangian, beta), 0) & Eq(diff(lagrangian, x), slope)


claim(
    "eq-22-kkt",
    _stationary(m.low) & _stationary(m.high),
    "On both sides of $beta = 1$, the multiplier $c*lambda_p/b$ makes the Lagrangian of P1 "
    "stationary in $beta$, and it is then stationary in $lambda_s$ just where $G$ vanishes.",
    assume=[stable, beta > 0],
    expect="proved",
)
claim(
    "eq-23",
    Gt,
    "The KKT conditions of P2 give the printed cubic $G_tilde$.",
    printed="2*mu*lambda_s^3 - (a*mu + c*psi + 4*mu^2)*lambda_s^2"
    " + 2*mu*(a*mu + c*psi + mu^2)*lambda_s - mu*(a*mu^2 - c*psi*lambda_p)",
    expect="proved",
)
claim(
    "eq-23-kkt",
    Eq(diff(m.R_2, x), -Gt / (b * mu * (mu - x) ** 2)),
    "The revenue of P2 is stationary just where $G_tilde$ vanishes.",
    assume=stable,
    expect="proved",
)
for _id, _threshold, _vanishing, _printed in (
    ("a-l", a_l, "G(0)", "lambda_p*(2*mu - lambda_p)/(mu*(mu - lambda_p)^2)*c*psi"),
    ("a~-l", at_l, "G_tilde(0)", "lambda_p/mu^2*c*psi"),
    (
        "a~-u",
        at_u,
        "G_tilde(mu - lambda_p)",
        "2*(mu - lambda_p) + c*psi/lambda_p*(1 + (mu^2 - lambda_p^2)/(mu*lambda_p))",
    ),
):
    _text = f"The printed ${_threshold}$ is the demand at which ${_vanishing} = 0$."
    claim(_id, _threshold, _text, printed=_printed, expect="proved")
claim(
    "a-order",
    (at_l < a_l) & (at_l < at_u),
    "The threshold $a_tilde_l$ lies below the other two.",
    expect="proved",
)
claim(
    "a~-l-test",
    a <= at_l,
    "The second test in Step 2 of the algorithm says that $a <= a_tilde_l$.",
    printed=a / c <= lp / mu**2 * psi,
    expect="proved",
)
claim(
    "a-l-test",
    a <= a_l,
    "The test in Step 4 says that $a <= a_l$.",
    printed=a / c <= lp * (2 * mu - lp) / (mu * phi**2) * psi,
    expect="proved",
)
claim(
    "a~-u-test",
    a >= at_u,
    "The test in Step 3 says that $a >= a_tilde_u$.",
    printed=phi / (mu * lp) <= (a * lp - c * psi) / (2 * mu * lp**2 + c * psi * (mu + lp)),
    expect="proved",
)
lemma(
    "root-1",
    And(*RANGE_1, ROOT_1, a > at_l),
    "The rate $lambda_s__1$ is positive and stable, and $G$ vanishes there.",
    assume=a > a_l,
    by=[use("a-order"), hence(a > at_l, at_l < a_l, a > a_l)],
    expect="proved",
)
lemma(
    "root-3",
    And(*RANGE_3, ROOT_3),
    "The rate $lambda_s__3$ is positive and below $mu$, and $G_tilde$ vanishes there.",
    assume=a > at_l,
    expect="proved",
)
lemma(
    "root-4",
    And(*RANGE_4, ROOT_4),
    "The rate $lambda_s__4$ is positive and stable, and (18) binds there.",
    assume=m.S_hat < S_p,
    expect="proved",
)


def _through(cubic: Term, root: Term, weight: Term, pole: Term, *facts: Term) -> list[hints.Hint]:
    p, q = pole - x, pole - root
    return factoring(cubic, mu * p**2 * (x - root) * chord(weight, p, q), *facts)


claim(
    "root-unique",
    Implies(x < l1, G < 0) & Implies(x > l1, G > 0),
    "Among stable rates, $G$ is negative below $lambda_s__1$ and positive above it.",
    assume=[stable, a > a_l],
    by=[use("root-1"), *_through(G, l1, mu, phi, stable, *RANGE_1, ROOT_1)],
    expect="proved",
)
claim(
    "root-unique-tilde",
    Implies(x < l3, Gt < 0) & Implies(x > l3, Gt > 0),
    "Among rates below $mu$, $G_tilde$ is negative below $lambda_s__3$ and positive above it.",
    assume=[x < mu, a > at_l],
    by=[use("root-3"), *_through(Gt, l3, mu + lp, mu, x < mu, *RANGE_3, ROOT_3)],
    expect="proved",
)
claim(
    "root-range",
    STABLE_3,
    "The root $lambda_s__3$ is a stable rate just when $a < a_tilde_u$.",
    assume=a > at_l,
    by=[
        use("root-3"),
        *factoring(at_u - a, (phi - l3) * chord(mu + lp, lp, mu - l3), *RANGE_3, ROOT_3),
    ],
    expect="proved",
)
lemma(
    "cubic-gap",
    Gt(y) < 0,
    "Where $G$ is not positive, $G_tilde$ is negative.",
    assume=[y > 0, y < phi, G(y) <= 0],
    expect="proved",
)


def _closed_form(
    name: str, tilde: str, cubic: Cubic, root: Term, demand: Term, *facts: Term
) -> None:
    shift = m.define(f"h{tilde}", cubic.shift, f"Point of inflection of ${name}$")
    radius = m.define(f"m{tilde}", cubic.radius, "Distance from there to a turning point")
    cosine = m.define(f"kappa{tilde}", cubic.cosine(shift, radius), "Cosine of the triple angle")
    by = [use(f"root-{3 if tilde else 1}"), *only(*facts, radius > 0)]
    t, kappa = (root - shift) / (2 * radius), r"\tilde{\kappa}" if tilde else r"\kappa"
    claim(
        f"{name.replace('_', '-')}-trigonometric",
        Eq(4 * t**3 - 3 * t, cosine) & (root < shift - radius),
        f"Write ${root} = {shift} + 2*{radius}*t$. Then $t$ is the solution below $-1/2$ of "
        f"$4*t^3 - 3*t = {cosine}$. If ${cosine} >= -1$, the cubic has three real roots and "
        rf"$t = \cos\frac{{2\pi + \arccos {kappa}}}{{3}}$; otherwise it has one, and "
        rf"$t = -\cosh\frac{{\cosh^{{-1}}(-{kappa})}}{{3}}$.",
        assume=[demand, radius > 0],
        by=by,
        expect="proved",
    )


_closed_form("G", "", m.cubic, l1, a > a_l, *RANGE_1, ROOT_1)
_closed_form("G_tilde", "_tilde", m.cubic_t, l3, a > at_l, *RANGE_3, ROOT_3)
