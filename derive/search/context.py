"""Assumptions under which the model toolkit can ask quick questions while it derives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

from derive.core.statement import Statement
from derive.core.term import Term


@dataclass(frozen=True)
class Context:
    assumptions: tuple[Term, ...] = ()
    integers: frozenset[str] = frozenset()

    def assuming(self, *formulas: Term) -> Self:
        return replace(self, assumptions=self.assumptions + formulas)

    def proves(self, claim: Term) -> bool:
        """Whether a short search, of fixed length and without z3, proves the claim.

        False means only that it did not. The answer steers a derivation and is never a verdict.
        """
        from derive.search.decide import follows

        return follows(Statement(claim, self.assumptions, self.integers))


class Deferred(ABC):
    """A quantity whose form depends on what is assumed. `Paper.define` resolves it."""

    @abstractmethod
    def resolve(self, context: Context) -> Term: ...
