"""How notation and layout are read."""

import pytest


@pytest.fixture
def read(linted):
    return lambda text, **options: [step.statement for step in linted(text, **options).steps]


@pytest.mark.parametrize(
    ("typed", "term"),
    [
        (r"{a \over b} {n \choose k}", "a/b*binomial(n, k)"),
        (r"e^{-\lambda t}", "exp(-lambda*t)"),
        (r"λ/(μ − λ)", "lambda/(mu - lambda)"),
        (r"p(1-p)", "p*(1 - p)"),
        (r"u(a+b) - u(a)", "u(a + b) - u(a)"),
        (r"f''(x) + x'", "f''(x) + x_prime"),
        (r"p_{n+1} + p_0 + \lambda_e", "p[n + 1] + p[0] + lambda_e"),
        (r"V^H - V^{\mathrm{low}} + V^2", "V__H - V__low + V^2"),
        (r"c_a^1 + c_a^2", "c_a__1 + c_a__2"),
        (r"\mathbb{E}[X^2] - \Pr(N \ge k)", "E(X^2) - P_ge(N, k)"),
        (r"\mathbb{1}_{x > 0} [x - 1]^+", "if(x > 0, 1, 0)*max(x - 1, 0)"),
        (r"\lambda \Delta t", "lambda*Delta_t"),
        (r"\sum_{n \ge 0} r^n", "sum(r^n, (n, 0, oo))"),
        (r"\int_0^1 \int_0^x t \,dt \,\mathrm{d}x", "integral(integral(t, (t, 0, x)), (x, 0, 1))"),
        (r"\max_{c} u(c)", "max_over(u(c), c)"),
        (r"\underbrace{a + b}_{\text{cost}} - |c|", "a + b - abs(c)"),
        (r"\begin{cases} x, & \text{if } x>0 \\ 0 & \text{else}. \end{cases}", "if(x > 0, x, 0)"),
    ],
)  # fmt: skip
def test_notation_is_read_as_it_is_meant(read, typed, term):
    assert read(rf"\[ y = {typed} \]") == [f"y = {term}"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"x_1 + \dots + x_n", "dots"),
        (r"\lambda/2\mu", "divisor"),
        (r"\log x y", "how far"),
        (r"\unknown{x}", r"\unknown"),
        (r"(a + b", "no partner"),
        (r"\begin{pmatrix} 1 & 0 \end{pmatrix}", "matrices"),
        (r"\mathbf{A}\mathbf{B}", "matrices"),
        (r"\mathbb{E}[X - m]^2", "inside or outside"),
        (r"a \pm b", "two signs"),
    ],
)
def test_what_cannot_be_read_is_unread_with_its_cause(linted, typed, cause):
    result = linted(rf"\[ y = {typed} \]")
    assert (result.read, [(s.status, cause in s.note) for s in result.steps]) == (
        0,
        [("unread", True)],
    )


def test_the_rest_of_the_manuscript_decides_between_function_and_product(read):
    assert read(r"\[ y = h(a+b) \] and $h(a)$")[0] == "y = h(a + b)"
    assert read(r"\[ y = h(a+b) \] and $2h$")[0] == "y = h*(a + b)"
    assert read(r"\[ y = h(a+b) \] and $2h$", function="h")[0] == "y = h(a + b)"
    assert read("% derive: function h\n" + r"\[ y = h(a+b) \] and $2h$")[0] == "y = h(a + b)"


@pytest.mark.parametrize(
    ("rows", "statements"),
    [
        (r"y &= a \\ &\quad + b \\ &= c", ["y = a + b", "a + b = c"]),
        (r"y &= a = \\ &= c", ["y = a", "a = c"]),
        (r"y &= a + \\ & + b", ["y = a + b"]),
        (r"y &= 2\left(a \right. \\ & \left. - b\right)", ["y = 2*(a - b)"]),
        (r"y &= a \\ -z &= b", ["y = a", "-z = b"]),
        (r"y &= a, & z &= b", ["y = a", "z = b"]),
        (r"y = a \qquad z = b \Rightarrow w = c", ["y = a", "z = b", "w = c"]),
        (r"y &= a && \text{by symmetry} \\ &= b", ["y = a", "a = b"]),
        (r"y &= a \\ \intertext{and so} &= b", ["y = a", "a = b"]),
        (r"y &= a \approx b = c", ["y = a", "b = c"]),
        (r"y &= a + o(h)", []),
        (r"y_n &= n, \quad n = 1, 2, \ldots", ["y[n] = n for n >= 1"]),
        (r"y &= x \quad (0 < x < 1)", ["y = x for 0 < x < 1"]),
    ],
)
def test_rows_are_joined_and_split_as_a_reader_does(read, rows, statements):
    assert read(rf"\begin{{align}} {rows} \end{{align}}") == statements
