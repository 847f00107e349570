"""A claim with its assumptions, and what the engine can say about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import final

from derive.core.errors import InternalError
from derive.core.proof import Proof
from derive.core.term import Term


@dataclass(frozen=True)
class Statement:
    """True when `claim` is defined and holds at every point that meets the assumptions."""

    claim: Term
    assumptions: tuple[Term, ...] = ()
    integers: frozenset[str] = frozenset()

    @property
    def symbols(self) -> list[str]:
        return sorted(self.claim.free.union(*(a.free for a in self.assumptions)))


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    CHECKED = "checked"
    OPEN = "open"
    VACUOUS = "vacuous"

    @property
    def needs_evidence(self) -> bool:
        """Whether only the checker can give this verdict."""
        return self not in (Verdict.CHECKED, Verdict.OPEN)


class Evidence(StrEnum):
    CERTIFICATE = "certificate"
    SOLVER = "solver"
    WITNESS = "witness"
    NUMERIC = "numeric"
    NONE = "none"


Point = Mapping[str, Term]


@dataclass(frozen=True)
class Proposal:
    """A verdict that the checker has yet to confirm, with the evidence for it.

    `point` meets the assumptions: it shows that they can be met (proved) or breaks the claim
    (refuted). `proof` derives the claim (proved), a contradiction (vacuous), or the claim's
    negation at the point where evaluation alone cannot decide it (refuted). The point gives each
    unknown function a body, and `support` derives the quantified assumptions there.
    """

    verdict: Verdict
    proof: Proof | None = None
    point: Point = field(default_factory=dict)
    support: Proof | None = None


class Issued:
    """Only `derive.check.replay` makes these: there is no constructor to call or to `replace`."""

    def __init__(self, *values: object, **named: object) -> None:
        raise InternalError(f"only the checker can make a {type(self).__name__}")


@final
@dataclass(frozen=True, init=False)
class Seal(Issued):
    """The checker's word that a proposal holds of a statement, given the theorems that it cites."""

    statement: str  # its digest
    proposal: Proposal
    theorems: Mapping[str, str]  # the digest of each, by its id


@dataclass(frozen=True)
class Finding:
    """A verdict on a statement. One that needs evidence comes from `confirm`, which seals it; its
    label and its note can then be replaced, but not its verdict, its proof or its point.
    """

    verdict: Verdict
    evidence: Evidence = Evidence.NONE
    proof: Proof | None = None
    point: Point = field(default_factory=dict)
    note: str = ""
    seal: Seal | None = field(default=None, repr=False, compare=False)
    support: Proof | None = None

    def __post_init__(self) -> None:
        sealed = isinstance(self.seal, Seal) and self.seal.proposal == self.proposal
        if self.verdict.needs_evidence and not sealed:
            raise InternalError(f"the checker has not confirmed the verdict `{self.verdict}`")

    @property
    def proposal(self) -> Proposal:
        return Proposal(self.verdict, self.proof, self.point, self.support)
