import subprocess
import sys
from dataclasses import replace

import pytest

from derive import InputError
from derive.core.statement import Evidence
from derive.report import terminal
from derive.report.documents.show import explain, show
from derive.report.prose import Display, read
from derive.syntax import parse


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("width", [40, 80])
def test_no_line_is_wider_than_the_terminal(toll, width):
    wide = parse(" + ".join(f"{k}*lambda^{k}*mu" for k in range(60)) + " > " + "9" * 200)
    texts = [show(toll, id, width=width) for id in (None, *toll.results)]
    texts.append(terminal.write(["So ", Display(wide), "."], width))
    assert max(len(line) for text in texts for line in text.splitlines()) <= width


def test_a_refutation_has_its_grade_and_its_correction(toll):
    text = words(show(toll, "eq-2"))
    assert "refuted (slip)" in text and "The correction is eq-2-corrected (proved)" in text


def test_an_added_hypothesis_comes_with_the_point_that_shows_it_is_needed(toll):
    text = words(show(toll, "ratio"))
    assert "added hypothesis R != 1" in text and "R = 1" in text and "division by zero" in text


def test_an_argument_in_words_names_its_lemmas_and_its_unchecked_step(toll):
    text = words(show(toll, "theorem-3"))
    assert "lemma-1 (proved)" in text and "not checked: Fewer customers join." in text
    assert "not a proof" in text


def test_a_check_counts_its_cases(toll):
    assert "7 cases" in show(toll, "table-1")


def test_a_proof_names_the_lemma_it_uses(toll):
    assert "By lemma-1" in show(toll, "theorem-2")


def test_solver_evidence_is_labelled(toll):
    result = toll.results["lemma-1"]
    by_solver = replace(result, finding=replace(result.finding, evidence=Evidence.SOLVER))
    assert "z3" in explain(by_solver) and "z3" not in explain(result)


def test_definitions_and_uncheckable_sentences_can_be_shown(toll):
    assert "W(lambda) = 1/(mu - lambda)" in show(toll, "W")
    assert "parameters are not given" in show(toll, "table-2")


def test_an_unknown_id_is_refused_with_a_suggestion(toll):
    with pytest.raises(InputError, match="'theorem1'.*theorem-1"):
        show(toll, "theorem1")


def test_decimals_in_a_sentence_stay_as_typed_and_prices_stay_text():
    text = "At $mu=0.50$ it costs $5 and $10, or $R*mu$."
    assert terminal.one_line(read(text, {})) == "At mu = 0.50 it costs $5 and $10, or R*mu."


def test_text_cannot_send_escape_codes_to_the_terminal():
    assert "\x1b" not in terminal.write(read("a\x1b[2Jb", {}))


def test_the_terminal_needs_neither_sympy_nor_jinja():
    loaded = "{'sympy', 'jinja2', 'z3'} & set(sys.modules)"
    code = f"import sys, derive.report.documents.show; print({loaded})"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == "set()"


def test_latex_for_one_proof_needs_only_amsmath(toll, clean_text):
    body = "\n\n".join(show(toll, id, latex=True) for id in (None, *toll.results))
    body += "\n\n" + explain(toll.results["lemma-1"], latex=True)
    preamble = r"\documentclass{article}\usepackage{amsmath}\sloppy"
    assert "Counterexample" in clean_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
