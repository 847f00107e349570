"""Only the checker makes a checked proof, or a verdict that needs evidence."""

import ast
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import derive
from derive.check.replay import Checked, Trust, checked, confirm, is_about, opened, replay
from derive.core.errors import InternalError, Rejected
from derive.core.proof import HOLE, Algebra, Given, Parts, Signs, Use
from derive.core.statement import Finding, Proposal, Seal, Statement, Verdict
from derive.core.term import ONE, ZERO, symbol
from derive.paper.claim import Claim
from derive.run.results import Result

x = symbol("x")
TRUE = Statement((x > 0) & (x + 1 > 0), (x > 0,))
PROOF = Parts(then=(Given(), Algebra(then=(Signs(),))))


@pytest.fixture
def proved():
    return confirm(TRUE, Proposal(Verdict.PROVED, PROOF, {"x": ONE}), Trust())


def test_a_checked_proof_holds_the_goal_of_each_step(proved):
    tree = checked(TRUE, proved.proposal, Trust())
    assert [(child.goal.claim, child.step) for child in tree.children] == [
        (x > 0, Given()),
        (x + 1 > 0, PROOF.then[1]),
    ]
    assert tree.children[1].children[0].goal.impossible


def test_a_confirmed_proof_opens_only_for_its_own_statement_and_theorems():
    theorem = Statement(x + 1 > 0, (x > 0,))
    proof = Use("shift", {}, conditional=False, then=(Given(), Given()))
    found = confirm(theorem, Proposal(Verdict.PROVED, proof, {"x": ONE}), Trust({"shift": theorem}))
    assert opened(found, theorem, {"shift": theorem}).children[1].goal.assumptions == (
        x > 0,
        x + 1 > 0,
    )
    for statement, theorems in [(TRUE, {"shift": theorem}), (theorem, {"shift": TRUE})]:
        with pytest.raises(Rejected):
            opened(found, statement, theorems)


@pytest.mark.parametrize(
    "proof",
    [
        HOLE,
        Parts(then=(Given(), HOLE)),
        Parts(then=(Given(),)),
        Parts(then=(*PROOF.then, Given())),
        Parts(then=(Given(), Signs())),
        Parts(then=(Given(), Algebra(then=(Given(),)))),
        {"rule": "given"},
    ],
)
def test_a_gap_a_spare_step_or_a_rule_out_of_place_is_rejected(proof):
    with pytest.raises(Rejected):
        replay(TRUE, proof, Trust())


def test_a_checked_proof_and_a_seal_cannot_be_built_or_altered(proved):
    tree, false = replay(TRUE, PROOF, Trust()), Statement(x < 0)
    for forge in (
        lambda: Checked(false, Given(), ()),
        lambda: replace(tree, goal=false),
        lambda: Seal("", proved.proposal),
        lambda: replace(proved.seal, statement=""),
    ):
        with pytest.raises(InternalError, match="only the checker"):
            forge()
    with pytest.raises(AttributeError):
        tree.goal = false


def test_no_other_module_goes_round_their_constructors():
    package, found = Path(derive.__file__).parent, set()
    for path in package.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        if "derive.check.replay" in text or "derive.core.statement" in text or "replay." in text:
            for node in ast.walk(ast.parse(text)):
                names = {getattr(node, key, None) for key in ("attr", "id", "name")}
                if names & {"_issue", "__new__", "__setattr__"}:
                    found.add(path.relative_to(package).as_posix())
    assert found == {"check/replay.py"}


@pytest.mark.parametrize("verdict", [Verdict.PROVED, Verdict.REFUTED, Verdict.VACUOUS])
def test_a_verdict_that_needs_evidence_cannot_be_declared(verdict):
    with pytest.raises(InternalError, match="has not confirmed"):
        Finding(verdict, proof=PROOF)
    with pytest.raises(InternalError, match="has not confirmed"):
        replace(Finding(Verdict.OPEN), verdict=verdict)


@pytest.mark.parametrize(
    "change", [{"verdict": Verdict.REFUTED}, {"proof": Given()}, {"point": {"x": ZERO}}]
)
def test_the_evidence_of_a_finding_cannot_be_exchanged(proved, change):
    with pytest.raises(InternalError, match="has not confirmed"):
        replace(proved, **change)


@pytest.mark.parametrize("verdict", [Verdict.CHECKED, Verdict.OPEN])
def test_the_checker_seals_no_verdict_that_has_no_evidence(verdict):
    with pytest.raises(Rejected):
        confirm(TRUE, Proposal(verdict, PROOF, {"x": ONE}), Trust())


def test_a_finding_keeps_its_seal_through_a_pipe_and_a_note(proved):
    sent = replace(pickle.loads(pickle.dumps(proved)), note="a remark")
    assert sent.proof == PROOF and is_about(sent, TRUE)


@pytest.mark.parametrize(
    "other",
    [
        None,
        replace(TRUE, claim=x > 1),
        replace(TRUE, assumptions=()),
        replace(TRUE, integers=frozenset("x")),
    ],
)
def test_a_finding_is_the_result_of_its_own_statement_alone(proved, other):
    assert Result(Claim("a", statement=TRUE), proved).verdict == Verdict.PROVED
    with pytest.raises(InternalError, match="another statement"):
        Result(Claim("a", statement=other), proved)
