"""Section 3: the cubics G and G~, from the KKT conditions, and where their roots lie."""

from derive import And, Eq, Iff, Implies, Term, acos, cos, diff, exp, hints, log, pi, sqrt
from derive.papers.surplus import model as m
from derive.papers.surplus.model import G, Gt, a, b, c, claim, lemma, lp, mu, phi, psi, x

m.paper.section("The two cubics")
claim(
    "eq-22",
    G,
    "The KKT conditions of P1 give the printed cubic $G$.",
    printed=2 * mu * x**3
    - (c * psi + mu * (a + 4 * phi)) * x**2
    + 2 * phi * (c * psi + mu * (a + phi)) * x
    - a * mu * phi**2
    + c * psi * lp * (mu + phi),
)


def _stationary(primary: Term, secondary: Term) -> Term:
    lagrangian = x * m.price(x, secondary) - c * lp / b * (primary - m.S_p)
    slope = -G / (b * mu * (phi - x) ** 2)
    return Eq(diff(lagrangian, m.beta), 0) & Eq(diff(lagrangian, x), slope)


claim(
    "eq-22-kkt",
    _stationary(*m.low) & _stationary(*m.high),
    "On both sides of $beta = 1$, the multiplier $c*lambda_p/b$ makes the Lagrangian of P1 "
    "stationary in $beta$, and it is then stationary in $lambda_s$ just where $G$ vanishes.",
    assume=[m.stable, m.beta > 0],
)
claim(
    "eq-23",
    Gt,
    "The KKT conditions of P2 give the printed cubic $G_tilde$.",
    printed="2*mu*lambda_s^3 - (a*mu + c*psi + 4*mu^2)*lambda_s^2"
    " + 2*mu*(a*mu + c*psi + mu^2)*lambda_s - mu*(a*mu^2 - c*psi*lambda_p)",
)
claim(
    "eq-23-kkt",
    Eq(diff(m.R_2, x), -Gt / (b * mu * (mu - x) ** 2)),
    "The revenue of P2 is stationary just where $G_tilde$ vanishes.",
    assume=m.stable,
)
claim(
    "a-l",
    m.a_l,
    "The printed $a_l$ is the demand at which $G(0) = 0$.",
    printed="lambda_p*(2*mu - lambda_p)/(mu*(mu - lambda_p)^2)*c*psi",
)
claim(
    "a~-l",
    m.at_l,
    "The printed $a_tilde_l$ is the demand at which $G_tilde(0) = 0$.",
    printed="lambda_p/mu^2*c*psi",
)
claim(
    "a~-u",
    m.at_u,
    "The printed $a_tilde_u$ is the demand at which $G_tilde(mu - lambda_p) = 0$.",
    printed="2*(mu - lambda_p) + c*psi/lambda_p*(1 + (mu^2 - lambda_p^2)/(mu*lambda_p))",
)
claim(
    "a-order",
    (m.at_l < m.a_l) & (m.at_l < m.at_u),
    "The threshold $a_tilde_l$ lies below the other two.",
)
claim(
    "a~-l-test",
    a <= m.at_l,
    "The second test in Step 2 of the algorithm says that $a <= a_tilde_l$.",
    printed=a / c <= lp / mu**2 * psi,
)
claim(
    "a-l-test",
    a <= m.a_l,
    "The test in Step 4 says that $a <= a_l$.",
    printed=a / c <= lp * (2 * mu - lp) / (mu * phi**2) * psi,
)
claim(
    "a~-u-test",
    a >= m.at_u,
    "The test in Step 3 says that $a >= a_tilde_u$.",
    printed=phi / (mu * lp) <= (a * lp - c * psi) / (2 * mu * lp**2 + c * psi * (mu + lp)),
)
for _id, _cubic, _pole, _root, _demand in (
    ("G-root", G, phi, m.l1, m.a_l),
    ("G-tilde-root", Gt, mu, m.l3, m.at_l),
):
    _solves = And(_root > 0, _root < _pole, Eq(_cubic(_root), 0))
    lemma(_id, _solves, f"This is what defines ${_root}$.", assume=a > _demand)
