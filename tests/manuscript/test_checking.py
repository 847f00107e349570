"""What follows, what fails, and what must raise no alarm."""

from fractions import Fraction

import pytest

# A text, and a slip in its last step: the right and the wrong spelling.
DERIVATIONS = [
    (r"\[ y = \frac{1}{a} + \frac{1}{b} = \frac{@}{ab} \]", "a+b", "a-b"),
    (r"\[ \sum_{k=0}^{n} k = \frac{n(@)}{2} \]", "n+1", "n-1"),
    (r"For $0 < r < 1$, \[ \sum_{k=1}^\infty r^k = \frac{@}{1-r} \]", "r", "r^2"),
    (r"With $s > 0$, \[ \int_0^\infty t e^{-st} dt = \frac{1}{@} \]", "s^2", "s"),
    (r"Let $g(x) = x \ln x$. Then \[ g'(x) = @ \]", r"1 + \ln x", r"1 - \ln x"),
    (r"Let $g(x) = e^{kx^2}$. Then \[ g'(x) = @ e^{kx^2} \]", "2kx", "k"),
    (r"\[ C(q, w) = w q^3 \] so \[ \frac{\partial C}{\partial q} = @ \]", "3wq^2", "3wq^3"),
    (r"\[ y = \frac{r}{1-r} = \frac{a}{@}, \] where $r = a/b$.", "b-a", "b+a"),
    (r"\[ a - b p = c p \] Solving, \[ p = \frac{a}{@} \]", "b+c", "b-c"),
    (r"\[ \pi(q) = aq - bq^2 \] Setting $\pi'(q) = 0$ gives \[ q^* = \frac{a}{@} \]", "2b", "b"),
    (r"\[ y = E[2X + Y] - E[X] = @ \]", "E[X] + E[Y]", "E[X] - E[Y]"),
    (r"Let $y = f(k) = k^3$. Then \[ f(k) - k f'(k) = @ \]", "-2k^3", "-7k^3"),
    (r"\[ CS = a^2 - ab \] \[ y = CS + ab = @ \]", "a^2", "a^3"),
    (r"\[ w_n = n^2 \] Then \[ w_{n+1} - w_n = @ \]", "2n+1", "2n-1"),
    (r"\[ y = \frac12 + \frac13 = @ \]", r"\frac56", r"\frac25"),
    (r"Let $a > 0$. \[ y = (a+1)^2 - 1 @ 0. \]", ">", "<"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "right", "wrong"), DERIVATIONS)
def test_a_true_step_follows_and_its_slip_is_the_one_failure(linted, text, right, wrong):
    clean, spoiled = (linted(text.replace("@", spelling)) for spelling in (right, wrong))
    assert (clean.steps[-1].status, clean.failures) == ("follows", ())
    assert spoiled.failures == spoiled.steps[-1:]


def test_a_failure_has_an_exact_witness_that_meets_the_text_and_a_repair(linted):
    text = "Let $b > a > 3$.\nPut $r = a/b$.\n" + r"\[ y = \frac{r}{1-r} = \frac{a}{b+a} \]"
    (step,) = linted(text).failures
    a, b, r = (Fraction(step.witness[name]) for name in "abr")
    assert b > a > 3 and r == a / b and r / (1 - r) != a / (b + a)
    assert (step.repair, [use.line for use in step.uses]) == ("b - a for b + a", [2])


def test_one_slip_gives_one_message(statuses):
    assert statuses(r"\[ y = (a+b)^2 = a^2+3ab+b^2 = a(a+2b)+b^2 \]") == "given fails follows"
    assert statuses(r"\[ y = (a+b)^2 = a^2+3ab+b^2 = a(a+3b)+b^2 \]") == "given fails follows"
    later = r"\[ y = a(1+b) = a - ab \] Hence \[ y - a = %s \]"
    assert statuses(later % "-ab").count("fails") == statuses(later % "ab").count("fails") == 1


