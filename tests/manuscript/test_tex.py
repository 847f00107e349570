"""Files, macros and places."""

import pytest

from derive import InputError
from derive.manuscript import limits

SLIP = r"\[ y = (a+b)^2 = a^2 + 3ab + b^2 \]"


def places(result):
    return [(step.file, step.line) for step in result.failures]


@pytest.mark.parametrize(
    ("preamble", "use", "read"),
    [
        (r"\newcommand{\sq}[1]{#1^2}", r"\sq{a}", "a^2"),
        (r"\newcommand*\pow[2][2]{#2^{#1}}", r"\pow a + \pow[3]{b}", "a^2 + b^3"),
        (r"\def\ratio#1#2{\frac{#1}{#2}}", r"\ratio ab", "a/b"),
        (r"\def\ratio#1/#2;{\frac{#1}{#2}}", r"\ratio a+1/b;", "(a + 1)/b"),
        (r"\def\k{a}\let\j\k\def\k{b}", r"\j + \k", "a + b"),
        (r"\let\oldln\ln\renewcommand{\ln}[1]{\oldln(#1)}", r"\ln{a+b}", "log(a + b)"),
        (r"\newcommand{\k}{a}\providecommand{\k}{b}", r"\k", "a"),
        (r"\DeclareMathOperator*{\cost}{cost}", r"\cost(a)", "cost(a)"),
        (
            r"\DeclarePairedDelimiter\abs{\lvert}{\rvert}",
            r"\abs*{a} \abs[\big]{b}",
            "abs(a)*abs(b)",
        ),
        (r"\NewDocumentCommand\r{o m}{\IfNoValueTF{#1}{#2}{#2^#1}}", r"\r a + \r[2]b", "a + b^2"),
        (r"\NewDocumentCommand\r{s O{3} m}{\IfBooleanT{#1}{-}#3^#2}", r"\r*{a}", "-a^3"),
        (r"\newcommand{\1}{a}\newcommand{\m}{\ensuremath{\mu}}", r"\1\m", "a*mu"),
        (r"\newcommand\r[1][]{\ifthenelse{\equal{#1}{}}{a}{#1}}", r"\r + \r[b]", "a + b"),
        (r"\newif\iflong\longtrue\iflong\def\k{a}\else\def\k{b}\fi", r"\k", "a"),
    ],
)
def test_a_macro_is_expanded(linted, preamble, use, read):
    (step,) = linted(rf"{preamble}\begin{{document}}\[ y = {use} \]\end{{document}}").steps
    assert step.statement == f"y = {read}"


@pytest.mark.parametrize(
    ("preamble", "display"),
    [
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}", r"\be %s \ee"),
        (r"\def\bal#1\eal{\begin{align}#1\end{align}}", r"\bal %s \eal"),
        (r"\newenvironment{eq}{\begin{gather}}{\end{gather}}", r"\begin{eq} %s \end{eq}"),
        ("", "$$ %s $$"),
        ("", r"\begin{alignat*}{2} %s \end{alignat*}"),
        ("", r"\begin{equation}\begin{aligned} %s \end{aligned}\end{equation}"),
    ],
)
def test_every_kind_of_display_is_checked(linted, preamble, display):
    result = linted(preamble + "\n" + display % "y = (a+b)^2 = a^2 + 3ab + b^2")
    assert (result.displays, result.read, places(result)) == (1, 1, [("paper.tex", 2)])


def test_a_step_keeps_its_file_and_line_through_inputs_packages_and_macros(linted):
    files = {
        "own.sty": r"\RequirePackage{inner}",
        "inner.sty": "\\newcommand{\\two}[2]{#1\n\n=#2}\\newcommand{\\id}[1]{#1}",
        "parts/one.tex": "Text.\n\\subfile{parts/two}",
        "parts/two.tex": "\\documentclass[../paper]{subfiles}\\begin{document}\n"
        "\\[\\id{y = (a+b)^2 % a comment\n = a^2 + 3ab\n + b^2}\\]\\end{document}",
    }
    text = "\\usepackage{amsmath,own}\\begin{document}\\include{parts/one}\n" + SLIP
    result = linted(text + "\\end{document}" + SLIP, files)
    assert places(result) == [("parts/two.tex", 3), ("paper.tex", 2)]
    assert (result.failures[0].last_line, result.problems) == (4, ())


