"""What is assumed of the symbols at one moment of a paper."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from derive.check.meaning.unfolding import unfold
from derive.core.derivation import Derivation, Obligation
from derive.core.functions import And, conjuncts
from derive.core.statement import Statement
from derive.core.term import Term
from derive.core.unknowns import calls, has, has_calls, name_of
from derive.paper.exhibits import Variable
from derive.search.context import Context
from derive.search.direction import directed
from derive.search.ranges import ranged


@dataclass(frozen=True)
class Grounds:
    variables: Mapping[str, Variable]
    assumptions: tuple[Term, ...] = ()

    @property
    def context(self) -> Context:
        signs = [sign for v in self.variables.values() for sign in v.signs]
        assumptions = (
            *signs,
            *self.of_functions(self.variables),
            *map(self._shaped, self.assumptions),
        )
        return Context(assumptions, self._integers)

    def ranged(self, formula: Term) -> Term:
        """A quantified symbol ranges over what it is declared to be."""
        if not has(("forall",), formula):
            return formula
        signs = {name: v.sign for name, v in self.variables.items() if v.sign is not None}
        return ranged(formula, self._integers, signs)

    def of_functions(
        self, names: Iterable[str], smooth: Collection[str] | None = None
    ) -> list[Term]:
        """What is assumed of these functions. All are smooth, unless only some are asked about."""
        unknowns = {n: u for n in names if n in self.variables and (u := self.variables[n].unknown)}
        known, found = self._known if unknowns else [], list[Term]()
        for name, unknown in unknowns.items():
            found += unknown.hypotheses(known, self._integers)
            if smooth is None or name in smooth:
                found += unknown.smoothness(known, self._integers)
        return found

    @property
    def _known(self) -> list[Term]:
        signs = [sign for v in self.variables.values() for sign in v.signs]
        return [*signs, *conjuncts(And(*self.assumptions))]

    def _shaped(self, formula: Term) -> Term:
        """`concave(V)` says the same in a claim as where `V` is declared."""
        if not has(("forall",), formula):
            return formula
        for unknown in (v.unknown for v in self.variables.values() if v.unknown):
            if (shaped := unknown.shaped(formula, self._known)) is not None:
                return shaped
        return Term(formula.op, tuple(map(self._shaped, formula.args)), formula.value)

    @property
    def _integers(self) -> frozenset[str]:
        return frozenset(name for name, v in self.variables.items() if v.integer)

    def _with_functions(self, claim: Term, assumptions: list[Term]) -> list[Term]:
        """After what is assumed of their functions, and of those that this brings in."""
        own: list[Term] = []
        while has_calls(claim, *assumptions):
            found = calls(*map(unfold, (claim, *assumptions, *own)))
            names = [name for name in self.variables if name in map(name_of, found)]
            smooth = {name_of(call) for call in found if call.op == "partial"}
            if own == (own := self.of_functions(names, smooth)):
                break
        return [*own, *assumptions]

    def statement(
        self, claim: Term, assume: Iterable[Term], alone: bool, integers: Iterable[str] = ()
    ) -> Statement:
        """The claim under the signs of its symbols, the standing assumptions and its own.

        `integers` are the claim's own symbols: nothing that the paper says of their namesakes
        applies to them.
        """
        integers = frozenset(integers)
        standing = [a for a in self.assumptions if not alone and a.free.isdisjoint(integers)]
        claim, *assumptions = (self._shaped(self.ranged(f)) for f in (claim, *standing, *assume))
        assumptions = self._with_functions(claim, assumptions)
        limits = [t.args[1] for t in claim.walk() if t.op == "limit"]
        names = claim.free.union(*(t.free for t in (*assumptions, *limits)))
        for name, v in reversed(list(self.variables.items())):  # `least` may be an earlier symbol
            if name in names - integers and v.sign is not None:
                names |= v.sign.free
        own = [v for name, v in self.variables.items() if name in names - integers]
        signs = [sign for v in own for sign in v.signs]
        whole = integers.union(v.name for v in own if v.integer)
        return directed(Statement(claim, tuple(dict.fromkeys(signs + assumptions)), whole))


# Those of the paper that first took up each derivation, for a term that is used away from it.
GROUNDS: WeakKeyDictionary[Derivation, Grounds] = WeakKeyDictionary()
IDS: WeakKeyDictionary[Obligation, str] = WeakKeyDictionary()  # of their claims in that paper
