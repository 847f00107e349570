"""What a paper asserts. Only the engine gives a claim its verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from weakref import WeakKeyDictionary

from derive.core.derivation import Obligation
from derive.core.statement import Point, Statement, Verdict
from derive.core.term import Term
from derive.paper import markdown, reach
from derive.search.base.hints import Hint, all_hints, cited

Check = Callable[[], object]


class Grade(StrEnum):
    """In order of consequence."""

    ERROR = "error"  # a conclusion changes
    GAP = "gap"  # the result is true, but its proof is not
    SLIP = "slip"  # a misprint or an omission without consequence
    REMARK = "remark"  # the authors do not claim it
    EXTRACTION = "extraction"  # may be damage to the extracted text


class Part(StrEnum):
    APPENDIX = "appendix"
    SUPPLEMENT = "supplement"


class Role(StrEnum):
    RESULT = "result"  # the paper's, or a correction of it
    LEMMA = "lemma"  # a step towards a result
    OBLIGATION = "obligation"  # confirms a derivation
    NECESSITY = "necessity"  # `parent` without its added hypotheses


@dataclass(frozen=True, eq=False)
class Claim:
    """A `statement` for the prover; or a `check` in Python, an `argument` in words, or both.

    A check returns a truth value, or yields one for each case, alone or as `(case, truth)`.
    A claim is at most `checked` unless every claim in `rests_on` is proved. A claim with a
    `problem` could not be read: it is `open`, and the others go on.
    """

    id: str
    text: str = ""
    role: Role = Role.RESULT
    section: str = ""
    statement: Statement | None = None
    hints: tuple[Hint, ...] = ()
    witness: Point = field(default_factory=dict)  # values to try first
    check: Check | None = None
    argument: str = ""
    rests_on: tuple[str, ...] = ()
    printed: Term | None = None  # the part of the statement that is copied from the paper
    added: tuple[Term, ...] = ()  # those of the assumptions that the paper does not state
    convention: str = ""
    expect: Verdict | None = None
    grade: Grade | None = None
    parent: str = ""
    problem: str = ""
    readings: tuple[str, ...] = ()  # how its text was read, where another way is common
    argued: str = ""  # goes beyond the statement, so the verdict does not cover it

    @property
    def uses(self) -> tuple[str, ...]:
        """The claims whose statements the proof may assume."""
        return cited(self.hints)

    @property
    def written(self) -> list[Term]:
        """The author's own formulas, in the statement and in the hints."""
        own = (self.statement.claim, *self.statement.assumptions) if self.statement else ()
        return [*own, *(term for hint in all_hints(self.hints) for term in hint.terms)]

    @property
    def needs(self) -> tuple[str, ...]:
        """The claims that must be judged first."""
        return tuple(dict.fromkeys(self.rests_on + self.uses))

    def doubt(self, witness: Point) -> str:
        """Why a witness against the statement leaves the claim open, or else nothing."""
        return reach.doubt(self.statement, witness) if self.statement else ""

    def summary(self, scope: Mapping[str, Term]) -> str:
        """One line of Markdown: the author's words, or else the formula."""
        if self.text or self.statement is None:
            return markdown.prose(self.text, scope)
        return markdown.inline(self.statement.claim)

    def __repr__(self) -> str:
        said = self.problem or (self.statement.claim if self.statement else self.text)
        return f"<Claim {self.id!r}: {said}>"

    def _repr_markdown_(self) -> str | None:
        """How the claim was read. A problem has a caret under it, so it stays plain text."""
        if self.statement is None:
            return None
        heading = f"**{markdown.escaped(self.id)}**"
        return "\n\n".join(
            (heading, *markdown.statement(self.statement), *map(markdown.escaped, self.readings))
        )


# The author's claims that an obligation's hints take, after those that their own hints take.
CITED: WeakKeyDictionary[Obligation, list[Claim]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Highlight:
    """One defect, however many claims show it; or one piece of good news."""

    text: str
    claims: tuple[str, ...]
    good: bool = False
    cause: str = ""
    corrections: tuple[str, ...] = ()
    grade: Grade | None = None


@dataclass(frozen=True)
class Uncheckable:
    id: str
    text: str
    reason: str