claim(
    "root-unique",
    Iff(G < 0, x < m.l1) & Iff(G > 0, x > m.l1),
    "Among stable rates, $G$ is negative below $lambda_s__1$ and positive above it.",
    assume=[m.stable, a > m.a_l],
)
lemma("no-root", G > 0, "Up to $a_l$, it is positive throughout.", assume=[*m.selling, a <= m.a_l])
claim(
    "root-unique-tilde",
    Iff(Gt < 0, x < m.l3) & Iff(Gt > 0, x > m.l3),
    "Among rates below $mu$, $G_tilde$ is negative below $lambda_s__3$ and positive above it.",
    assume=[x < mu, a > m.at_l],
)
claim(
    "root-range",
    Iff(m.l3 < phi, a < m.at_u),
    "The root $lambda_s__3$ is a stable rate just when $a < a_tilde_u$.",
    assume=a > m.at_l,
)
lemma(
    "cubic-gap",
    Gt / (mu - x) ** 2 < G / (phi - x) ** 2,
    "Divided by the square of the distance to its pole, $G$ is the larger cubic.",
    assume=m.stable,
)

t, kappa = m.paper.real("tau kappa_0", "A scaled root of a cubic", "The value of that cubic")
_angle = (2 * pi() + acos(kappa)) / 3
_cosine = cos(_angle)
_growth = exp(log(sqrt(kappa**2 - 1) - kappa) / 3)
_triple = Eq(4 * t**3 - 3 * t, kappa)
_circular = Implies(kappa >= -1, Eq(t, _cosine))
_hyperbolic = Implies(kappa < -1, Eq(t, -(_growth + 1 / _growth) / 2))
lemma("triple", _triple.subs({t: cos(t), kappa: cos(3 * t)}), "The cosine of a triple angle.")
lemma(
    "triple-angle",
    (_cosine <= -0.5) & _triple.subs({t: _cosine}),
    "This cosine solves the equation of the triple angle, and is at most $-1/2$.",
    assume=[kappa >= -1, kappa <= 1],
    by=hints.use("triple", tau=_angle),
)
lemma(
    "viete",
    _circular & _hyperbolic,
    "The solution below $-1/2$ is that cosine, or else minus a hyperbolic cosine.",
    assume=[_triple, t < -0.5],
    by=hints.cases((kappa >= -1, hints.use("triple-angle"))),
)


def _closed_form(name: str, mark: str, cubic: Term, root: Term, pole: Term, demand: Term) -> None:
    """The cubic turns at the `pole` of its revenue, and Viete's substitution needs no radical."""
    h = m.define(f"h{mark}", m.solved(Eq(diff(cubic, x, 2), 0), x), f"Inflection of ${name}$")
    radius = m.define(f"m{mark}", abs(pole - h), "Distance from there to a turning point")
    cosine = m.define(f"kappa{mark}", -cubic(h) / (4 * mu * radius**3), "Cosine of a triple angle")
    scaled = {t: (root - h) / (2 * radius), kappa: cosine}
    claim(
        f"{name.replace('_', '-')}-trigonometric",
        And(_triple, t < -0.5, _circular, _hyperbolic).subs(scaled),
        f"Write ${root} = {h} + 2*{radius}*tau$. Then $tau$ has a closed form in real numbers: "
        f"a cosine if ${cosine} >= -1$, and otherwise minus a hyperbolic cosine.",
        assume=[demand, radius > 0],
        by=[hints.lemma((_triple & (t < -0.5)).subs(scaled)), hints.use("viete", scaled)],
    )


_closed_form("G", "", G, m.l1, phi, a > m.a_l)
_closed_form("G_tilde", "_tilde", Gt, m.l3, mu, a > m.at_l)
