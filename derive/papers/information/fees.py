"""The best fee under each scheme, and the waiting costs at which the two earn the same."""

from derive import Derivation, Eq, Max, Min, Piecewise, Step, derived, sqrt
from derive.model.chains.birth_death import BirthDeath
from derive.model.games.joining import joining_equilibrium
from derive.model.optima.maximize import maximize
from derive.model.roots.search import maximiser
from derive.papers.information.algebra import (
    essential,
    expr,
    falling_root,
    linear_root,
    numerator,
    peak,
    route,
    squares,
    tidy,
)
from derive.papers.information.model import (
    C_I,
    C_W,
    R,
    V,
    eta,
    f,
    lam,
    mu,
    n_e,
    p,
    p_from_eta,
    p_star,
    paper,
    rho,
    worth,
)

# Access pricing.

C_Acc = paper.real("C_Acc", "Fee for access")
q = paper.probability("q", "Share of customers who pay for access")
unseen = BirthDeath(arrival=q * lam, service=mu, context=paper.context)
W = paper.define("W", unseen.mean_sojourn, "Mean time in the system when a share $q$ joins", of=q)
q_star = paper.define(
    "q_star",
    joining_equilibrium(R - C_Acc - C_W * W, over=q),
    "Share that pays for access in equilibrium",
    of=C_Acc,
)
R_A = paper.define("R_A", lam * q_star * C_Acc, "Revenue from access, equation (5)", of=C_Acc)
G_A = paper.define(
    "G_A", lam * q * (R - C_W * W), "Revenue from the highest fee at which a share $q$ joins", of=q
)
q_A = paper.define("q_A", maximize(G_A, over=(q, 0, 1)), "Best share to admit")
C_Acc_star = paper.define(
    "C_Acc_star", Max(0, R - C_W * W(q_A)), "Best access fee, taken as 0 if nothing can be sold"
)
R_A_star = paper.define("R_A_star", G_A(q_A), "Best revenue from access", of=C_W)

# Information pricing.

R_I = paper.define("R_I", lam * p_star * C_I, "Revenue from information, equation (4)", of=C_I)
_takings = expr(rho * mu) * p_from_eta * worth
G_I = paper.define(
    "G_I",
    tidy(expr(rho * mu * p) * worth),
    "Revenue $lambda*p*V(p)$ from the highest fee at which a share $p$ buys",
    of=p,
)
_slope = essential(_takings.diff(expr(eta)), eta)
Q = paper.define("Q", tidy(_slope), "A quadratic with the sign of the derivative of $G_I$", of=p)
slope_factor = tidy(expr(rho) * _takings.diff(expr(eta)) / _slope)
_turn = falling_root(
    _slope, eta, lambda radicand: paper.define("w", sqrt(radicand), "The radical in the best share")
)
w = paper.read("w")
p_hat = paper.define(
    "p_hat",
    derived(
        tidy(p_from_eta.subs(expr(eta), _turn)),
        Derivation((Step("Take the root at which $Q$ passes from positive to negative."),)),
    ),
    "Share at which $G_I$ is stationary",
)
p_I = paper.define(
    "p_I",
    derived(Min(1, p_hat), Derivation(route=route(paper, G_I, p, maximiser))),
    "Best share to sell the information to",
)
C_I_star = paper.define("C_I_star", V(p_I), "Best information fee")
R_I_star = paper.define("R_I_star", G_I(p_I), "Best revenue from information", of=C_W)

# Where the schemes break even, per unit of C_W and with R*mu/C_W = (1 + z)^2.

k = paper.integer("k", "A value of $n_e$, or a number of steps", least=1)
z = paper.real("z", "Stands for $sqrt(R*mu/C_W) - 1$")
sigma = paper.define("sigma", sqrt(rho**k), "An abbreviation")
_t, _y, _nu = expr(rho**n_e), expr(sigma), expr((1 + z) ** 2)
_radicand = expr(w.args[0].args[0])
_access = peak(
    expr(lam * q * (R / C_W - unseen.mean_sojourn)).subs(expr(R), _nu * expr(C_W / mu)), q
)
_information = peak(_takings.subs(expr(f), linear_root(_radicand - expr(w**2), f)) / expr(C_W), eta)
interior_revenue = tidy(expr(C_W) * _information)

_w = linear_root(squares(_information.subs(_t, _y**2)) - squares(_access), w)
_lead = essential(_w**2 - _radicand.subs({_t: _y**2, expr(f): _nu - expr(k)}), z)
lead = paper.define(
    "L",
    derived(
        tidy(_lead),
        Derivation(
            (
                Step(
                    "Let some customers pay and some not, under either scheme. The best revenues "
                    f"are then ${tidy(expr(C_W) * _access)}$ from access and ${interior_revenue}$ "
                    "from information. Put $n_e = k$, compare their square roots and remove $w$."
                ),
            )
        ),
    ),
    "A quadratic in $z$ that is positive where information leads",
    of=k,
)
z_I = paper.define(
    "z_I",
    tidy(falling_root(_lead, z)),
    "Break-even value of $z$ if some customers do not buy the information",
    of=k,
)
_all_buy = {expr(eta): 1, _t: expr(rho)}
_lead_1 = numerator((_takings / expr(C_W) - _access).subs(_all_buy).subs(expr(f), _nu - 1))
all_lead = paper.define("L_all", tidy(_lead_1), "The same quadratic if $n_e = 1$ and all buy")
z_all = paper.define(
    "z_all", tidy(falling_root(_lead_1, z)), "Break-even value of $z$ if $n_e = 1$ and all buy it"
)
edge = tidy(1 + linear_root(_slope.subs(_all_buy), f))
all_buy = (1 + z_all) ** 2 <= edge
break_even = paper.define(
    "z_star", Piecewise((z_all, Eq(k, 1) & all_buy), (z_I, True)), "Break-even value of $z$", of=k
)
T = paper.define(
    "T",
    R * mu / (1 + break_even) ** 2,
    "Waiting cost above which information earns more, while $n_e = k$",
    of=k,
)
