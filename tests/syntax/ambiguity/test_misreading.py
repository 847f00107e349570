"""What authors write is read as they mean it, refused, or read with a note. Never in silence."""

import pytest

from derive.core.errors import ParseError
from derive.core.term import Label, Term, symbol
from derive.syntax import Reader, parse


def read(*texts, scope=None):
    reader = Reader(scope, texts)
    return [str(reader.term(text)) for text in texts][0], " ".join(reader.notes)


REFUSED = {
    # Functions.
    "$u(W+x) + u(W-x) = u(W+y) + u(W-y)$": r"two different brackets.*`u \\cdot \(W\+x\)`.*`y_1`",
    "φ(a + b) ≥ φ(a − b)": r"two different brackets.*`φ\*\(a \+ b\)`",
    r"V_1\left[a+b\right] > V_1\bigl(a-b\bigr)": "two different brackets",
    r"u{\left(a+b \right)} > u{\left(a-b \right)}": "two different brackets",
    r"$V^H(a+b) > V^H(a-b)$": "two different brackets",
    r"$u(u(a+b)+c) > 0$": "two different brackets",
    r"\frac{F(a+b)}{1-F(a-b)} > 0": "two different brackets",
    r"$F^{-1}(a+b) > F$": "inverse",
    "Φ⁻¹(1 − α) > 0": "inverse",
    r"$F^{-1}(\frac{1}{2}) > 0$": "inverse",
    r"$u'(a+b) > u'$": "written like",
    r"u^{\prime\prime}(a+b) < 0": "written like",
    "u′(a + b) > 0": "written like",
    r"\Gamma(n+1) = n \Gamma": "written like",
    r"\mathrm{Var}(X+X) = 2\,\mathrm{Var}\,X": "written like",
    r"\text{cost}(a+b) > 0": "written like",
    r"\mathbb{E}_x[X+Y] > 0": "written like",
    r"E\{X+Y\} > E": "written like",
    r"$o(h+k) - o(h+k) = 0$": "usual name",
    r"\mathcal{O}(n+1) > 0": "usual name",
    r"$f_1(x+1) > 0$": "usual name",
    r"$f^2(x+1) > 0$": "usual name",
    r"\Delta(x+y) > 0": "usual name",
    r"$Var(X+Y) > 0$": "word or a product",
    r"$Pr(A+B) > 0$": "word or a product",
    "$lnx > 0$": "word or a product",
    "erf(x) < 2": "not a known function: write a symbol",
    "$x > a as y > 0$": "word or a product",
    # Operators and differentials.
    r"\mathbb{E} X^2 \ge 0": "operator",
    r"\operatorname{supp} x > 0": "operator",
    r"\mathrm{Var}\,X \ge 0": "operator",
    r"\mathbf{E} X \ge 0": "operator",
    r"\Delta^2 x > 0": "operator",
    r"\Delta \ln x > 0": "operator",
    r"\Sigma_i x_i > 0": "sum or a product",
    r"x \, dx > 0": "differential",
    r"$dy = 2x dx$": "differential",
    r"x \mathrm{d}x > 0": "differential",
    r"x {\rm d} x > 0": "differential",
    r"\frac{\mathrm{d}}{\mathrm{dx}} x^2 > 0": "in a derivative",
    r"\frac{d \ln y}{d \ln x} = 1": "derivative in a symbol",
    r"\frac{d^n}{dx^n} x = 0": "fixed order",
    r"\frac{d}{dx} x^2 \cdot \frac{d}{dx} x^3 = 6x^3": "how far",
    # Spaces, breaks and prose.
    r"a \qquad b = ab": r"wide space.*`and`.*\\cdot",
    r"x = a \hspace{1cm} (b + 1)": "wide space",
    r"x = a \;\; b": "wide space",
    "$x = a ~~~ b$": "wide space",
    "x = α\u2003β": "wide space",
    r"\begin{align} x &= a & b \end{align}": "wide space",
    r"\begin{gather} x = a \\ b \end{gather}": "line break",
    r"\begin{multline} a + b = a - \\ - b \end{multline}": r"`a - b`.*`a - \(-b\)`",
    r"a - {} \\ &\quad {} - b = 0": "repeat the sign",
    r"x > 1 \text{ implies } x > 0": "not understood",
    r"x > 1 \mbox{ yields } x > 0": "not understood",
    r"x = n \text{ even}": "not understood",
    r"\max(1,000, x) > 0": "no comma",
    # Factorials and indices.
    "$3!=7$": r"factorial.*\\ne",
    r"\frac{n}{2}!=1": "factorial",
    r"\lim_{n\to\infty} (x_n + 1/n) = x_n": "does not vary",
    r"\lim_{t\to\infty} x^{(t)} = 0": "does not vary",
    "limit(x_n, n, oo) = 0": "does not vary",
    r"\sum_{j=1}^{3} a_{ijk} = 3a_{ijk}": "does not vary",
    r"\sum_{i=1}^{3} i + x_i > 0": "outside",
    # Not in the language.
    r"\cosh x < 2": "write it with",
}


