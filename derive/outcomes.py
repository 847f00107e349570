"""Results as users see them: a few attributes, an explanation, and a rendering for Jupyter."""

import os
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from derive.core.errors import InputError, written
from derive.core.files import write_atomically
from derive.core.functions import constant
from derive.core.statement import Evidence, Verdict
from derive.core.term import Term
from derive.paper import markdown
from derive.paper.claim import Role
from derive.run import results
from derive.run.saving import evidence_text


class Result:
    """The verdict on one claim. It is true only if the claim is proved."""

    def __init__(
        self,
        result: results.Result,
        paper: results.PaperResult | None = None,
        behind: Sequence[results.Result] = (),
    ) -> None:
        """Without a `paper`, `behind` has the results that this one rests on."""
        self._result, self._paper, self._behind = result, paper, behind

    @property
    def verdict(self) -> Verdict:
        return self._result.verdict

    @property
    def evidence(self) -> Evidence:
        return self._result.evidence

    @property
    def witness(self) -> dict[str, Fraction | Term] | None:
        """The point at which a refuted claim fails. An irrational value is a term."""
        if self.verdict != Verdict.REFUTED:
            return None
        point = sorted(self._result.finding.point.items())
        return {name: term if (c := constant(term)) is None else c for name, term in point}

    @property
    def note(self) -> str:
        """What was tried, or what keeps the verdict from being stronger."""
        return self._result.finding.note

    @property
    def readings(self) -> tuple[str, ...]:
        """How the text was read, wherever it is commonly meant in another way."""
        return self._result.claim.readings

    @property
    def as_expected(self) -> bool:
        """The verdict is the claim's `expect`; without one, it is `proved` or `checked`."""
        return self._result.as_expected

    def explain(self, *, latex: bool = False) -> str:
        """The proof, the counterexample, or what was tried."""
        from derive.report.documents.show import explain, show

        if self._paper is None:
            return explain(self._result, latex=latex)
        return show(self._paper, self._result.claim.id, latex=latex)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence for `derive check`, with that of the claims that this one needs."""
        claim = self._result.claim
        if self._paper is None:
            text = evidence_text(claim.id, [*self._behind, self._result])
            return write_atomically(Path(path), text)
        paper = self._paper.paper
        needed = self._paper.needed(claim.id)
        return write_atomically(Path(path), evidence_text(paper.id, needed, paper.sources))

    def __bool__(self) -> bool:
        return self.verdict == Verdict.PROVED

    def __repr__(self) -> str:
        return self._headline() + "".join(f"\n  note: {note}" for note in self.readings)

    def _headline(self) -> str:
        if self.witness:
            return "refuted at " + ", ".join(f"{k} = {written(v)}" for k, v in self.witness.items())
        if self.verdict == Verdict.OPEN:
            return f"open: {self.note}" if self.note else "open"
        return f"{self.verdict} ({self.evidence})" + f": {self.note}" * bool(self._result.weak)

    def _repr_markdown_(self) -> str:
        paragraphs = [f"**{markdown.escaped(self._headline())}**"]
        if statement := self._result.claim.statement:
            paragraphs += markdown.statement(statement)
        paragraphs.append("\n".join(f"    {line}" for line in self.explain().splitlines()))
        return "\n\n".join(paragraphs)


class PaperResult(Mapping[str, Result]):
    """A paper's results by claim id. It is true only if every verdict is as expected."""

    def __init__(self, found: results.PaperResult) -> None:
        self._found = found

    @property
    def unexpected(self) -> list[str]:
        """The ids of the claims whose verdicts are not as expected."""
        return [id for id, result in self.items() if not result.as_expected]

    def explain(self, id: str | None = None, *, latex: bool = False) -> str:
        """A claim or a definition step by step, or with no id the model and its derivations."""
        from derive.report.documents.show import show

        return show(self._found, id, latex=latex)

    def appendix(self, *, fragment: bool = False) -> str:
        """The LaTeX that `derive report` writes."""
        from derive.report.documents.appendix import render_appendix

        return render_appendix(self._whole(), fragment=fragment)

    def supplement(self, *, fragment: bool = False) -> str | None:
        """What the appendix leaves out, in LaTeX. A short paper has none."""
        from derive.report.documents.appendix import Documents

        return Documents(self._whole(), fragment).supplement()

    def page(self) -> str:
        """Both as one HTML page."""
        from derive.report.documents.appendix import Documents

        return Documents(self._whole()).page()

    def _whole(self) -> results.PaperResult:
        if len(self) < len(self._found.paper.claims):
            raise InputError("an appendix needs all of the paper's claims to be verified")
        return self._found

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence for `derive check`."""
        paper = self._found.paper
        text = evidence_text(paper.id, self._found.results.values(), paper.sources)
        write_atomically(Path(path), text)

    def __getitem__(self, id: str) -> Result:
        return Result(self._found.results[id], self._found)

    def __iter__(self) -> Iterator[str]:
        return iter(self._found.results)

    def __len__(self) -> int:
        return len(self._found.results)

    def __bool__(self) -> bool:
        return not self.unexpected

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        return "\n".join(f"{id:{width}}  {result!r}" for id, result in self.items())

    def _repr_markdown_(self) -> str:
        paper = self._found.paper
        claims = sorted(map(paper.claims.__getitem__, self), key=lambda c: c.role != Role.RESULT)
        rows = [
            (markdown.escaped(c.id), markdown.escaped(repr(self[c.id])), c.summary(paper.scope))
            for c in claims
        ]
        table = markdown.table(("Claim", "Verdict", "Statement"), rows)
        return f"### {markdown.prose(paper.title, paper.scope)}\n\n{table}"
