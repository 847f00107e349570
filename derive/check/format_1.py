"""Evidence as JSON, read and written. No other module knows its keys.

A file is one object: `format`, `id`, `claims` and `digest`. A claim has an `id`, a `verdict` and an
`evidence` label, and may have a `statement` (`claim`, `assumptions`, `integers`), a `point`, a
`proof`, a `support` and the ids that it `rests_on`. Its `text` and `note` are for people, and never
believed; nor are the file's optional `sources` and `counts`: see `Asides`.

A step of a proof is `{"rule": its class's name in lower case, its fields, "then": [...]}`, and each
field is coded by its type, so a new rule needs no code here:

    Term                 text in `derive.core.notation`
    str, int, bool       itself
    tuple, Mapping       a list, an object
    dataclass            an object of its fields
    NamedTuple           one list: its fields, and then the items of its last

Format 2 is the same with more rules and operators: see `derive.check.versions`.
"""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import TypeVar, get_args, get_origin, get_type_hints

from derive.check.versions import FORMAT, lowest_format
from derive.core import limits, notation
from derive.core.errors import InputError, InternalError, Rejected, brief
from derive.core.proof import OnFacts, OnStatement, Proof
from derive.core.statement import Evidence, Finding, Proposal, Statement, Verdict
from derive.core.term import Term

Object = dict[str, object]
T = TypeVar("T")

_RULES: dict[str, type[Proof]] = {
    rule.__name__.lower(): rule for rule in get_args(OnStatement | OnFacts)
}
_NAMES = {rule: name for name, rule in _RULES.items()}


@dataclass(frozen=True)
class Entry:
    """A claim in a file, with its finding."""

    id: str
    statement: Statement | None
    finding: Finding
    rests_on: tuple[str, ...] = ()

    @property
    def replayed(self) -> bool:
        """A `checked` or `open` claim has no evidence to replay."""
        return self.finding.verdict.needs_evidence


@dataclass(frozen=True)
class Unchecked:
    """What a file says of a claim."""

    statement: Statement | None
    proposal: Proposal
    evidence: Evidence
    rests_on: tuple[str, ...]


@dataclass(frozen=True)
class Asides:
    """What a file says of itself, as it says it. No verdict depends on any of it."""

    texts: tuple[object, ...]  # of each claim
    sources: object  # the digests of the paper's files, by name
    counts: object  # what `counts` gave when the file was written


class Document:
    """A file's bytes as JSON. Raises `InputError` if they are no evidence, or of a later format."""

    def __init__(self, data: bytes) -> None:
        self._content = _parsed(data)
        version = _field(self._content, "format", int)
        if version > FORMAT:
            raise InputError(
                f"the file has format {str(version)[:20]}, and this version reads up to {FORMAT}: "
                "upgrade queue-derive"
            )
        if version < 1:
            raise Rejected(f"there is no format {str(version)[:20]}")

    @property
    def asides(self) -> Asides:
        texts = tuple(raw.get("text") if isinstance(raw, dict) else None for _, raw in self.claims)
        return Asides(texts, self._content.get("sources"), self._content.get("counts"))

    @property
    def id(self) -> str:
        return _field(self._content, "id", str)

    @property
    def claims(self) -> list[tuple[str, object]]:
        """Each claim's id, and what `read_claim` takes."""
        return [(_field(raw, "id", str), raw) for raw in _field(self._content, "claims", list)]

    @property
    def is_unaltered(self) -> bool:
        rest = {key: value for key, value in self._content.items() if key != "digest"}
        return self._content.get("digest") == digest(rest)


def write_document(
    id: str,
    entries: Sequence[Entry],
    words: Callable[[Statement], list[str]],
    sources: Mapping[str, str] | None = None,
) -> Object:
    claims = [_written_claim(entry, words) for entry in entries]
    version = lowest_format(*((entry.statement, entry.finding.proposal) for entry in entries))
    content: Object = {"format": version, "id": id}
    if sources:
        content["sources"] = dict(sources)
    if len(entries) > 1:
        content["counts"] = counts(entries)
    content["claims"] = claims
    return {**content, "digest": digest(content)}