@pytest.mark.parametrize(("text", "cause"), REFUSED.items())
def test_what_is_likely_meant_otherwise_is_refused(text, cause):
    with pytest.raises(ParseError, match=cause):
        parse(text)


NOTED = {
    "$u(a+b)$": ("u*(a + b)", "function's value"),
    r"\lambda(1-p)": ("lambda*(1 - p)", "function's value"),
    "$F^n(x+1)$": ("F^n*(x + 1)", "function's value"),
    "$E(X+Y) - E X - E Y$": ("E*(X + Y) - E*X - E*Y", "operator"),
    r"\mathrm{tax}\, x": ("tax*x", "operator"),
    r"\Sigma x": ("Sigma*x", "operator"),
    "$cx + dy$": ("c*x + d*y", "differential"),
    "dy/dx": ("dy/dx", "differential"),
    "$(F^{-1})(x+1)$": ("F^(-1)*(x + 1)", "not as a function"),
    "$(f+g)(x+1)$": ("(f + g)*(x + 1)", "not as a function"),
    "$y' - y$": ("y_prime - y", "derivative of `y`"),
    "lnx": ("lnx", "`ln(x)`"),
    r"b \qquad -c": ("b - c", "wide space"),
    "$c^e$": ("c^e", "label"),
    "$V^H - V^L$": ("V^H - V^L", "label"),
    "$p^0$": ("p^0", "label"),
    "$A^T$": ("A^T", "transpose"),
    r"A^{\mathsf{T}}": ("A__T", "transpose"),
    "$C_n^k$": ("C_n^k", "binomial"),
    "$MR - MC$": ("M*R - M*C", r"\mathrm{MC}"),
    "x^2 + y^2 - xy": ("x^2 + y^2 - xy", "`x*y`"),
    "$f * g$": ("f*g", "convolution"),
    r"a \ast b": ("a*b", "convolution"),
    "2·5": ("2*5", "decimal"),
    r"\{x\}": ("x", "fractional part"),
    r"\left\{ x + \frac{1}{2} \right\}": ("x + 1/2", "fractional part"),
    "$x - [x]$": ("x - x", "integer part"),
    r"\mathbf{A} \boldsymbol{x}": ("A_bf*x_bf", "vector"),
    r"\dot{x}": ("x_dot", "derivative"),
    "$x_{+}$": ("x_plus", "positive part"),
    r"\ln e": ("log(e)", "Euler"),
    "2π": ("2*pi", "3.14159"),
    "i^2": ("i^2", "imaginary"),
    "x < inf": ("x < inf", "oo"),
    r"\mathsf{P} - P": ("P - P", "same symbol"),
    "$n x_n$": ("n*x_n", "does not vary"),
    r"\frac{d}{dt} x_t^2": ("diff(x_t^2, t)", "does not vary"),
    r"\frac{d}{dt} x^2": ("diff(x^2, t)", "constant in `t`"),
    r"\frac{d}{dx} \frac{1}{x} \cdot x": ("diff(1/x*x, x)", "all of"),
    "3!=7": ("3 != 7", "factorial"),
    "$n != 7$": ("n != 7", "factorial"),
    "$1--2$": ("1 - (-2)", "two minus"),
    "\\frac{1}{2} +\nu": ("1/2 + u", r"`\nu`"),
}


@pytest.mark.parametrize("text", NOTED)
def test_a_reading_with_a_common_rival_is_kept_and_noted(text):
    term, notes = read(text)
    assert term == NOTED[text][0]
    assert NOTED[text][1] in notes


