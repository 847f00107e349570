import copy
import json
import random
from pathlib import Path

import pytest

from derive import InputError, Paper, hints
from derive.check.evidence import check_file, in_words
from derive.check.format_1 import digest
from derive.check.meaning.translate import counterexample
from derive.check.polynomials.algebra import query
from derive.check.versions import FORMAT
from derive.core import limits, notation
from derive.core.errors import Rejected
from derive.core.statement import Statement
from derive.run.run import verify_papers
from derive.run.saving import evidence_text
from derive.search.algebra.solver import unsatisfiable

FROZEN = Path(__file__).with_name("format-1.json")


@pytest.fixture(scope="module")
def text():
    paper = Paper("queue")
    x, mu = paper.positive("x mu")
    paper.assume(x < mu)
    W = paper.define("W", 1 / (mu - x))
    paper.lemma("longer", W > 1 / mu)
    paper.claim("twice", 2 * W > 1 / mu, by=hints.use("longer"))
    paper.claim("bounded", W < 5)
    paper.claim("empty", W < 0, assume=x > mu)
    paper.argue("argued", "", lemmas=["twice"], argument="Clearly.")
    return evidence_text(paper.id, verify_papers([paper])[0].results.values())


@pytest.fixture
def check(tmp_path):
    """Check text as it is, or content with the digest that a careful forger would give it."""

    def run(content, judge=unsatisfiable):
        if isinstance(content, dict):
            content = {key: value for key, value in content.items() if key != "digest"}
            content = json.dumps({**content, "digest": digest(content)})
        path = tmp_path / "evidence.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return check_file(path, judge)

    return run


def edited(text, id, /, **fields):
    content = json.loads(text)
    entry = next(entry for entry in content["claims"] if entry["id"] == id)
    for key, value in fields.items():
        (entry["statement"] if key in ("claim", "assumptions") else entry)[key] = value
    return content


def single(claim, verdict="proved", evidence="certificate", **fields):
    statement = {"claim": claim, "assumptions": [], "integers": []}
    entry = {"id": "a", "verdict": verdict, "evidence": evidence, "statement": statement}
    return {"format": 1, "id": "a", "claims": [entry | fields]}


def test_saved_evidence_is_accepted_with_its_verdicts(check, text):
    record = check(text)
    assert record.id == "queue"
    assert [(e.id, e.finding.verdict, e.replayed) for e in record.entries] == [
        ("longer", "proved", True),
        ("twice", "proved", True),
        ("bounded", "refuted", True),
        ("empty", "vacuous", True),
        ("argued", "checked", False),
    ]


def test_line_ends_layout_and_a_byte_order_mark_do_not_matter(check, text):
    assert check(text.replace("\n", "\r\n").encode("utf-8-sig")) == check(text)
    assert check(json.dumps(json.loads(text)).encode("utf-16")) == check(text)


def test_what_is_printed_is_what_was_checked(check, text):
    forged = check(edited(text, "longer", text=["claim W > 1000"]))
    assert in_words(forged.entries[0].statement) == [
        "assume x > 0",
        "assume mu > 0",
        "assume x < mu",
        "claim W > 1/mu",
        "where W := 1/(mu - x)",
    ]


@pytest.mark.parametrize(
    ("id", "fields", "cause"),
    [
        ("longer", {"claim": "(> (/ 1 (+ mu (neg x))) (/ 2 mu))"}, "claim 'longer'"),
        ("longer", {"assumptions": ["(> x 0)", "(> mu 0)"]}, "claim 'longer'"),
        ("longer", {"proof": {}}, "proof is missing"),
        ("longer", {"point": {"x": "2", "mu": "1"}}, "does not meet the assumptions"),
        ("longer", {"evidence": "solver"}, "is labelled `solver`"),
        ("longer", {"verdict": "vacuous"}, "claim 'longer'"),
        ("longer", {"rests_on": ["twice"]}, "not established before it"),
        ("longer", {"claim": "(+ 1 x)"}, "expected a formula"),
        ("twice", {"id": "longer"}, "used twice"),
        ("bounded", {"point": {"x": "1", "mu": "2"}}, "holds at the witness"),
        ("bounded", {"verdict": "proved", "evidence": "certificate"}, "proof is missing"),
        ("empty", {"rests_on": ["bounded"]}, "not established before it"),
        ("argued", {"verdict": "proved", "evidence": "certificate"}, "statement is missing"),
        ("argued", {"evidence": "certificate"}, "is labelled `certificate`"),
    ],
)
def test_a_forgery_with_a_fresh_digest_is_rejected_for_what_it_says(check, text, id, fields, cause):
    with pytest.raises(Rejected, match=cause):
        check(edited(text, id, **fields))


def test_an_edit_that_stays_valid_is_noticed_by_the_digest(check, text):
    shortened = json.loads(text)
    del shortened["claims"][-1]
    for altered in (json.dumps(shortened), text.replace("claim W < 5", "claim W < 6")):
        with pytest.raises(Rejected, match="altered"):
            check(altered)


def test_no_truncation_and_no_changed_character_is_accepted(check, text):
    rng = random.Random(1)
    for end in range(0, len(text) - 1, 37):
        with pytest.raises(Rejected):
            check(text[:end])
    for place in rng.sample([k for k, c in enumerate(text) if not c.isspace()], 150):
        other = rng.choice([c for c in '0179x<>-"}' if c != text[place]])
        with pytest.raises((Rejected, InputError)):
            check(text[:place] + other + text[place + 1 :])


