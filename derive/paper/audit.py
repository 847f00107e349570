"""Numbers take the same road as claims: a derived term counts only where its derivation holds.

Any evaluation keeps to a term's domain. While an `Audit` watches, as it does a solver, a table,
a figure or a Python check, the term's obligations must hold at the point too.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import takewhile

from derive.check.functions.bodies import with_bodies
from derive.check.meaning.evaluate import meets
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.algebraic import Undecided
from derive.core.derivation import Derivation, Obligation, derivations
from derive.core.errors import InputError
from derive.core.functions import And, conjuncts
from derive.core.statement import Point, Statement, Verdict
from derive.core.term import TRUE, Term, as_term, substitute, symbol
from derive.core.unknowns import has_calls
from derive.model.base.algebra import linked
from derive.model.base.limited import Limited
from derive.model.base.places import Place, exists, uses
from derive.model.base.samples import GUARDING, counterexample
from derive.paper.attempts import (
    AGAIN,
    SECONDS,
    TRUE_VERDICTS,
    Attempts,
    Steer,
    Theorems,
    decided,
    evaluated,
)
from derive.paper.grounds import GROUNDS, IDS, Grounds
from derive.paper.reach import evident
from derive.search.base.hints import Hint, cited
from derive.search.context import Context
from derive.search.haste import BRIEF, HASTY


class Outside(InputError):
    """A derived formula has a value here, but it is not the model's."""


@dataclass(frozen=True)
class Flaw:
    """An obligation that is not proved where a number was wanted."""

    obligation: Obligation
    refuted: bool

    def __str__(self) -> str:
        state = "refuted" if self.refuted else "not proved"
        text = " ".join(self.obligation.text.replace("$", "").split()).rstrip(".")
        name = IDS.get(self.obligation, self.obligation.name)
        return f"the derivation step `{name}` is {state}{text and f' ({text})'}"


@dataclass(frozen=True)
class _Use:
    """A derived term in one place, which may lie `inside` its paper's assumptions."""

    derivation: Derivation
    inside: bool
    shown: Theorems = field(default_factory=dict)  # its obligations so far, as they hold there