PLAINLY = {
    "p(1 - p)": "p*(1 - p)",
    r"\rho^{-1}(1-\rho)": "rho^(-1)*(1 - rho)",
    "$p'(1-p')$": "p_prime*(1 - p_prime)",
    r"\lambda(1-p) + \lambda(1+p) - 2\lambda": "lambda*(1 - p) + lambda*(1 + p) - 2*lambda",
    "$a(b+c) - ab - ac$": "a*(b + c) - a*b - a*c",
    r"(1-\rho)\rho^n(1+\rho)": "(1 - rho)*rho^n*(1 + rho)",
    r"x^n(1+x)": "x^n*(1 + x)",
    "x^sqrt(y)": "x^sqrt(y)",
    "$ad - bc$": "a*d - b*c",
    r"\frac{dx}{dx + d}": "d*x/(d*x + d)",
    r"\frac{\mathrm d}{\mathrm dx} x^2": "diff(x^2, x)",
    r"2\,a\;b": "2*a*b",
    r"0 < 2\,\mathrm{cost} < 1": "0 < 2*cost < 1",
    r"a \times \\ \times b = \\ = c": "a*b = c",
    r"a + \\ + b": "a + b",
    r"a \\ &\quad - b": "a - b",
    r"2[1 + x] - \max\{x, 1\}": "2*(1 + x) - max(x, 1)",
    r"R \cdot C - R C": "R*C - R*C",
    r"\sum_{m=0}^{2} m \lambda_{\mu}": "sum(m*lambda_mu, (m, 0, 2))",
    r"a \\ && + b": "a + b",
    "$ax + by - a by$": "a*x + b*y - a*b*y",
    "x!=0": "x != 0",
    r"\mathrm{e}^{x}": "exp(x)",
}


@pytest.mark.parametrize(("text", "meant"), PLAINLY.items())
def test_ordinary_notation_is_read_with_no_note(text, meant):
    assert read(text) == (meant, "")


def test_texts_that_belong_together_decide_between_function_and_factor():
    claim = r"\lambda(1-p) < \lambda(1+p)"
    assert read(claim, "lambda > 0")[0] == "lambda*(1 - p) < lambda*(1 + p)"
    assert read(r"\lambda(1-p) < 1", "lambda > 0")[1] == ""
    assert Reader(together=[claim, symbol("lambda") > 0]).formula(claim) is parse(
        read(claim, "lambda > 0")[0]
    )
    with pytest.raises(ParseError, match="two different brackets"):
        read("$u(a+b) > 0$", "$u(a-b) > 0$")


@pytest.mark.parametrize(
    "text", ["a +\ne - 1", "$a =\ne$", "a\r\ne + λ", "\ne > 0", "a \\le\ne + 1"]
)
def test_a_real_line_break_before_e_is_read(text):
    assert "e" in parse(text).free


@pytest.mark.parametrize(
    "text", ["x \ne 0", "$x^* \ne -1$", "\\lambda \ne \\mu", "x \nleq y", "$2 \tan x$", "1 +\nu"]
)
def test_a_command_that_lost_its_first_letter_is_refused(text):
    with pytest.raises(ParseError, match="raw string"):
        parse(text)


rho = symbol("rho")
SCOPE = {
    "rho": rho,
    "L": Term("name", (rho / (1 - rho), rho), Label("L", ("rho",), 1)),
    "W": Term("name", (1 / (1 - rho),), Label("W")),
}


@pytest.mark.parametrize(
    "text", [r"L(1-\rho)", "L (1 - rho)", "L(1 − ρ)", r"L\,\left(1-\rho\right)^2", "L(1/rho)"]
)
def test_a_call_that_could_be_a_product_is_noted(text):
    assert "in the place of `rho`; for a product write `L" in read(text, scope=SCOPE)[1]


@pytest.mark.parametrize(
    "text", ["L(0)", "L(1/2)", "L(rho)", "L(rho=1 - rho)", "L*(1 - rho)", "L(rho + 1) - L(rho)"]
)
def test_a_call_that_could_be_nothing_else_is_not_noted(text):
    assert read(text, scope=SCOPE)[1] == ""


def test_a_definition_without_arguments_is_noted_as_a_factor():
    term, notes = read(r"W(1-\rho)", scope=SCOPE)
    assert (term, "read as a product" in notes) == ("W*(1 - rho)", True)