@pytest.mark.parametrize(
    "text",
    [
        r"Balance requires \[ \lambda p_n = \mu p_{n+1}. \]",
        r"The two are equal when \[ a(1-x) = a(1+x). \]",
        r"\[ x^2 - 1 = (x-1)(x+2) \iff x = 1 \]",
        r"\[ W = \frac{1}{\mu-\lambda} \] With two servers it is \[ W = \frac{1}{2\mu-\lambda}. \]",
        r"If it rains, then \[ y = a + b. \] If it does not, then \[ y = a - b. \]",
        r"\[ g(x) = ax - x^2 \] At the top \[ g'(x) = a - 2x = 0. \]",
        r"With one server, $c=1$. \section{Later} \[ y = c \rho (1+\rho) = \rho + \rho^2 \]",
        r"\[ y = p x + q x = x \]",
        r"\[ y = \lambda w + 1 = \delta w + 1 \]",
        r"\[ ax^2 + bx + c = 0 \] Hence \[ x = \frac{-b - \sqrt{b^2-4ac}}{2a}. \]",
        r"It is wrong to write \[ y = (a+b)^2 = a^2 + ab + b^2. \]",
        r"Is it so that \[ y = (a+b)^2 = a^2 + ab + b^2? \]",
        r"\[ y = \frac{2}{3} = 0.67, \qquad z = \sqrt{200} = 14, \qquad t = \frac12 = 30 \]",
        r"\[ t = \frac{3}{2} = 18 \text{ months} \]",
        r"Here \[ y = \frac{3}{4} + 1. \] In the other case, hence, \[ y = \frac{3}{5} + 1. \]",
        r"\[ y = \mathbb{E}[XY] = \mathbb{E}[X]\,\mathbb{E}[Y] \]",
        r"\[ y = \sum_{n=0}^\infty n p_n = \sum_{n=2}^\infty n p_n \]",
        r"\[ \frac{d}{dt}(k x) = k \frac{dx}{dt} \]",
        r"The matrices $A$ and $B$ give \[ y = (A+B)(A-B) = A^2 - AB + BA - B^2. \]",
        r"\[ \sum_{k=0}^\infty 1_{k < m} = m \]",
        r"\[ y = 2a \note{or, say, z = (a+b)^2 = a^2 + ab + b^2} \]",
        r"\[ a_n = a_{n-1}/(n+1) \] When it is odd, we obtain \[ (n-1) a_n = a_{n-1}. \]",
        r"\[ m = kR + t \] Scaled, it is \[ k \mapsto m = kR/g + t. \]",
        r"With $2o$, \[ y = (1 + o(a h))(1 + h) = 1 + h + o(a h) \]",
        r"\[ y = d(x^2) = 2x \, dx \]",
        r"\begin{align} p &= 1 - q \\ q &= 1 + p \end{align}",
        r"\[ y = (a+ib)(a-ib) = a^2 + b^2 \]",
    ],
)
def test_an_innocent_step_raises_no_alarm(linted, text):
    assert linted(text).failures == ()


@pytest.mark.parametrize(
    "text",
    [
        r"\[ y = \sqrt{x^2} = x \]",
        r"\[ x^2 = 4 \] Hence \[ x = 2. \]",
        r"\[ y = \mathbb{E}[X^2] = \mathbb{E}[X]^2 \]",
        r"\[ y = \mathbb{E}[XY] = X\,\mathbb{E}[Y] \]",
        r"\[ \frac{dY}{dL} = 0 \]",
        r"\[ r = a/b \] \[ \frac{d}{da} (r + a) = 1 \]",
        r"Let $r = a + b$. Now let $r = a b$. Then \[ r - a = b. \]",
        r"Let $r = a + b$. Let $r$ be the rent. Then \[ r - a = b. \]",
        "For instance, $a = 2$.\n\n" + r"In general \[ y = a^2 = 2a. \]",
        r"\begin{example} Let $r = 2a$. \end{example} \[ y = r + a = 3a \]",
        r"\[ s_0 = 0 \] \section{Another} \[ y = s_0 + a = a \]",
        r"\[ w_n = n \quad\text{for } n \ge 2 \] \[ y = w_1 + 1 = 2 \]",
        r"\[ f(x) = 1 \quad\text{for } x \le 1 \] \[ y = \int_0^2 f(x) dx = 2 \]",
        r"\[ f(x) = x^2 \quad\text{for } x < 1 \] \[ f'(2) = 4 \]",
        r"\[ y = \sum_i 1 = 1 \]",
    ],
)
def test_a_step_that_the_text_does_not_give_does_not_follow(linted, text):
    assert linted(text).steps[-1].status != "follows"


def test_a_proviso_is_part_of_the_statement(linted):
    (step,) = linted(r"\[ \sum_{k=0}^\infty r^k = \frac{1}{1-r} \]").steps
    assert step.statement.endswith("provided that r > 0 and r < 1")


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("Let $x > 0$.", {}),
        ("Here $x$ is positive.", {}),
        ("Jobs come at rate $x$.", {}),
        (r"Take $x \in (0, 1]$.", {}),
        ("% derive: assume x > 0\n", {}),
        ("\\def\\pos{>0}% derive: assume $x \\pos$\n", {}),
        ("", {"assume": "x > 0"}),
    ],
)
def test_a_sign_comes_from_the_prose_a_comment_or_an_option(statuses, words, options):
    assert statuses(words + r" \[ y = \sqrt{x^2} = x \]", **options) == "given follows"


def test_an_example_is_checked_with_its_own_values(statuses):
    text = r"\[ y = a^2 + 1 \] For $a = 3$ this is \[ y = 10. \] Also \[ y - 1 = a^2. \]"
    assert statuses(text) == "given follows follows"


def test_a_cited_equation_is_used_however_far_back(linted):
    text = "\\[ a x = b + x \\label{far} \\]\n\\section{Later}\n"
    step = linted(text + r"By \eqref{far}, \[ x = \frac{b}{a-1}. \]").steps[-1]
    assert (step.status, [use.line for use in step.uses]) == ("follows", [1])


def test_words_may_make_two_servers_rates_equal(linted):
    step = r"Therefore \[ \frac{x}{\mu_1} + \frac{x}{\mu_2} = \frac{2x}{\mu_1}. \]"
    assert linted(f"There are two servers. {step}").failures
    assert not linted(f"The servers are identical. {step}").failures
    assert linted(r"The firms are symmetric, so \[ y = x p_1 - x p_2 = x(p_2 - p_1). \]").failures
