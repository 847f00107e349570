"""What verification found. Reports read these and decide nothing."""

from collections.abc import Mapping
from dataclasses import dataclass

from derive.check.replay import is_about
from derive.core.errors import InternalError
from derive.core.proof import cited
from derive.core.statement import Evidence, Finding, Statement, Verdict
from derive.paper.claim import Claim, Role
from derive.paper.paper import Paper


@dataclass(frozen=True)
class Result:
    """A claim's finding.

    `points` and `digits` describe the mpmath evaluation, `routes` counts the quantities also
    computed without their closed form, and `cases` counts those of a Python check. `error` is
    an internal disagreement or a crash; the verdict is then `open`. `weak` are the ids of
    the claims that it rests on and that kept the verdict from being stronger.
    """

    claim: Claim
    finding: Finding
    points: int = 0
    digits: int = 0
    routes: int = 0
    cases: int = 0
    error: str = ""
    weak: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        statement = self.claim.statement
        if self.verdict.needs_evidence and not (statement and is_about(self.finding, statement)):
            raise InternalError(f"the verdict on {self.claim.id!r} is about another statement")

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def evidence(self) -> Evidence:
        return self.finding.evidence

    @property
    def needs(self) -> tuple[str, ...]:
        """The claims that it rests on, with those that its hints or its proof cite."""
        return tuple(
            dict.fromkeys((*self.claim.uses, *cited(self.finding.proof), *self.claim.rests_on))
        )

    @property
    def as_expected(self) -> bool:
        """With no stated expectation, a claim is expected to be proved or checked."""
        if self.error or self.claim.problem:
            return False
        expect = self.claim.expect
        if self.claim.role == Role.NECESSITY or expect is not None:
            return self.verdict == expect
        return self.verdict in (Verdict.PROVED, Verdict.CHECKED)


@dataclass(frozen=True)
class PaperResult:
    """Results by id, in the paper's order."""

    paper: Paper
    results: Mapping[str, Result]

    def needed(self, id: str) -> list[Result]:
        """A result after all that it needs, in the paper's order."""
        wanted = {id}
        for result in reversed(list(self.results.values())):
            if result.claim.id in wanted:
                wanted.update(result.needs)
        return [result for name, result in self.results.items() if name in wanted]

    @property
    def theorems(self) -> dict[str, Statement]:
        """The statements that later proofs may use."""
        proved = (r.claim for r in self.results.values() if r.verdict == Verdict.PROVED)
        return {claim.id: claim.statement for claim in proved if claim.statement is not None}
