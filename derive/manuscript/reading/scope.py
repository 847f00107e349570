"""What the readers of names, quantities and calculus share."""

from abc import ABC, abstractmethod
from collections.abc import Hashable

from derive.core.term import Term
from derive.manuscript.reading.layout import Node
from derive.manuscript.reading.notation import Notation


class Scope(ABC):
    """The reading of one side of a statement."""

    def __init__(self, notation: Notation, part: Hashable, integrated: list[Term]) -> None:
        self.notation, self.part = notation, part
        self.doubtful = False  # a reader might take it otherwise, so it raises no alarm
        self.unsure = False  # likewise, unless a repair within a chain bears the reading out
        self.approximate = False  # it holds o(h) or the like
        self.rounded = False  # it holds a decimal
        self.integrated = integrated  # the variables of the display's integrals so far

    @abstractmethod
    def expression(self, nodes: list[Node]) -> Term: ...

    @abstractmethod
    def text(self, nodes: list[Node]) -> str:
        """What the grammar would be given for these nodes."""


def call(name: str, *arguments: Term) -> Term:
    return Term("call", arguments, name)


def take_product(rest: list[Node]) -> list[Node]:
    """Remove the nodes before the next plus or minus."""
    signs = (
        k for k, node in enumerate(rest) if k and node.text in "+-" and rest[k - 1].text != r"\cdot"
    )
    end = next(signs, len(rest))
    taken, rest[:end] = rest[:end], []
    return taken
