"""A statement without a paper becomes a paper of one claim, and so takes the same road."""

from dataclasses import replace

from derive.core.derivation import Derivation, derivations
from derive.core.statement import Statement
from derive.model.base.algebra import linked, proves
from derive.paper.exhibits import Variable
from derive.paper.grounds import GROUNDS, Grounds
from derive.paper.paper import Paper
from derive.search.context import Context


class Lone(Paper):
    """The statement's assumptions about plain symbols stand in for a paper's."""

    def __init__(self, statement: Statement) -> None:
        super().__init__("statement")
        for name in {*statement.symbols, *statement.integers}:
            self.variables[name] = Variable(name, integer=name in statement.integers)
        self._given = Context(statement.assumptions, statement.integers)

    def _grounds(self, derivation: Derivation) -> Grounds:
        """A term from a paper keeps that paper's assumptions, but for those not granted here."""
        plain = tuple(a for a in self._given.assumptions if not any(derivations(a)))
        if (home := GROUNDS.get(derivation)) is None:
            owed = (t for o in derivation.obligations for t in (o.claim, *o.assume))
            return Grounds(
                self.variables, linked(plain, frozenset().union(*(t.free for t in owed)))
            )
        here = Context(plain, self._given.integers)
        assumed = home.context.assumptions
        kept = tuple(a for a in assumed if not a.free <= self.variables.keys() or proves(here, a))
        variables = {
            name: self.variables.get(name, replace(variable, sign=None))
            for name, variable in home.variables.items()
        }
        if len(kept) < len(assumed):
            kept += tuple(a for a in plain if a.free <= variables.keys())
        return Grounds(variables, kept)
