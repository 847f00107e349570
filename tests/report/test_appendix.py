import re
from fractions import Fraction

import pytest

from derive import InputError, Paper, Piecewise, Sum, diff, exp, sqrt
from derive.report.documents.appendix import render_appendix
from derive.report.documents.pdf import compile_pdf
from derive.report.documents.summary import render_summary, section_of
from derive.run.run import verify_papers

AWKWARD = r"100% a_b & \input{secret} #1 $5 ~^ λ≥μ 中 Łódź {"


def test_the_appendix_opens_with_citation_results_and_errors_before_slips(toll):
    tex = render_appendix(toll)
    order = ["A. Author", "Extracted text", "{Results}", "{Errors}", "{Slips", "{Notation}"]
    order += ["{Model}", "{Derivations}", "{Claims and proofs}", r"\addplot", "without a verdict"]
    places = [tex.index(part) for part in order]
    assert places == sorted(places)
    assert r"\mu - \lambda" in tex and r"-\lambda + \mu" not in tex


def test_a_second_verification_gives_the_same_text(toll, verify):
    assert render_appendix(verify(toll.paper)) == render_appendix(toll)


def test_the_appendix_compiles_cleanly(toll, clean_text):
    text = clean_text(render_appendix(toll))
    assert "Equation (2), corrected" in text and "By Lemma 1" in text and "= 2.8" in text
    assert "unrestricted" not in text


def test_wide_formulas_and_tables_fit_without_scaling(verify, clean_text):
    paper = Paper("wide")
    x, mu = paper.positive("lambda mu")
    n = paper.integer("n")
    weights = [x**k * mu ** (24 - k) for k in range(25)]
    L = paper.define("L", sum(k * w for k, w in enumerate(weights)) / sum(weights))
    long = sum(weights[:16])
    series = Sum(long / (long + n), (n, 0, 5))
    paper.define("Z", Piecewise((sqrt(long), long > 3), (exp(long) * long, x > 1), (series, True)))
    paper.define("Y", long * (long - 1) * 10**150)
    paper.claim("rises", diff(L, x) > 0)
    paper.table("numbers", "", [f"column {k}" for k in range(22)], [[k / 7 for k in range(22)]])
    paper.table("words", "", ["a", "b"], [["[many] long words " * 12, L.args[0]], ["*", None]])
    tex = render_appendix(verify(paper))
    assert r"L = \frac{A_{1}}{A_{2}}" in tex
    assert re.search(r"A_\{\d\}\(n\) = ", tex)
    assert "column 21" in clean_text(tex)


def test_a_long_table_repeats_its_head_only_above_rows(verify, clean_pages):
    paper = Paper("long")
    paper.table("rows", "", ["Heading"], [[f"row{k}"] for k in range(130)])
    pages = [page for page in clean_pages(render_appendix(verify(paper))) if "Heading" in page]
    assert len(pages) > 1 and all("row" in page for page in pages)
    assert "Table S1" in pages[0]


def test_users_text_stays_text(verify, clean_text):
    paper = Paper("a_b%&", AWKWARD, AWKWARD)
    x = paper.positive("x", AWKWARD)
    paper.section(AWKWARD)
    paper.claim(AWKWARD, x > 0, r"$\input{secret}$ $x^^2$ $\frac{1}$ " + "w" * 120)
    paper.claim("a b", x < 0, AWKWARD)
    paper.claim("a_b", "x +", AWKWARD)
    paper.table(AWKWARD, AWKWARD, [AWKWARD], [[AWKWARD]])
    paper.figure("f", AWKWARD, {"a, b]": x, "%": 2 * x}, (x, 0, 1), marks={"#": Fraction(1, 2)})
    text = clean_text(render_appendix(verify(paper)))
    assert "100% a" in text and r"& \input{secret} #1 $5" in text and "[U+4E2D]" in text


def test_a_paper_with_nothing_in_it_compiles(verify, clean_text):
    assert "no claims" in clean_text(render_appendix(verify(Paper("empty"))))