def test_a_value_of_the_wrong_kind_anywhere_never_crashes_the_checker(check, text):
    def places(value, path=()):
        yield path
        if isinstance(value, (dict, list)):
            for key in value if isinstance(value, dict) else range(len(value)):
                yield from places(value[key], (*path, key))

    original, rng, rejected = json.loads(text), random.Random(2), 0
    for *path, last in list(places(original))[1:]:
        holder = content = copy.deepcopy(original)
        for key in path:
            holder = holder[key]
        holder[last] = rng.choice([None, -1, 10**30, 0.5, "", "(oo)", [], [[]], {}, {"rule": []}])
        try:
            check(content)
        except (Rejected, InputError):
            rejected += 1
    assert rejected > 50


def using(theorem):
    step = {"rule": "use", "theorem": theorem, "values": {}, "conditional": False}
    return step | {"then": [{"rule": "given"}, {"rule": "given"}]}


@pytest.fixture
def by_solver():
    """A claim on z3's word, one that uses it, and one that rests on that."""
    content = json.loads(FROZEN.read_text())
    first = next(entry for entry in content["claims"] if entry["evidence"] == "solver")
    statement = first["statement"]
    second = first | {"id": "uses", "proof": using(first["id"]), "statement": statement}
    third = single("(> 1 0)", id="rests", evidence="solver", proof={"rule": "evaluate"})["claims"][
        0
    ]
    return content | {"claims": [first, second, third | {"rests_on": ["uses"]}]}


@pytest.mark.parametrize("place", range(3))
def test_the_solver_label_is_inherited_and_cannot_be_dropped(check, by_solver, place):
    assert [entry.finding.evidence for entry in check(by_solver).entries] == ["solver"] * 3
    by_solver["claims"][place]["evidence"] = "certificate"
    with pytest.raises(Rejected, match="is `solver`, but is labelled `certificate`"):
        check(by_solver)


@pytest.mark.parametrize("judge", [None, lambda query: False])
def test_a_saved_query_is_asked_again(check, by_solver, judge):
    with pytest.raises(Rejected, match="did not confirm"):
        check(by_solver, judge)


def test_a_refutation_cannot_take_the_word_of_the_solver(check):
    claim = "(and (> (log 3) 1) (> (log 2) 1))"
    facts = counterexample(Statement(~notation.read(claim))).facts
    step = {"rule": "solver", "query": query(facts, False), "integers": False}
    content = single(claim, "refuted", "witness", proof={"rule": "algebra", "then": [step]})
    with pytest.raises(Rejected, match="did not confirm"):
        check(content, lambda query: True)


def test_a_proof_may_use_only_earlier_proved_claims(check, by_solver):
    first, second, _ = by_solver["claims"]
    unproved = first | {"verdict": "checked", "evidence": "numeric"}
    circular = second | {"proof": using("uses")}
    for claims in ([second, first], [unproved, second], [circular]):
        with pytest.raises(Rejected, match="has not been proved"):
            check(by_solver | {"claims": claims})


@pytest.mark.parametrize(
    ("claim", "name"), [("(entails (> (/ 1 x) 0) (> x 0))", "x"), ("(= (+ oo (neg oo)) 0)", "oo")]
)
def test_a_statement_that_would_be_printed_as_another_is_rejected(check, claim, name):
    proof = {"rule": "algebra", "then": [{"rule": "signs"}]}
    with pytest.raises(Rejected, match="a statement cannot have"):
        check(single(claim, proof=proof, point={name: "1"}))


def test_a_repeated_key_is_rejected(check, text):
    with pytest.raises(Rejected, match="repeated"):
        check(text.replace('"verdict": "refuted"', '"verdict": "proved", "verdict": "refuted"'))


def test_a_newer_format_and_a_foreign_file_are_refused_as_such(check, text):
    with pytest.raises(InputError, match=f"format {FORMAT + 1}.*upgrade"):
        check(json.loads(text) | {"format": FORMAT + 1, "claims": "anything"})
    for foreign in ('{"name": "package"}', "[1, 2]", "\\documentclass{article}"):
        with pytest.raises(InputError, match="not evidence"):
            check(foreign)


def doubled(levels):
    term = "#0=(+ x 1)"
    for k in range(1, levels):
        term = f"#{k}=(* {term} #{k - 1})"
    return term


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" " * (limits.EVIDENCE_BYTES + 1), "larger than"),
        ('{"claims": ' + "[" * 10**6, "nested too deeply"),
        (single("(> " + "(neg " * 10**5 + "1" + ")" * 10**5 + " 0)"), "levels deep"),
        (single(f"(> {doubled(200)} 0)"), "degree"),
        (single("(> (sum (sum (* i j) i 0 9000) j 0 9000) 0)"), "nested sums"),
        (single(f"(> {'9' * 10**6} 0)"), "digits"),
    ],
    ids=range(6),
)
def test_input_past_a_limit_is_refused(check, content, cause):
    with pytest.raises((InputError, Rejected), match=cause):
        check(content)


def test_evidence_of_the_first_format_is_still_accepted():
    record = check_file(FROZEN, unsatisfiable)
    assert {entry.finding.verdict for entry in record.entries} >= {"proved", "refuted", "vacuous"}
