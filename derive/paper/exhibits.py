"""Notation, definitions, tables and figures. In any text, `$...$` is read as a formula."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import SupportsFloat

from derive.core.derivation import Step
from derive.core.functions import conjuncts
from derive.core.term import Term
from derive.model.games.sets import Equilibria
from derive.paper import markdown
from derive.paper.arguments.functions import Unknown

Rows = Iterable[Iterable[object]]  # a cell is text, a term, a number, or None for a blank
Curve = Term | Callable[[Fraction], SupportsFloat | Term | None]  # None where there is no value


@dataclass(frozen=True)
class Variable:
    name: str
    text: str = ""
    integer: bool = False
    sign: Term | None = None  # assumed by every claim in which the symbol occurs
    unknown: Unknown | None = None  # if it is a function or a sequence

    @property
    def signs(self) -> list[Term]:
        return [] if self.sign is None else conjuncts(self.sign)


@dataclass(frozen=True)
class Definition:
    """`term` prints as the name, and `term.args[0]` is what it stands for.

    `steps` are those of its derivation that no earlier definition has shown; `obligations` are
    the ids of the claims that confirm them.
    """

    name: str
    term: Term
    text: str = ""
    steps: tuple[Step, ...] = ()
    obligations: tuple[str, ...] = ()
    scope: Mapping[str, Term] = field(default_factory=dict, repr=False, compare=False)
    members: Equilibria | None = None  # of a set, whose `term` says that it holds a point

    def _repr_markdown_(self) -> str:
        heading = f"**{markdown.prose(self.text, self.scope)}**" if self.text.strip() else ""
        body = self.term.args[0]
        equation = Term("<->" if body.is_formula else "=", (self.term, body))
        paragraphs = [heading, *markdown.steps(self.steps, self.scope), markdown.display(equation)]
        return "\n\n".join(filter(None, paragraphs))


@dataclass(frozen=True)
class Table:
    id: str
    caption: str
    columns: tuple[str, ...]
    rows: Rows | Callable[[], Rows]


@dataclass(frozen=True)
class Figure:
    """Curves against `x`. Each is cut at the `jumps`; `marks` are labelled vertical lines."""

    id: str
    caption: str
    x: Term
    span: tuple[Fraction, Fraction]
    curves: Mapping[str, Curve]
    y: str = ""
    y_span: tuple[Fraction, Fraction] | None = None
    jumps: tuple[Term, ...] = ()
    marks: Mapping[str, Term] = field(default_factory=dict)
    labels: Mapping[str, tuple[float, float]] = field(default_factory=dict)
