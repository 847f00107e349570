"""The one road from a statement to a claim: with its obligations, and within its domain."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import count, takewhile

from derive.core.derivation import Derivation, Obligation, derivations
from derive.core.errors import InputError, brief
from derive.core.functions import And
from derive.core.settings import likely
from derive.core.statement import Statement, Verdict
from derive.core.term import Term, symbol
from derive.model.base.limited import Limited
from derive.model.base.places import uses
from derive.paper import reach
from derive.paper.claim import CITED, Claim, Role
from derive.paper.exhibits import Variable
from derive.paper.grounds import GROUNDS, Grounds
from derive.paper.setting import Setting
from derive.search.base import hints
from derive.search.base.hints import Hint


class Ledger(Setting):
    """Claims in the order they are given in, each after all that it rests on."""

    def __init__(self) -> None:
        super().__init__()
        self.claims: dict[str, Claim] = {}
        self.domains: dict[Derivation, tuple[Term, ...]] = {}  # what each was derived under
        self.obligations: dict[Obligation, tuple[str, ...]] = {}  # its id, after those behind it

    def enter(self, claim: Claim) -> Claim:
        """Add a claim, resting on the obligations and the domain of each derived term in it."""
        self._refuse_repeat(claim.id)
        if (statement := claim.statement) is not None:
            behind = [*claim.rests_on, *self.behind(statement, claim.id)]
            behind += self._confine(statement, claim.id)
            steer = (*self._facts(statement), *claim.hints)
            claim = replace(claim, rests_on=tuple(dict.fromkeys(behind)), hints=steer)
        self.claims[claim.id] = claim
        return claim

    def behind(self, statement: Statement, prefix: str) -> list[str]:
        """The ids of the obligations behind a statement's claim and assumptions."""
        formulas = (statement.claim, *statement.assumptions)
        return [id for formula in formulas for id in self._oblige(formula, prefix)]

    def needed(self, ids: Iterable[str]) -> list[Claim]:
        """These claims and all that they use or rest on, in the paper's order."""
        return self._closure(ids, lambda claim: claim.needs)

    def _closure(self, ids: Iterable[str], behind: Callable[[Claim], Iterable[str]]) -> list[Claim]:
        wanted = set(ids)
        for claim in reversed(self.claims.values()):
            if claim.id in wanted:
                wanted.update(behind(claim))
        return [claim for claim in self.claims.values() if claim.id in wanted]

    def theorems(self, claim: Claim, verdicts: Mapping[str, Verdict]) -> dict[str, Statement]:
        """What a claim's proof may cite: the earlier claims not yet known to be unproved.

        A proof stands only once those that it does cite are proved. An obligation, or a formula
        copied from the paper, is cited only if a hint says so.
        """
        found = {}
        for other in takewhile(lambda other: other.id != claim.id, self.claims.values()):
            stated = other.role in (Role.RESULT, Role.LEMMA) and other.printed is None
            hoped = stated and other.expect in (None, Verdict.PROVED)
            proved = verdicts.get(other.id, Verdict.PROVED) == Verdict.PROVED
            if other.statement and proved and (hoped or other.id in claim.uses):
                found[other.id] = other.statement
        return found

    def _refuse_repeat(self, id: str) -> None:
        if id in self.claims:
            raise InputError(f"two claims have the id {id!r}")

    def _earlier(self, ids: Iterable[str]) -> tuple[str, ...]:
        ids = tuple(ids)
        for id in ids:
            if id not in self.claims:
                meant = likely(str(id), self.claims)
                advice = f": did you mean {meant!r}?" if meant else ""
                raise InputError(f"no earlier claim has the id {brief(id, 60)}{advice}")
        return ids

    def _grounds(self, derivation: Derivation) -> Grounds:
        """What a derivation's obligations may assume: nothing that rests on them."""
        own = set(derivation.obligations)

        def is_circular(formula: Term) -> bool:
            return any(d is derivation or own & set(d.obligations) for d in derivations(formula))

        standing = tuple(formula for formula in self.assumptions if not is_circular(formula))
        grounds = Grounds(dict(self.variables), standing)
        GROUNDS.setdefault(derivation, grounds)
        return grounds

    def _oblige(self, term: Term, prefix: str) -> list[str]:
        """Make claims of the obligations behind a term, once each, and return their ids."""
        behind = list(derivations(term))
        new = {d: self._grounds(d) for d in behind if d not in self.domains}
        for derivation, grounds in new.items():
            reach.refuse_clashes(derivation, grounds.context)
        self.domains |= {d: grounds.context.assumptions for d, grounds in new.items()}
        for derivation in behind:
            for o in derivation.obligations:
                if o not in self.obligations:
                    grounds = new.get(derivation) or self._grounds(derivation)
                    inner = self._oblige(And(o.claim, *o.assume), prefix)
                    statement = grounds.statement(o.claim, o.assume, False, o.integers)
                    inner += self._confine(statement, f"{prefix}-{o.name}")
                    id = self._owe(f"{prefix}-{o.name}", o.text, statement, o)
                    self.obligations[o] = (*inner, id)
        ids = (id for d in behind for o in d.obligations for id in self.obligations[o])
        return list(dict.fromkeys(ids))

    def _confine(self, statement: Statement, prefix: str) -> list[str]:
        """The ids of new obligations, that a statement keeps each term within its domain."""
        text = "Each derived quantity is used only where its derivation holds."
        indices = sorted(statement.integers.difference(self.variables))  # an obligation's own
        variables = self.variables | {name: Variable(name, integer=True) for name in indices}
        left = reach.owed(statement, self.domains, Grounds(variables))
        return [self._owe(f"{prefix}-domain", text, owed) for owed in left]

    def _facts(self, statement: Statement) -> list[Hint]:
        """Hints that cite what a derivation has shown of each implicit root in a statement."""
        found = []
        for term, place in uses((statement.claim, *statement.assumptions), _has_facts):
            for id in (self.obligations[o][-1] for o in term.value.source.facts):
                about = self.claims[id].statement
                assert about is not None
                moved = {k: v for k, v in place.values if k in about.symbols and v is not symbol(k)}
                if all(place.bound.isdisjoint(value.free) for value in moved.values()):
                    found.append(hints.use(id, moved))
        return list(dict.fromkeys(found))

    def _cited(self, hint: Hint) -> Hint:
        """The hint, with the id of its claim for each obligation that it uses."""
        ids = {o.id: own[-1] for o, own in self.obligations.items()} if hint.kind == "use" else {}
        branches = tuple(tuple(map(self._cited, branch)) for branch in hint.branches)
        names = tuple(ids.get(name, name) for name in hint.names)
        self._earlier(names[:1] if hint.kind == "use" else ())
        return replace(hint, names=names, branches=branches)

    def _owe(self, stem: str, text: str, owed: Statement, source: Obligation | None = None) -> str:
        ids = (stem + f"-{n}" * (n > 1) for n in count(1))
        id = next(id for id in ids if id not in self.claims)
        own = (self._cited(hint.read(self.read)) for hint in (source.by if source else ()))
        if source and (named := self.claims.keys() & hints.cited(source.by)):
            CITED.setdefault(source, self._closure(named, lambda claim: claim.uses))
        steer = (*self._facts(owed), *own)
        self.claims[id] = Claim(
            id, text, Role.OBLIGATION, statement=owed, hints=steer, expect=Verdict.PROVED
        )
        return id


def _has_facts(source: object) -> bool:
    return isinstance(source, Limited) and bool(source.facts)