@dataclass
class Audit:
    """`verdicts` are those on obligations under the paper's assumptions. It finds any others."""

    verdicts: dict[Obligation, Verdict] = field(default_factory=dict)
    brief: bool = False  # whether each gets just a glance, before it is tried at a point
    attempts: Attempts = field(default_factory=Attempts)
    _met: set[Statement] = field(default_factory=set)
    _sought: set[Obligation] = field(default_factory=set)  # at some point, by a search
    _retried: set[Obligation] = field(default_factory=set)  # in general, when a second one came
    _hard: set[Obligation] = field(default_factory=set)

    @contextmanager
    def watching(self) -> Iterator[list[Flaw]]:
        """Collects the flaws of whatever is evaluated inside."""
        flaws: list[Flaw] = []
        token = _WATCH.set((self, flaws))
        try:
            yield flaws
        finally:
            _WATCH.reset(token)

    def flaws(self, term: Term, point: Point, given: tuple[Term, ...] = ()) -> list[Flaw]:
        """At a point, or for symbols that it leaves out, wherever `given` holds."""
        bodies = {name: value for name, value in point.items() if value.op == "body"}
        owed = _owed(term)
        suspects = frozenset(d for d in owed if bodies or self._is_suspect(d, owed[d]))
        found = []
        for use, place in _uses(term, suspects) if suspects else ():
            derivation = use.value.source
            grounds = _home(derivation) or Grounds({})
            own = Place(tuple((k, v) for k, v in point.items() if k not in place.bound))
            values = {name: own.read(place.read(symbol(name))) for name in use.args[0].free}
            reached = tuple(map(own.read, (*place.reached(use), *given)))
            assumed = (a for a in grounds.context.assumptions if a.free <= values.keys())
            # A proof for all functions says nothing of bodies that may break its hypotheses.
            known = Context(tuple(g for g in given if place.bound.isdisjoint(g.free)))
            inside = not bodies and all(_meets(known, a, values, place, own) for a in assumed)
            # Under a sum or a least integer, one check for every index serves all the uses.
            fixed = {name: v for name, v in values.items() if place.bound.isdisjoint(v.free)}
            here = _Use(derivation, inside)
            for o in owed[derivation]:
                if inside and self._verdict(o, derivation) == Verdict.PROVED:
                    here.shown[o.id] = _stated(o, grounds)
                    continue
                if inside and place.bound:
                    statement = _placed(o, grounds, fixed, given, frozenset())
                    flaws = self._flaw(o, statement, fixed, here)
                    if not any(flaw.refuted for flaw in flaws):
                        found += flaws
                        continue
                statement = _embodied(_placed(o, grounds, values, reached, place.indices), bodies)
                found += self._flaw(o, statement, None if bodies else values, here)
        return list(dict.fromkeys(found))

    def flaws_in_general(self, term: Term) -> list[Flaw]:
        """Those of a formula with symbols, under its paper's assumptions."""
        owed = {o: self._verdict(o, d) for d in derivations(term) for o in d.obligations}
        return [Flaw(o, v == Verdict.REFUTED) for o, v in owed.items() if v != Verdict.PROVED]

    def _is_suspect(self, derivation: Derivation, owed: list[Obligation]) -> bool:
        """A program's optimum may be wrong outside the assumptions. Others are undefined there."""
        if isinstance(derivation, Limited) and derivation.contextual:
            return True
        return any(self._verdict(o, derivation) != Verdict.PROVED for o in owed)

    def _verdict(self, o: Obligation, derivation: Derivation) -> Verdict:
        if o not in self.verdicts:
            if self.attempts.patience <= 0 or (grounds := _home(derivation)) is None:
                return Verdict.OPEN
            theorems = self.attempts.lemmas(o) | {
                other.id: _stated(other, grounds)
                for other in takewhile(lambda other: other is not o, derivation.obligations)
                if other.id in cited(o.by) and self._verdict(other, derivation) == Verdict.PROVED
            }
            effort = (HASTY if o in self._retried else BRIEF) if self.brief else None
            statement, steer = _stated(o, grounds), _hints(o, {}, {})
            self.verdicts[o] = self.attempts.in_general(statement, steer, theorems, effort)
        return self.verdicts[o]

    def _flaw(
        self, o: Obligation, statement: Statement, values: Point | None, use: _Use
    ) -> list[Flaw]:
        """No hints apply without `values`."""
        verdict = Verdict.PROVED if statement in self._met else evaluated(statement)
        if verdict == Verdict.OPEN:
            if use.inside and self.brief and o in self._sought and o not in self._retried:
                self._retried.add(o)
                self.verdicts.pop(o, None)
                if self._verdict(o, use.derivation) == Verdict.PROVED:
                    return []
            self._sought.add(o)
            known = {} if values is None else use.shown | self.attempts.lemmas(o)
            theorems = {id: known[id] for id in cited(o.by) if id in known}
            steer = () if values is None else _hints(o, values, theorems)
            seconds = AGAIN if o in self._hard or len(theorems) < len(cited(o.by)) else SECONDS
            verdict = self.attempts.settled(statement, steer, theorems, seconds)
        if verdict in TRUE_VERDICTS:
            self._met.add(statement)
            use.shown[o.id] = statement
            return []
        if verdict == Verdict.REFUTED or _broken(statement):
            return [Flaw(o, True)]
        grounds = _home(use.derivation) if self.brief and o not in self._hard else None
        if grounds and decided(_stated(o, grounds), seconds=AGAIN) == Verdict.REFUTED:
            self.verdicts[o] = Verdict.REFUTED  # which a glance does not look for
            self._retried.add(o)
        self._hard.add(o)
        return [Flaw(o, self.verdicts.get(o) == Verdict.REFUTED)]


_WATCH: ContextVar[tuple[Audit, list[Flaw]] | None] = ContextVar("watch", default=None)


def confine(term: Term, point: Point) -> None:
    """Raise `Outside` if the point takes a derived term outside its domain."""
    for needed in domain(term):
        if _fails(needed, point):
            subject = term.args[0] if term.op == "defined" else term
            if _fails(Statement(exists(subject)), point):
                return  # it is undefined, so no wrong value can come of it
            condition = needed.claim.args[-1]
            raise Outside(f"`{str(term)[:60]}` is derived only where {str(condition)[:120]}")


def admit(term: Term, point: Point) -> None:
    """Confine a term that is about to be evaluated, and show it to the audit that is watching."""
    confine(term, point)
    if watch := _WATCH.get():
        audit, flaws = watch
        flaws += [flaw for flaw in audit.flaws(term, point) if flaw not in flaws]


