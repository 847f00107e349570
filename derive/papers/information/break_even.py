"""The waiting costs at which the two schemes earn the same, written with R*mu/C_W = (1 + z)^2."""

from derive import Term, simplify, sqrt
from derive.papers.information.model import define, paper, rho

paper.integer("k", "A value of $n_e$, or a number of steps", least=1)
paper.real("z", "Stands for $sqrt(R*mu/C_W) - 1$, so that access earns $C_W*z^2$ if only some join")
paper.positive("sigma", "Stands for $sqrt(t)$")


def coefficients(quadratic: Term) -> dict[str, Term]:
    """Those of `a*z^2 + b*z + c`."""
    low, middle, high = (quadratic(z=z) for z in (-1, 0, 1))
    found = {"a": (high + low) / 2 - middle, "b": (high - low) / 2, "c": middle}
    return {name: simplify(coefficient, rho) for name, coefficient in found.items()}


def falling_root(a: Term, b: Term, c: Term) -> Term:
    return 2 * c / (sqrt(b**2 - 4 * a * c) - b)


L = define(
    "L",
    "sigma*(1 + z^2 - (1 - rho)*((1 + z)^2 - k)) - 2*z",
    "Positive where information leads, if only some buy it",
    of=("z", "k", "sigma"),
)
L_all = define(
    "L_all", "rho^2*(2 - (1 + z)^2) - (1 + rho)*z^2", "The same if $n_e = 1$ and all buy", of="z"
)
SOME, ALL = coefficients(L), coefficients(L_all)
define("z_I", falling_root(**SOME), "Root at which $L$ turns negative", of=("k", "sigma"))
define("z_all", falling_root(**ALL), "Root at which $L_all$ does")
define("z_e", "sqrt((1 - rho)*(2 + rho)) - 1", "With $n_e = 1$, all buy up to this value of $z$")
define(
    "z_star",
    "if(k = 1 and z_all <= z_e, z_all, z_I(k, sqrt(rho^k)))",
    "Break-even value of $z$",
    of="k",
)
T = define(
    "T",
    "R*mu/(1 + z_star(k))^2",
    "Waiting cost above which information earns more, while $n_e = k$",
    of="k",
)
