"""Section 4: what the paper reads off its figures, proved for all parameters."""

from derive import hints
from derive.papers.geo.claims.pricing import claim, lemma, paper

paper.positive("mu_2 R_2 p_2", "A larger $mu$", "A larger $R$", "A larger $p$")
paper.positive("v w", "A mean sojourn", "Another")
EXAMPLE = {"mu": 0.5, "R": 20, "C": 1}
AT_EXAMPLE = "(mu=0.5, R=20, C=1)"

paper.section("Numerical analysis")
claim(
    "flat-is-higher", "K_f_star > K_t_star", "The best flat price exceeds the best price per slot."
)

paper.define("H", "(v - 1)^2*(R/v^2 + C*mu)/(1 - mu)", "What congestion takes off $D$", of="v")
lemma(
    "congestion",
    "omega > 1 and D = R - C - H(omega)",
    "The marginal profit depends on the joining rate only through the sojourn.",
    assume="x < mu < 1",
    alone=True,
)
lemma(
    "congestion-rises",
    "H(v) < H(w, mu=mu_2)",
    "The loss rises with the sojourn and with the service probability.",
    assume="1 < v <= w and mu < mu_2 < 1",
)
lemma(
    "sojourn-falls",
    "omega(y, mu=mu_2) < omega(x)",
    "With faster service the best sojourn is shorter, whether or not more customers join.",
    assume=("x < mu < mu_2 < 1 and y < mu_2", "y <= x or (D(x) = 0 and D(y, mu=mu_2) >= 0)"),
    by=hints.cases("y <= x"),
)
lemma(
    "sojourn-prices",
    "omega(y, mu=mu_2) < omega(x) -> K_t(y, mu=mu_2) > K_t(x) and K_f(y, mu=mu_2) > K_f(x)",
    "Both prices are higher at a shorter sojourn.",
    assume="x < mu and y < mu_2 < 1",
)
claim(
    "figure-1",
    "K_t_star(mu=mu_2) > K_t_star and K_f_star(mu=mu_2) > K_f_star",
    "Both best prices rise with the service probability.",
    assume="mu < mu_2 < 1",
    by=[hints.lemma("R*mu_2 > C/mu_2"), hints.use("kkt"), hints.use("kkt", mu="mu_2")],
)

paper.define(
    "K_0",
    "C*((mu - x)^2 + mu*(1 - mu))/((1 - x)^2 - (1 - mu)) - C",
    "Price per slot at which the rate $x$ is stationary, whatever $R$ is",
    of="x",
)
lemma(
    "stationary-price",
    "(D >= 0 -> (1 - x)^2 > 1 - mu and K_t >= K_0 > 0) and (D = 0 -> K_t = K_0)",
    "Where the profit still rises, the price is at least $K_0$.",
    assume="0 < x < mu",
)
lemma(
    "stationary-price-rises",
    "K_0(x) < K_0(y) and omega(x) < omega(y)",
    "That price and the sojourn rise with the joining rate.",
    assume="x < y < mu and (1 - y)^2 > 1 - mu",
)
lemma(
    "flat-price",
    "K_f = omega*K_t",
    "The flat price is the price per slot times the sojourn.",
    assume="x < mu",
)
lemma(
    "reward-prices",
    "K_t(y, R=R_2) > K_t(x) and K_f(y, R=R_2) > K_f(x)",
    "A larger reward raises both prices, whether or not more customers join.",
    assume=("R < R_2 and 0 < x < mu and y < mu", "y <= x or (D(x) = 0 and D(y, R=R_2) >= 0)"),
    by=hints.cases(
        ("y > x", hints.lemma("K_t(y, R=R_2) > K_t(x) > 0 and omega(y) > omega(x) > 0"))
    ),
)
claim(
    "figure-2",
    "K_t_star(R=R_2) > K_t_star and K_f_star(R=R_2) > K_f_star",
    "Both best prices rise with the reward.",
    assume="R < R_2",
    by=[hints.use("kkt"), hints.use("kkt", R="R_2")],
)
claim(
    "figure-2-utilities",
    "diff(U_t, R) > 0 and diff(U_f, R) > 0",
    "Both utilities rise with the reward.",
    assume="x < mu",
    convention="The price and the joining probability are held fixed.",
)
claim(
    "no-surplus",
    "U_t(x_t_star, K_t_star) = 0 and U_f(x_f_star, K_f_star) = 0",
    "At the best prices both utilities are 0.",
)
claim(
    "kf-kt",
    "K_f_star",
    "The best flat price is the best price per slot times the mean sojourn.",
    printed="K_t_star * omega(x_t_star)",
)

claim(
    "figure-3-values",
    f"abs(K_f_star{AT_EXAMPLE} - 4.62) < 0.005 and abs(K_t_star{AT_EXAMPLE} - 1.69) < 0.005",
    "In the example, the best prices round to 4.62 and 1.69 whatever $p$ is.",
    printed=4.62,
    assume="p < 1",
    added=f"p >= x_0{AT_EXAMPLE}",
    alone=True,
    witness={"p": "1/10"},
    grade="slip",
)
claim(
    "figure-3-independent",
    "K_t_star(p=p_2) = K_t_star and K_f_star(p=p_2) = K_f_star",
    "The best prices do not depend on the arrival probability.",
    assume="p < p_2 < 1",
    added="p >= x_0",
    witness={"p": "1/10", "p_2": "1/5", **EXAMPLE},
    grade="error",
    by=hints.lemma("x_t_star(p=p_2) = x_f_star(p=p_2) = x_t_star = x_f_star = x_0"),
)
claim(
    "figure-3-falling",
    "x_t_star = p and diff(K_t(p), p) < 0 and diff(K_f(p), p) < 0",
    "Up to $x_0$ everyone joins, and the best prices $K_t(p)$ and $K_f(p)$ fall as $p$ rises.",
    assume="p <= x_0",
)
paper.uncheckable(
    "plotted-ranges",
    "The curves of Figures 1 to 3.",
    "The extracted text holds no images and no axis ranges. Figure 3 may begin above $x_0$.",
)

prices = {"$K_f_star$": "K_f_star", "$K_t_star$": "K_t_star"}
paper.figure(
    "figure-1",
    "Best prices against $mu$, for $R = 20$, $C = 1$ and $p = 0.6$.",
    prices,
    over=("mu", 0.225, 0.99),
    at={"R": 20, "C": 1, "p": 0.6},
    y="Price",
)
paper.figure(
    "figure-2",
    "Best prices against $R$. The caption is missing from the extracted text, so the other "
    "values are those of the other figures: $mu = 0.5$, $C = 1$ and $p = 0.6$.",
    prices,
    over=("R", 4.1, 50),
    at={"mu": 0.5, "C": 1, "p": 0.6},
    y="Price",
)
paper.figure(
    "figure-3",
    "Best prices against $p$, for $mu = 0.5$, $C = 1$ and $R = 20$. Below $x_0$ everyone joins.",
    prices,
    over=("p", 0.01, 0.99),
    at=EXAMPLE,
    y="Price",
    marks={"$x_0$": "x_0"},
)
