"""Proofs go to JSON and back unchanged, and JSON of any other shape is rejected."""

import json
import lzma
import pickle
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest

from derive.check import format_1, replay
from derive.check.format_1 import Entry, as_saved, read_proof, write_document, write_proof
from derive.check.versions import FIRST_RULES, lowest_format
from derive.core import limits
from derive.core.errors import InputError, InternalError, Rejected
from derive.core.operators import OPERATORS
from derive.core.proof import (
    HOLE,
    Axioms,
    Given,
    Instance,
    Lemma,
    OnFacts,
    OnStatement,
    Step,
    Use,
    steps,
)
from derive.core.statement import Proposal, Statement, Verdict
from derive.core.term import TRUE, Label, Term, symbol
from derive.syntax import parse

RELEASED = Path(__file__).parents[1] / "released" / "e2ba860" / "evidence"
TEXTS = [path.read_bytes() for path in sorted(RELEASED.glob("*.json"))]
TEXTS.append(lzma.decompress((RELEASED / "geo.json.xz").read_bytes()))
TREES = [c["proof"] for text in TEXTS for c in json.loads(text)["claims"] if "proof" in c]
TREES.append({"rule": "let", "variable": "w", "value": "(+ x 1)"})
x = symbol("x")


def written_steps(tree):
    yield {key: value for key, value in tree.items() if key != "then"}
    for child in tree.get("then", ()):
        yield from written_steps(child)


ONE_OF_EACH = {step["rule"]: step for tree in TREES for step in written_steps(tree)}


def test_a_released_proof_is_written_as_it_was_read():
    assert [json.dumps(write_proof(read_proof(tree))) for tree in TREES] == [
        json.dumps(tree) for tree in TREES
    ]


def test_these_proofs_have_every_rule_of_the_first_format():
    assert set(map(str.capitalize, ONE_OF_EACH)) == FIRST_RULES


def test_every_class_of_step_but_the_hole_is_a_rule():
    classes = {kind for kind in Step.__subclasses__() if kind.__module__ == Step.__module__}
    assert classes - set(get_args(OnStatement | OnFacts)) == {type(HOLE)}


@pytest.mark.parametrize("rule", ONE_OF_EACH)
def test_an_argument_that_is_missing_or_of_another_type_is_rejected(rule):
    step = ONE_OF_EACH[rule]
    for key, value in step.items():
        with pytest.raises(Rejected, match=f"`{key}`"):
            read_proof({other: step[other] for other in step if other != key})
        for wrong in (None, 1, 1.0, True, "x", ["x"], {"x": "x"}):
            if type(wrong) is not type(value):
                with pytest.raises(Rejected, match=f"`{key}`"):
                    read_proof(step | {key: wrong})


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ({"rule": "trust me"}, "unknown rule 'trust me'"),
        ({"rule": "hole"}, "unknown rule"),
        ({"rule": "step"}, "unknown rule"),
        ({"rule": "Given"}, "unknown rule"),
        ({"rule": "parts", "then": {"rule": "given"}}, "`then`"),
        ({"rule": "parts", "then": ["given"]}, "`rule`"),
        ({"rule": "keep", "assumptions": [True]}, "`assumptions`"),
        ({"rule": "axioms", "instances": [[]]}, "`instances`"),
        ({"rule": "axioms", "instances": [["Bernoulli", ["x", "x"]]]}, "`instances`"),
        ({"rule": "combine", "products": [[["x", 1, 1]]]}, "`products`"),
        ({"rule": "interval", "box": {"x": ["0"]}, "pieces": "."}, "`box`"),
        ({"rule": "lemma", "claim": "(> (no-such x) 0)"}, "no-such"),
    ],
)
def test_an_unknown_rule_or_shape_is_rejected(tree, cause):
    with pytest.raises(Rejected, match=cause):
        read_proof(tree)


def test_a_remark_beside_a_step_is_passed_over_as_in_the_first_release():
    assert read_proof({"rule": "given", "remark": ["anything"]}) == Given()


def test_a_proof_may_be_as_deep_as_the_limit_and_no_deeper():
    tree = {"rule": "given"}
    for _ in range(limits.PROOF_DEPTH):
        tree = {"rule": "keep", "assumptions": [0], "then": [tree]}
    proof = read_proof(tree)
    assert len(list(steps(proof))) == limits.PROOF_DEPTH + 1
    replay.replay(Statement(x > 0, (x > 0,)), proof, replay.Trust())
    with pytest.raises(InputError, match="nested more than"):
        read_proof({"rule": "parts", "then": [tree]})


def test_a_hole_cannot_be_saved():
    with pytest.raises(InternalError, match="Hole"):
        write_proof(Lemma(x > 0, then=(Given(), HOLE)))


def test_a_saved_proof_has_no_derivation_to_lose_in_a_pipe():
    derived = Term("name", (x + 1,), Label("W", source=object()))
    saved = as_saved(Use("t", {"u": derived}, conditional=True))
    assert pickle.loads(pickle.dumps(saved)) == saved
    assert saved.values["u"].args == derived.args


@pytest.fixture
def format_of(monkeypatch):
    monkeypatch.setattr(replay, "checked", lambda *_: None)

    def written(proof, claim=TRUE, **point):
        statement = Statement(claim)
        finding = replay.confirm(statement, Proposal(Verdict.PROVED, proof, point), replay.Trust())
        return write_document("a", [Entry("a", statement, finding)], lambda _: [])["format"]

    return written


class Later(Step):
    ends: tuple[tuple[Term, Term], ...]
    depth: int


def test_a_new_rule_needs_no_code_and_raises_the_format_only_where_it_is_used(
    monkeypatch, format_of
):
    monkeypatch.setitem(format_1._RULES, "later", Later)
    monkeypatch.setitem(format_1._NAMES, Later, "later")
    step = Later(((x, x + 1),), 3)
    assert write_proof(step) == {"rule": "later", "ends": [["x", "(+ x 1)"]], "depth": 3}
    assert as_saved(step) == step
    assert format_of(Lemma(x > 0, then=(Given(), step))) == 2
    assert [format_of(read_proof(tree)) for tree in TREES] == [1] * len(TREES)


def test_so_does_a_new_axiom(format_of):
    assert format_of(Axioms((Instance("sine bound", (x,)),))) == 2


def test_and_so_does_a_new_operator_wherever_it_stands(monkeypatch, format_of):
    monkeypatch.setitem(OPERATORS, "later", replace(OPERATORS["exp"], name="later", since=2))
    new = 1 + Term("later", (x,))
    assert format_of(Given(), new > 0) == 2
    assert format_of(Given(), y=new) == 2
    assert format_of(Lemma(x > 0, then=(Use("t", {"u": new}, conditional=True),))) == 2
    assert format_of(Axioms((Instance("exp Taylor 2", (new,)),))) == 2


@pytest.mark.parametrize(
    ("claim", "version"),
    [
        ("sum(k/2^k, (k, 1, oo)) > 3", 1),
        ("sum(1/k^2, (k, 1, oo)) > 3", 2),
        ("root(y^3 - 2, y, 0, 2) > 3", 1),
        ("root(exp(y) - 2, y, 0, 2) > 3", 2),
    ],
)
def test_and_a_value_that_the_first_release_cannot_compute(claim, version):
    assert lowest_format(Statement(parse(claim))) == version