def test_a_subfile_on_its_own_has_the_macros_of_its_book(linted):
    book = {"book.tex": r"\newcommand{\k}{a}\begin{document}" + SLIP + r"\end{document}"}
    result = linted(r"\documentclass[book]{subfiles}\begin{document}\[y=\k\]\end{document}", book)
    assert [step.statement for step in result.steps] == ["y = a"]


@pytest.mark.parametrize(
    "hidden",
    [
        "%% %s\n",
        r"\iffalse %s \fi",
        r"\begin{comment} %s \end{comment}",
        r"\begin{verbatim} %s { \end{verbatim}",
        r"\verb|%s|",
        "%% derive: ignore\n%s",
        "%s %% derive: ignore\n",
        "%% derive: off\n%s\n%% derive: on\n",
    ],
)
def test_what_is_hidden_or_ignored_is_not_checked(linted, hidden):
    result = linted(hidden % SLIP + "\n\n" + SLIP)
    assert (len(result.failures), result.problems) == (1, ())


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("latin-1"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_a_file_is_taken_as_people_save_it(linted, saved):
    assert places(linted(saved(f"Caf\xe9 % na\xefve\n\n{SLIP}\n"))) == [("paper.tex", 3)]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (r"\input{gone}", "no such file"),
        (r"\input{paper}", "circle"),
        (r"\input{../outside}", "outside the manuscript's folder"),
        (r"\input{picture}", "not a text file"),
        (r"\def\a{x\a}\a", "without end"),
        (r"\def\a#1{\a{#1#1}}\a x", "without end"),
        (r"\def\a{\b\b}\def\b{\a\a}$\a$", "without end"),
        (r"\[ \frac{a}{b \]", "unbalanced"),
        (r"\[ a} \]", "unbalanced"),
        (r"an open { brace", "never closed"),
        (r"$ x = 1", "no `$`"),
        (r"\begin{align} x = 1", r"no `\end{align}`"),
        (r"\newcommand{\a}{x", "`}` is missing"),
        ("% derive: assume z > 0", "no symbol `z`"),
        ("% derive: forget", "after `% derive:`"),
        ("% derive: assume x +", "cannot assume"),
    ],
)
def test_bad_input_is_reported_at_its_place_and_the_rest_is_checked(linted, fault, message):
    result = linted(f"Text.\n{fault}\n\n{SLIP}", {"picture.tex": b"\x89PNG\0\0"})
    assert (result.problems[0].place.line, message in result.problems[0].message) == (2, True)
    assert places(result) == [("paper.tex", 4)]


def test_a_link_out_of_the_folder_is_not_followed(linted, tmp_path, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere") / "other.tex"
    elsewhere.write_text(SLIP)
    (tmp_path / "link.tex").symlink_to(elsewhere)
    result = linted(r"\input{link}")
    assert (result.displays, "outside" in result.problems[0].message) == (0, True)


def test_files_elsewhere_in_the_repository_are_read(tmp_path):
    from derive.manuscript.lint import lint

    for folder in (".git", "paper"):
        (tmp_path / folder).mkdir()
    (tmp_path / "shared.tex").write_text(SLIP)
    (tmp_path / "paper" / "main.tex").write_text(r"\input{../shared}")
    assert len(lint(tmp_path / "paper" / "main.tex").failures) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"%PDF-1.5\n\x01\x02", "not a text file"), (b"x" * (limits.BYTES + 1), "at most")],
    ids=["binary", "huge"],
)
def test_a_binary_or_huge_manuscript_is_refused(linted, content, cause):
    with pytest.raises(InputError, match=cause):
        linted(content)


@pytest.mark.parametrize("nested", ["{" * 500 + "x" + "}" * 500, "(" * 500 + "x" + ")" * 500])
def test_a_formula_nested_too_deep_is_unread(linted, nested):
    (step,) = linted(rf"\[ y = {nested} \]").steps
    assert (step.status, "nested" in step.note) == ("unread", True)
