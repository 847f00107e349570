"""Section 4.1, and Theorem 4 of Section 4.2."""

from fractions import Fraction

from derive import And, Eq, Iff, Implies, Piecewise, hints
from derive.papers.inqueue.model import COMPLETION, X, i, j, k, lemma, nu, paper, proved, rho
from derive.papers.inqueue.unbounded import H, buying, light, one

paper.section("The sequential rule: Definition 3")
for numbers, case in (
    ("9", "a customer ahead of her is asked"),
    ("10", "she is asked"),
    ("11 end", "a customer behind her is asked, or the round ends"),
    ("12a", "a priority customer is in service"),
    ("12b", "an ordinary customer ahead of her is in service"),
    ("12c", "she is in service, and incurs nothing after it"),
):
    proved(
        f"eq-{numbers.split()[0]}",
        one.conditions(numbers),
        f"The costs of the 1-strategy meet this condition at every position: {case}.",
        by=hints.use("U-solves"),
    )

paper.section("The sequential rule in light traffic")
on_path = Implies((i <= X) & (i + j <= X + 1), Iff(light.buys(i, j, k), Eq(i, X) & Eq(j, 1)))
staying = Piecewise((k + i + j, i >= X), (k + i, i + j <= X), (k + 2 * i + j - X, True))
text = "In light traffic, she is overtaken by all, by none or by some of those behind her."
lemma("light-staying", Eq(light.options(i, j, k)[0], staying), text)
proved(
    "theorem-4",
    on_path & light.reply(i, j, k),
    "In light traffic, with $X = ceil(nu)$, buying exactly when $2*i + j > 2*X$ is the X-strategy "
    "on the path, and with costs that meet (9) to (12c) it is a best reply at every position.",
    assume=(X - 1 < nu, nu <= X),
    by=hints.use("light-staying"),
    convention="Light traffic is the limit $rho = 0$, in which customers ignore future arrivals, "
    f"as the authors explain. {COMPLETION}",
)
positions = (1, 2, 0), (2, 1, 0), (2, 0, 1)
first, second, third = (stay - buy for stay, buy in (light.options(*p) for p in positions))
proved(
    "example-1.5",
    And(first < 0, second > 0, third < 0),
    "At $nu = 3/2$ in light traffic, the second of three ordinary customers gains by buying, and "
    "the first and the third do not.",
    assume=(Eq(nu, Fraction(3, 2)), Eq(X, 2)),
)
paper.claim(
    "theorem-4-fixed-traffic",
    H(k + 1) <= buying,
    "Theorem 4 read at a small fixed $rho$, which the authors do not claim: for $nu > 1$ the head "
    "of $X + 1$ ordinary customers is content to stay, for every $k$.",
    assume=(nu > 1, rho <= Fraction(1, 10)),
    witness={rho: "1/10", nu: "3/2", k: 3},
    expect="refuted",
    grade="remark",
)
proved(
    "theorem-4-fixed-traffic-corrected",
    Iff(H(k + 1) <= buying, (k + 2) * rho <= (nu - 1) * (1 - rho)),
    "She is content exactly while $(k + 2)*rho <= (nu - 1)*(1 - rho)$.",
    assume=rho < 1,
    argued="Every $k$ is reached, so for $nu > 1$ Theorem 4 describes the limit, as Section 4.2 "
    "intends, and no positive traffic.",
)
