"""What is assumed of the symbols at one moment of a paper."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from derive.core.derivation import Derivation, Obligation
from derive.core.statement import Statement
from derive.core.term import Term
from derive.paper.exhibits import Variable
from derive.search.context import Context
from derive.search.direction import directed


@dataclass(frozen=True)
class Grounds:
    variables: Mapping[str, Variable]
    assumptions: tuple[Term, ...] = ()

    @property
    def context(self) -> Context:
        signs = [sign for v in self.variables.values() for sign in v.signs]
        integers = frozenset(name for name, v in self.variables.items() if v.integer)
        return Context((*signs, *self.assumptions), integers)

    def statement(
        self, claim: Term, assume: Iterable[Term], alone: bool, integers: Iterable[str] = ()
    ) -> Statement:
        """The claim under the signs of its symbols, the standing assumptions and its own.

        `integers` are the claim's own symbols: nothing that the paper says of their namesakes
        applies to them.
        """
        integers = frozenset(integers)
        standing = [a for a in self.assumptions if not alone and a.free.isdisjoint(integers)]
        assumptions = [*standing, *assume]
        limits = [t.args[1] for t in claim.walk() if t.op == "limit"]
        names = claim.free.union(*(t.free for t in (*assumptions, *limits)))
        own = [v for name, v in self.variables.items() if name in names - integers]
        signs = [sign for v in own for sign in v.signs]
        whole = integers.union(v.name for v in own if v.integer)
        return directed(Statement(claim, tuple(dict.fromkeys(signs + assumptions)), whole))


# Those of the paper that first took up each derivation, for a term that is used away from it.
GROUNDS: WeakKeyDictionary[Derivation, Grounds] = WeakKeyDictionary()
IDS: WeakKeyDictionary[Obligation, str] = WeakKeyDictionary()  # of their claims in that paper
