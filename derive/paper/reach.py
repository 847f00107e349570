"""Whether a statement uses each derived term where its derivation speaks for the model."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache

from derive.check.meaning.calculus import INFINITIES
from derive.check.meaning.evaluate import meets
from derive.check.polynomials.algebraic import Undecided
from derive.core.derivation import Derivation
from derive.core.errors import DeriveError, InputError
from derive.core.functions import And, Eq, Implies, Not, conjuncts, defined
from derive.core.statement import Point, Statement
from derive.core.term import INFINITY, TRUE, Term, fresh, substitute, symbol
from derive.model.base.algebra import linked, proves
from derive.model.base.limited import Limited
from derive.model.base.samples import counterexample
from derive.paper.setting import Setting
from derive.search.context import Context

Values = tuple[tuple[str, Term], ...]
Wanted = Callable[[object], bool]
_NEAR = Fraction(1, 10**6)  # any neighbourhood of a limit's point would do


@dataclass(frozen=True)
class Place:
    """Where a subterm stands: the symbols that are set, and the conditions that lead to it."""

    values: Values = ()
    path: tuple[tuple[Term, Values], ...] = ()  # read only when it is needed
    bound: frozenset[str] = frozenset()  # the variables of sums and limits around it
    indices: frozenset[str] = frozenset()  # those of the sums

    def read(self, term: Term) -> Term:
        return substitute(term, dict(self.values))

    def setting(self, values: Mapping[str, Term]) -> "Place":
        return replace(self, values=tuple({**dict(self.values), **values}.items()))

    def under(self, *conditions: Term) -> "Place":
        return replace(self, path=(*self.path, *((c, self.values) for c in conditions)))

    def reached(self, formula: Term) -> list[Term]:
        """The conditions under which the statement depends on a formula about the subterm."""
        path = [substitute(condition, dict(values)) for condition, values in self.path]
        given = (v for name, v in self.values if name in formula.free and v.args)
        return [*path, *map(defined, given)]


def _uses(
    statement: Statement, wanted: Wanted, taken: frozenset[str] = frozenset()
) -> list[tuple[Limited, Place]]:
    """Each wanted derivation at each of its places. Bound variables get names not `taken`."""
    taken = taken.union(statement.symbols)
    seen: dict[tuple[Term, Place], None] = {}
    waiting = [(term, Place()) for term in (statement.claim, *statement.assumptions)]
    while waiting:
        if _holds_one((visit := waiting.pop())[0], wanted) and visit not in seen:
            seen[visit] = None
            waiting += _parts(*visit, taken)
    sources = ((term.value.source, place) for term, place in seen if term.op == "name")
    return [(source, place) for source, place in sources if wanted(source)]


def owed(
    statement: Statement, domains: Mapping[Derivation, tuple[Term, ...]], paper: Setting
) -> Statement | None:
    """What is left to prove, after a quick search, for every use to lie within its domain.

    `domains` has the assumptions under which each derivation's obligations are proved.
    """
    if not (uses := _uses(statement, _bounded, frozenset(paper.variables))):
        return None
    left, indices = [], set[str]()
    signs = (sign for variable in paper.variables.values() for sign in variable.signs)
    known = Context(tuple(dict.fromkeys((*statement.assumptions, *signs))), paper.context.integers)
    for derivation, place in uses:
        for formula in _domain(derivation, domains[derivation]):
            if proves(known, placed := place.read(formula)):
                continue
            if reached := place.reached(formula):
                placed = Implies(And(*reached), placed)
            whole = paper.statement(placed, statement.assumptions, True, place.indices)
            if not proves(Context(whole.assumptions, whole.integers), placed):
                left.append(placed)
                indices |= place.indices
    for formula, place in _strayed(uses, statement, paper):
        left.append(formula)
        indices |= place.indices
    claim = And(*dict.fromkeys(left))
    return paper.statement(claim, statement.assumptions, True, indices) if left else None


def _strayed(
    uses: list[tuple[Limited, Place]], statement: Statement, paper: Setting
) -> Iterator[tuple[Term, Place]]:
    """The conditions for a model to exist that the statement is seen to break."""

    def known(formula: Term, place: Place, *assumed: Term) -> Context:
        whole = paper.statement(formula, assumed, True, place.indices)
        return Context(whole.assumptions, whole.integers)

    @cache
    def suspect(formula: Term, everywhere: bool, place: Place) -> bool:
        """Whatever the path to the use, which most often settles it."""
        placed, given = place.read(formula), place.reached(formula)
        if proves(known(placed, place, *given), placed):
            return False
        if everywhere:
            near = (a for a in statement.assumptions if a.free <= placed.free)
            return proves(known(placed, place, *near, *given), Not(placed))
        return (
            counterexample(known(placed, place, *statement.assumptions, *given), placed) is not None
        )

    for derivation, place in uses:
        for condition, everywhere in ((derivation.possible, False), (derivation.presumed, True)):
            for formula in conjuncts(condition):
                values = tuple(pair for pair in place.values if pair[0] in formula.free)
                if suspect(formula, everywhere, Place(values, indices=place.indices)):
                    placed, reached = place.read(formula), place.reached(formula)
                    context = known(placed, place, *statement.assumptions, *reached)
                    if counterexample(context, placed) is not None:
                        yield (Implies(And(*reached), placed) if reached else placed), place


def refuse_clashes(derivation: Derivation, paper: Context) -> None:
    """An optimum is over real numbers, and is compared with points of which nothing is assumed."""
    if not isinstance(derivation, Limited):
        return
    for name in sorted(paper.integers.intersection(derivation.choice)):
        raise InputError(f"`{name}` is an integer, and only a real variable can be solved for")
    known = paper.integers.union(*(a.free for a in paper.assumptions))
    for name in sorted(known & derivation.rivals):
        raise InputError(f"the program needs the name `{name}`: give it context=paper.context")


@lru_cache(maxsize=256)
def _domain(derivation: Limited, assumptions: tuple[Term, ...]) -> list[Term]:
    """What must hold where a term is used, if its obligations were proved under `assumptions`."""
    found, choice = conjuncts(derivation.domain), derivation.choice
    if derivation.contextual:
        names = frozenset(choice).union(*(o.claim.free for o in derivation.obligations))
        exists = And(*map(defined, choice.values()))
        for formula in linked(tuple(conjuncts(And(*assumptions))), names):
            if not formula.free.isdisjoint(choice):  # an optimum may sit on a strict bound
                closed = formula.op + "=" * (formula.op in ("<", ">"))
                formula = Term(closed, formula.args, formula.value)
                formula = Implies(exists, substitute(formula, choice))
            found.append(formula)
    return found


def doubt(statement: Statement, witness: Point) -> str:
    """Why a witness against the statement may be none against the model, or else nothing."""
    for derivation, place in _uses(statement, _doubtful):
        decisive = And(derivation.decisive, derivation.possible, derivation.presumed)
        needed = place.read(decisive)
        forms = (needed, Term("entails", (TRUE, *place.reached(decisive), needed)))
        if not any(_sure(substitute(form, witness), place.indices) for form in forms):
            at = ", ".join(f"{name} = {witness[name]}" for name in sorted(witness))
            return f"it fails for the derived formula{at and ' at ' + at}, but {derivation.doubt}"
    return ""


def _sure(formula: Term, integers: frozenset[str]) -> bool:
    try:
        return Context((), integers).proves(formula) if formula.free else meets(formula, {})
    except (DeriveError, Undecided):
        return False


def _bounded(source: object) -> bool:
    if not isinstance(source, Limited):
        return False
    return source.contextual or And(source.domain, source.possible, source.presumed) is not TRUE


def _doubtful(source: object) -> bool:
    return (
        isinstance(source, Limited)
        and And(source.decisive, source.possible, source.presumed) is not TRUE
    )


@lru_cache(maxsize=1 << 16)
def _holds_one(term: Term, wanted: Wanted) -> bool:
    own = term.op == "name" and wanted(term.value.source)
    return own or any(_holds_one(arg, wanted) for arg in term.args)


def _parts(term: Term, place: Place, taken: frozenset[str]) -> Iterator[tuple[Term, Place]]:
    op, args = term.op, term.args
    if op == "name":
        values = zip(term.value.parameters, map(place.read, args[1:]), strict=True)
        yield args[0], place.setting(dict(values))
        yield from ((arg, place) for arg in args[1:])
    elif op in ("sum", "limit"):
        yield args[0], _inside(term, place, taken)
        yield from ((arg, place) for arg in args[2:])
    elif op in ("if", "->"):
        places = (place, place.under(args[0]), place.under(Not(args[0])))
        yield from zip(args, places, strict=False)
    elif op in ("and", "or"):
        for arg in args:
            yield arg, place
            place = place.under(arg if op == "and" else Not(arg))
    else:
        yield from ((arg, place) for arg in args)


def _inside(binder: Term, place: Place, taken: frozenset[str]) -> Place:
    _, old, start, *end = binder.args
    name = fresh(old.value, taken | place.bound | binder.free | {old.value})
    x, place = symbol(name), replace(place, bound=place.bound | {name})
    if binder.op == "sum":
        place = place.under(x >= start, *(x <= last for last in end if last is not INFINITY))
        place = replace(place, indices=place.indices | {name})
    elif start in INFINITIES:
        place = place.under(INFINITIES[start] * x > 1 / _NEAR)
    else:
        gap = binder.value * (x - start) if binder.value else abs(x - start)
        place = place.under(gap > 0, gap < _NEAR, Eq(start, 0) | (gap < _NEAR * abs(start)))
    return place.setting({old.value: x})