def counts(entries: Sequence[Entry]) -> dict[str, int]:
    return {"claims": len(entries), "rests_on": sum(len(entry.rests_on) for entry in entries)}


def digest(content: Mapping[str, object]) -> str:
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return f"sha256:{hashlib.sha256(canonical.encode()).hexdigest()}"


def read_claim(raw: object) -> Unchecked:
    verdict, evidence = _field(raw, "verdict", str), _field(raw, "evidence", str)
    if verdict not in list(Verdict) or evidence not in list(Evidence):
        raise Rejected(f"unknown verdict or evidence: {verdict[:40]!r}, {evidence[:40]!r}")
    statement = None
    if isinstance(raw, dict) and "statement" in raw:
        written = raw["statement"]
        texts = [_field(written, "claim", str), *_names(written, "assumptions")]
        claim, *assumptions = (_term(text, True) for text in texts)
        statement = Statement(claim, tuple(assumptions), frozenset(_names(written, "integers")))
    point = {name: _term(text, False) for name, text in _field(raw, "point", dict, {}).items()}
    tree = _field(raw, "proof", dict, {})
    proof = read_proof(tree) if tree and Verdict(verdict).needs_evidence else None
    tree = _field(raw, "support", dict, {})
    support = read_proof(tree) if tree and Verdict(verdict).needs_evidence else None
    proposal = Proposal(Verdict(verdict), proof, point, support)
    return Unchecked(statement, proposal, Evidence(evidence), _names(raw, "rests_on"))


def read_proof(raw: object, depth: int = 0) -> Proof:
    """Raises `Rejected` for an unknown rule, and for an argument that is missing or malformed."""
    if depth > limits.PROOF_DEPTH:
        raise InputError(f"a proof is nested more than {limits.PROOF_DEPTH} steps deep")
    name = _field(raw, "rule", str)
    if name not in _RULES:
        raise Rejected(f"unknown rule {name[:40]!r}")
    then = [read_proof(child, depth + 1) for child in _field(raw, "then", list, [])]
    build: Callable[..., Proof] = _RULES[name]
    return build(**_read_fields(_RULES[name], raw), then=tuple(then))


def write_proof(proof: Proof) -> Object:
    written = write_step(proof)
    if proof.then:
        written["then"] = [write_proof(child) for child in proof.then]
    return written


def write_step(step: Proof) -> Object:
    """The rule and its arguments, without what follows."""
    if type(step) not in _NAMES:
        raise InternalError(f"{type(step).__name__} is no rule, and cannot be saved")
    return {"rule": _NAMES[type(step)], **_written_fields(step)}


def as_saved(proof: Proof) -> Proof:
    """The proof as a file gives it back. Its terms carry no derivations, so it pickles whole."""
    return read_proof(write_proof(proof))


def _written_claim(entry: Entry, words: Callable[[Statement], list[str]]) -> Object:
    finding, statement = entry.finding, entry.statement
    claim: Object = {"id": entry.id, "verdict": finding.verdict, "evidence": finding.evidence}
    claim |= {"note": finding.note, "rests_on": list(entry.rests_on)}
    if statement is not None:
        claim |= {"text": words(statement), "statement": write_statement(statement)}
    claim["point"] = {name: notation.write(finding.point[name]) for name in sorted(finding.point)}
    claim["proof"] = finding.proof and write_proof(finding.proof)
    claim["support"] = finding.support and write_proof(finding.support)
    return {key: value for key, value in claim.items() if value}


def write_statement(statement: Statement) -> Object:
    return {
        "claim": notation.write(statement.claim),
        "assumptions": list(map(notation.write, statement.assumptions)),
        "integers": sorted(statement.integers),
    }