def test_two_fragments_share_a_host_with_the_stated_preamble(toll, twin, clean_text, tmp_path):
    for outcome in (toll, twin):
        fragment = render_appendix(outcome, fragment=True)
        (tmp_path / f"{outcome.paper.id}.tex").write_text(fragment)
        labels = re.findall(r"\\label\{(.*?)\}", fragment)
        assert labels and all(label.startswith(f"derive:{outcome.paper.id}") for label in labels)
    preamble = "\n".join(re.findall(r"^% +(\\usepackage.*)", fragment, re.M))
    body = r"\section{Mine}\label{lemma-1}\appendix\input{toll}\input{twin}See \ref{derive:twin}."
    text = clean_text(
        rf"\documentclass[11pt]{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    )
    assert text.count("Tolls in a queue") == 2 and "See B." in text


def test_a_template_overrides_one_part_and_may_extend_the_bundled_one(toll, tmp_path):
    (tmp_path / "claim.tex.j2").write_text("MINE << claim.id >> << claim.verdict >>\n")
    (tmp_path / "document.tex.j2").write_text(
        '<% extends "derive/document.tex.j2" %><% block title %>HEAD<% endblock %>'
    )
    tex = render_appendix(toll, template_dir=tmp_path)
    assert "MINE eq-2 refuted" in tex and "HEAD" in tex and "{Findings}" in tex


@pytest.mark.parametrize("mistake", ["<< claim.nothing >>", "<% if %>", "<< 1 / 0 >>"])
def test_a_mistake_in_a_template_is_reported_by_file_and_line(toll, tmp_path, mistake):
    (tmp_path / "claim.tex.j2").write_text(f"fine\n{mistake}\n")
    with pytest.raises(InputError, match="claim.tex.j2, line 2"):
        render_appendix(toll, template_dir=tmp_path)


def test_a_template_folder_without_templates_is_refused(toll, tmp_path):
    with pytest.raises(InputError, match="none of the templates"):
        render_appendix(toll, template_dir=tmp_path)
    with pytest.raises(InputError, match="does not exist"):
        render_appendix(toll, template_dir=tmp_path / "missing")


def test_a_pdf_is_the_only_file_that_compiling_leaves(tex, tmp_path):
    source = tmp_path / "a b%.tex"
    source.write_text(r"\documentclass{article}\begin{document}x\end{document}")
    assert compile_pdf(source).read_bytes().startswith(b"%PDF")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a b%.pdf", "a b%.tex"]


def test_a_latex_error_is_reported_with_its_line(tex, tmp_path):
    (tmp_path / "a.tex").write_text("\\documentclass{article}\n\\nonsense\n")
    with pytest.raises(InputError, match="line 2: Undefined control sequence"):
        compile_pdf(tmp_path / "a.tex")


def test_without_tex_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt install latexmk"):
        compile_pdf(tmp_path / "a.tex")


def test_the_summary_counts_verdicts_and_needs_no_tex(toll, twin):
    text = render_summary(map(section_of, [toll, twin]))
    assert "| [toll](toll.tex) | 7 | 3 | 2 | 2 | 0 | 3 |" in text
    assert "| All | 14 | 6 | 4 | 4 | 0 | 6 |" in text
    assert text.index("`theorem-1`") < text.index("`eq-2`")
    assert "- toll, `theorem-1`: Everyone joins." in text and "toll, `eq-2`" not in text
    assert "\n  - *Counterexample:* At " in text
    assert "$" not in text and "\\" not in text


def test_a_cell_that_is_a_name_with_its_symbols_set_prints_as_its_value():
    paper = Paper("wait")
    x, mu = paper.positive("lambda mu")
    wait = paper.define("W", 1 / (mu - x) ** 0.5)
    paper.table("waits", "Waits", ["$W$"], [[wait.subs({mu: 3, x: 1})]])
    assert "0.707107" in render_appendix(verify_papers([paper])[0])