@lru_cache(maxsize=1024)
def domain(term: Term) -> list[Statement]:
    """What must be true wherever a derived part has a value, for every index of a sum."""
    found = []
    for use, place in uses([term], _has_domain):
        parts = conjuncts(use.value.source.meaningful)
        needed = And(*(part for part in parts if part.free <= use.args[0].free))
        given = (*place.reached(needed), place.read(exists(use)))
        claim = Term("entails", (*given, place.read(needed)))
        found.append(Statement(claim, (), place.indices))
    return list(dict.fromkeys(found))


def _home(derivation: Derivation) -> Grounds | None:
    """A point that is taken from a set later shares the set's obligations, and so its grounds."""
    if derivation in GROUNDS or not (own := set(derivation.obligations)):
        return GROUNDS.get(derivation)
    return next((g for other, g in GROUNDS.items() if own <= set(other.obligations)), None)


def _has_domain(source: object) -> bool:
    return isinstance(source, Limited) and source.meaningful is not TRUE


@lru_cache(maxsize=1024)
def _owed(term: Term) -> dict[Derivation, list[Obligation]]:
    """Without those that say that a root exists, which is seen when it is evaluated."""
    behind = list(derivations(term))
    seen = {o for d in behind if isinstance(d, Limited) for o in d.facts}
    return {d: [o for o in d.obligations if o not in seen] for d in behind if d.obligations}


@lru_cache(maxsize=1024)
def _uses(term: Term, suspects: frozenset[Derivation]) -> list[tuple[Term, Place]]:
    return uses([term], suspects.__contains__)


def _placed(
    o: Obligation, grounds: Grounds, values: Point, given: tuple[Term, ...], indices: frozenset[str]
) -> Statement:
    """An obligation at some values. What the paper assumes of those symbols no longer counts."""
    values = {name: value for name, value in values.items() if name not in o.integers}
    whole = grounds.statement(o.claim, (), False, o.integers)
    mixed = grounds.statement(And(o.claim, *o.assume), (), False, o.integers)
    standing = tuple(substitute(a, values) for a in mixed.assumptions if a.free - values.keys())
    claim, *own = (substitute(formula, values) for formula in (whole.claim, *o.assume))
    names = claim.free.union(*(formula.free for formula in (*own, *given)))
    return Statement(claim, (*linked(standing, names), *own, *given), mixed.integers | indices)


def _embodied(statement: Statement, bodies: Point) -> Statement:
    """With bodies for its functions, of which nothing is assumed: they may break it."""
    if not bodies:
        return statement
    plain = tuple(a for a in statement.assumptions if not has_calls(a))
    claim = with_bodies(unfold(statement.claim), bodies)
    closed = (a for a in plain if not a.free)
    return Statement(claim, (*closed, *linked(plain, claim.free)), statement.integers)


def _stated(o: Obligation, grounds: Grounds) -> Statement:
    return grounds.statement(o.claim, o.assume, False, o.integers)


def _hints(o: Obligation, values: Point, theorems: Theorems) -> Steer:
    """A hint in text, which only its paper can read, is left out."""

    def placed(hint: Hint) -> Hint:
        hint = hint.read(lambda term: substitute(as_term(term), values))
        if hint.kind != "use" or (theorem := theorems.get(hint.names[0])) is None:
            return hint
        names = [name for name in theorem.symbols if name in values and name not in hint.names[1:]]
        terms = (*hint.terms, *(values[name] for name in names))
        return replace(hint, terms=terms, names=(*hint.names, *names))

    with suppress(InputError):
        return tuple(map(placed, o.by))
    return ()


def _fails(statement: Statement, point: Point) -> bool:
    claim = statement.claim
    if claim.free <= point.keys():
        with suppress(Undecided):
            return not meets(claim, point)
        return False
    return decided(replace(statement, claim=substitute(claim, point))) == Verdict.REFUTED


def _meets(known: Context, assumption: Term, values: Point, place: Place, point: Place) -> bool:
    if (there := substitute(assumption, values)).free:
        return evident(known, assumption, place, dict(point.values))
    return decided(Statement(there)) == Verdict.PROVED


def _broken(statement: Statement) -> bool:
    """However little time there is, a counterexample gets a search of fixed length."""
    known = Context(statement.assumptions, statement.integers)
    return counterexample(known, statement.claim, screen=GUARDING) is not None