@cache
def _kinds(holder: type) -> dict[str, object]:
    """The type of each field, in order."""
    hints = get_type_hints(holder)
    names = [field.name for field in fields(holder)] if is_dataclass(holder) else hints
    return {name: hints[name] for name in names if name != "then"}


def _written_fields(holder: object) -> Object:
    kind: type = type(holder)
    return {name: _written(getattr(holder, name)) for name in _kinds(kind)}


def _written(value: object) -> object:
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, Term):
        return notation.write(value)
    if isinstance(value, tuple):
        items = value if type(value) is tuple else (*value[:-1], *value[-1])
        return [_written(item) for item in items]
    if isinstance(value, Mapping):
        return {key: _written(item) for key, item in value.items()}
    if is_dataclass(value):
        return _written_fields(value)
    raise InternalError(f"a proof cannot hold a {type(value).__name__}")


def _read_fields(holder: type, raw: object) -> Object:
    found = raw if isinstance(raw, dict) else {}
    return {name: _read(kind, found.get(name), name) for name, kind in _kinds(holder).items()}


def _read(kind: object, raw: object, key: str) -> object:
    if kind in (str, int, bool) and type(raw) is kind:
        return raw
    if kind is Term and isinstance(raw, str):
        return _step_term(raw)
    origin, parts = get_origin(kind), get_args(kind)
    if origin is tuple and isinstance(raw, list):
        parts = parts[:1] * len(raw) if parts[-1] is ... else parts
        if len(parts) == len(raw):
            return tuple([_read(part, item, key) for part, item in zip(parts, raw, strict=True)])
    elif origin is Mapping and isinstance(raw, dict):
        return {name: _read(parts[1], item, key) for name, item in raw.items()}
    elif origin is None and isinstance(kind, type):
        if is_dataclass(kind) and isinstance(raw, dict):
            return kind(**_read_fields(kind, raw))
        if issubclass(kind, tuple) and isinstance(raw, list):
            last = len(_kinds(kind)) - 1
            if len(raw) >= last:
                pairs = zip(_kinds(kind).values(), [*raw[:last], raw[last:]], strict=True)
                build: Callable[..., object] = kind
                return build(*(_read(part, item, key) for part, item in pairs))
    raise Rejected(f"`{key}` is missing or malformed")


def _step_term(text: str) -> Term:
    try:
        return notation.read(text)
    except InputError as error:
        raise Rejected(str(error)) from None


def _term(text: object, is_formula: bool) -> Term:
    if not isinstance(text, str):
        raise Rejected(f"expected a term, found {brief(text)}")
    if len(text) > 20 * limits.TEXT_LENGTH:
        raise InputError(f"a term is longer than {20 * limits.TEXT_LENGTH} characters")
    term = notation.read(text)
    if term.is_formula != is_formula:
        raise Rejected(f"expected {'a formula' if is_formula else 'a number'}: {text[:40]!r}")
    return term


def _parsed(data: bytes) -> Object:
    try:
        content = json.loads(data, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise InputError("the file is nested too deeply") from None
    except ValueError as error:
        if data.strip() and b"{" not in data.lstrip()[:8]:
            raise InputError("the file is not evidence: it is not JSON") from None
        raise Rejected(f"the file is cut short or damaged: {error}"[:200]) from None
    if not isinstance(content, dict) or not {"format", "claims"} & content.keys():
        raise InputError("the file is not evidence: it has no `format` and no `claims`")
    return content


def _without_repeats(pairs: list[tuple[str, object]]) -> Object:
    """A repeated key could show a reader one thing and the checker another."""
    if len(found := dict(pairs)) < len(pairs):
        raise Rejected("a key is repeated")
    return found


def _field(holder: object, key: str, kind: type[T], default: T | None = None) -> T:
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if not isinstance(value, kind) or isinstance(value, bool):
        raise Rejected(f"`{key}` is missing or malformed")
    return value


def _names(holder: object, key: str) -> tuple[str, ...]:
    return tuple(_field({key: item}, key, str) for item in _field(holder, key, list, []))
