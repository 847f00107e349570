import re

import pytest

from derive.convert.latex import to_latex
from derive.report.documents.pdf import typeset
from derive.report.handwritten import is_safe
from derive.report.latex.layout import Layout
from derive.report.latex.measure import width
from derive.report.latex.text import slug
from derive.syntax import parse

FORMULAS = [
    "lambda/(mu*(mu - lambda)) + sqrt(C*mu/R) >= K_t_star - 12*x^10",
    "sum(k*rho^k, (k, 0, n_e - 1))*(1 - rho)^2 = max(W_1, floor(R*mu/C_W))",
    "if(x < 1 and y > 2, 3*x*y + log(x), exp(-mu*t))",
    "diff(a*b/(a + b), a) > 0 -> abs(p - q) != 1/2",
]


def test_estimated_widths_are_within_a_tenth_of_what_tex_sets(tex, tmp_path):
    texts = [to_latex(parse(formula)) for formula in FORMULAS]
    boxes = "".join(rf"\sbox0{{$\displaystyle {t}$}}\typeout{{WIDTH \the\wd0}}" for t in texts)
    preamble = r"\documentclass{article}\usepackage{amsmath}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}x{boxes}\end{{document}}")
    widths = re.findall(r"WIDTH ([0-9.]+)pt", typeset(tmp_path / "a.tex")[1])
    assert list(map(width, texts)) == pytest.approx(list(map(float, widths)), rel=0.1)


def test_a_broken_formula_reads_back_as_the_same_formula():
    long = " - ".join(f"{k}*x^{k}*y" for k in range(2, 30))
    term = parse(f"z*({long}) - ({long}) < 1 + z")
    (lines,) = Layout(frozenset()).rows(term, 300)
    assert len(lines) > 3 and max(map(width, lines)) <= 300
    assert parse(" ".join(lines).replace("{}", "")) is parse(to_latex(term))


@pytest.mark.parametrize("text", [r"\cos\frac{\arccos z - 2\pi k}{3}", "I^-", r"x_1^2 \in [0, 1)"])
def test_plain_latex_may_stand_in_a_sentence(text):
    assert is_safe(text)


@pytest.mark.parametrize(
    "text", [r"\input{x}", "x^1^2", r"\frac{1}", "{x^2", "x^2}", "x^", "x^2 % y", "x^^41", "5 and "]
)
def test_latex_that_could_fail_or_act_stays_text(text):
    assert not is_safe(text)


def test_different_ids_have_different_labels():
    ids = ["a b", "a_b", "a-b", "a+20+b", "ab", "a:b"]
    assert len(set(map(slug, ids))) == len(ids)
