"""Whether a statement uses each derived term where its derivation speaks for the model."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from derive.check.meaning.evaluate import meets
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.algebraic import Undecided
from derive.core.derivation import Derivation, derivations
from derive.core.errors import DeriveError, InputError
from derive.core.functions import And, Implies, Not, Or, conjuncts, defined
from derive.core.statement import Point, Statement
from derive.core.term import FALSE, TRUE, Term, substitute, symbol
from derive.core.unknowns import has
from derive.model.base.algebra import linked, proves
from derive.model.base.inputs import limited
from derive.model.base.limited import Limited
from derive.model.base.places import Place, exists, holds_one, uses
from derive.model.base.samples import counterexample
from derive.paper.grounds import Grounds
from derive.search.context import Context
from derive.search.recall.subjects import outermost

_SHORT = 6  # levels of a condition that is cheap to assume


def owed(
    statement: Statement, domains: Mapping[Derivation, tuple[Term, ...]], paper: Grounds
) -> Iterator[Statement]:
    """What is left to prove, after a quick search, for every use to lie within its domain.

    `domains` has the assumptions under which each derivation's obligations are proved. An
    assumption cannot vouch for its own terms: outside their domain it means nothing.
    """
    known = [a for a in statement.assumptions if not holds_one(a, _bounded)]
    taken = frozenset((*paper.variables, *statement.symbols))
    for formula in [a for a in statement.assumptions if a not in known]:
        yield from _owed(uses([formula], _bounded, taken), tuple(known), domains, paper)
        known.append(formula)
    yield from _owed(
        uses([statement.claim], _bounded, taken), statement.assumptions, domains, paper
    )


def _owed(
    found: list[tuple[Term, Place]],
    given: tuple[Term, ...],
    domains: Mapping[Derivation, tuple[Term, ...]],
    paper: Grounds,
) -> Iterator[Statement]:
    left, indices = [], set[str]()
    signs = (sign for variable in paper.variables.values() for sign in variable.signs)
    known = Context(tuple(dict.fromkeys((*given, *signs))), paper.context.integers)
    for term, place in found:
        for formula in _domain(term.value.source, domains[term.value.source]):
            if evident(known, formula, place, {}):
                continue
            placed = place.read(formula)
            if reached := place.reached(formula):
                placed = Implies(And(*reached), placed)
            whole = paper.statement(placed, given, True, place.indices)
            if not proves(Context(whole.assumptions, whole.integers), placed):
                left.append(placed)
                indices |= place.indices
    for formula, place in _strayed(found, given, paper):
        left.append(formula)
        indices |= place.indices
    if left:
        yield paper.statement(And(*dict.fromkeys(left)), given, True, indices)


def evident(known: Context, formula: Term, place: Place, point: Point) -> bool:
    """Whether the short conditions on the way give it, whatever a root or a least integer is."""
    claim = unfold(substitute(place.read(formula), point))
    if not any(t.operator.binds for t in claim.walk()) and proves(known, claim):
        return True
    if any(t.operator.binds for t in formula.walk()):  # only those that were put in have values
        return False
    path = conjuncts(unfold(substitute(And(*place.reached(formula)), point)))
    binders = outermost([claim, *path], lambda term: term.operator.binds)
    names = {term: symbol(f"bound{k}x") for k, term in enumerate(binders)}

    @cache
    def named(term: Term) -> Term:
        if term in names or term.operator.binds:
            return names.get(term, term)
        return Term(term.op, tuple(map(named, term.args)), term.value)

    leasts = [term for term in binders if term.op == "first"]
    lows = {named(term): named(term.args[2]) for term in leasts}
    facts = [m >= low for m, low in lows.items() if all(t.operator.total for t in low.walk())]
    facts += [c for c in map(named, path) if c.depth <= _SHORT]
    integers = known.integers.union(place.indices, (names[term].value for term in leasts))
    return proves(Context((*known.assumptions, *facts), integers), named(claim))


def _strayed(
    found: list[tuple[Term, Place]], assumptions: tuple[Term, ...], paper: Grounds
) -> Iterator[tuple[Term, Place]]:
    """The conditions for a model to exist that the statement is seen to break."""

    def known(formula: Term, place: Place, *assumed: Term) -> Context:
        whole = paper.statement(formula, assumed, True, place.indices)
        return Context(whole.assumptions, whole.integers)

    @cache
    def suspect(formula: Term, everywhere: bool, place: Place) -> bool:
        """Whatever the path to the use, which most often settles it."""
        placed, given = place.read(formula), place.reached(formula)
        near = known(placed, place, *(a for a in assumptions if a.free <= placed.free), *given)
        if everywhere:
            return proves(near, Not(placed))
        if has(("root",), placed) and proves(near, placed):  # which is slow to evaluate
            return False
        # Most claims share the wider region, so one search there serves them all.
        if counterexample(near, placed) is None:
            return False
        whole = known(placed, place, *assumptions, *given)
        return not proves(whole, placed) and counterexample(whole, placed) is not None

    for term, place in found:
        derivation = term.value.source
        for condition, everywhere in ((derivation.possible, False), (derivation.presumed, True)):
            for formula in conjuncts(condition):
                values = tuple(pair for pair in place.values if pair[0] in formula.free)
                if suspect(formula, everywhere, Place(values, indices=place.indices)):
                    placed, reached = place.read(formula), place.reached(formula)
                    context = known(placed, place, *assumptions, *reached)
                    if counterexample(context, placed) is not None:
                        yield (Implies(And(*reached), placed) if reached else placed), place


def is_overloaded(term: Term, paper: Grounds, known: Container[Derivation]) -> bool:
    """Whether the assumptions leave no law to a new chain that the term cannot do without."""
    chains = (d for d in derivations(term) if isinstance(d, Limited) and d.unstable is not FALSE)
    new = [chain for chain in chains if chain not in known]
    found = (use for use in (limited([term], always=True) if new else ()) if use[0] in new)
    return any(proves(paper.context, place.read(chain.unstable)) for chain, _, place in found)


def refuse_clashes(derivation: Derivation, paper: Context) -> None:
    """An optimum is over real numbers, and is compared with points of which nothing is assumed."""
    if not isinstance(derivation, Limited):
        return
    for name in sorted(paper.integers.intersection(derivation.choice)):
        raise InputError(f"`{name}` is an integer, and only a real variable can be solved for")
    whole = frozenset().union(*(o.integers for o in derivation.obligations))
    for name in sorted(paper.integers.intersection(derivation.solved) - whole):
        raise InputError(f'`{name}` is an integer: give its solution integers="{name}"')
    known = paper.integers.union(*(a.free for a in paper.assumptions))
    for name in sorted(known & derivation.rivals):
        raise InputError(f"the program needs the name `{name}`: give it context=paper.context")


@lru_cache(maxsize=256)
def _domain(derivation: Limited, assumptions: tuple[Term, ...]) -> list[Term]:
    """What must hold where a term is used, if its obligations were proved under `assumptions`."""
    found, choice, solved = conjuncts(derivation.domain), derivation.choice, derivation.solved
    if derivation.contextual:
        names = frozenset(choice).union(solved, *(o.claim.free for o in derivation.obligations))
        shown = Context(tuple(conjuncts(derivation.feasible)))
        for formula in linked(tuple(conjuncts(And(*assumptions))), names):
            chosen = not formula.free.isdisjoint(choice)
            if chosen:  # an optimum may sit on a strict bound
                closed = formula.op + "=" * (formula.op in ("<", ">"))
                formula = Term(closed, formula.args, formula.value)
            if chosen or not formula.free.isdisjoint(solved):
                if proves(shown, formula):
                    continue
                values = choice if chosen else solved
                formula = Implies(And(*map(defined, values.values())), substitute(formula, values))
            found.append(formula)
    return found


def doubt(statement: Statement, witness: Point) -> str:
    """Why a witness against the statement may be none against the model, or else nothing."""
    for term, place in uses((statement.claim, *statement.assumptions), _doubtful):
        derivation = term.value.source
        needed = place.read(formula := _decisive(derivation))
        reached = Term("entails", (TRUE, *place.reached(formula), needed))
        sure = _sure(substitute(needed, witness), place.indices)
        sure = sure or (bool(place.bound) and evident(Context(), formula, place, witness))
        if not sure and not _sure(substitute(reached, witness), place.indices):
            at = ", ".join(f"{name} = {witness[name]}" for name in sorted(witness))
            return f"it fails for the derived formula{at and ' at ' + at}, but {derivation.doubt}"
    return ""


def _decisive(derivation: Limited) -> Term:
    return And(derivation.decisive, derivation.possible, derivation.presumed)


def decisive(statement: Statement) -> list[Term]:
    """Conditions on the statement's own symbols under which a witness is free of doubt."""
    found = uses((statement.claim, *statement.assumptions), _doubtful)
    needed = (place.read(_decisive(term.value.source)) for term, place in found)
    return list(dict.fromkeys(f for f in needed if f.free.issubset(statement.symbols)))


def missed(statement: Statement) -> Iterator[tuple[Statement, str]]:
    """What a proof of the statement leaves to be shown of the model, and why.

    Where a formula is undefined but its quantity may exist, an assumption about it rules the
    point out for no reason, and `defined` gives the wrong answer.
    """
    taken = frozenset(statement.symbols)
    plain = tuple(a for a in statement.assumptions if not holds_one(a, _doubtful))
    known = Context(plain, statement.integers)
    weakened, gaps = list(plain), []
    for formula in (a for a in statement.assumptions if a not in plain):
        own = _gaps(uses([formula], _doubtful, taken), known)
        weakened.append(
            Or(Term("entails", (formula,)), *(g.where for g in own)) if own else formula
        )
        gaps += own
    asked = [use for use in uses([statement.claim], _doubtful, taken) if use[1].asked]
    for found, claim in ((gaps, statement.claim), (_gaps(asked, known), FALSE)):
        if found:
            integers = statement.integers.union(*(gap.indices for gap in found))
            where = Or(*dict.fromkeys(gap.where for gap in found))
            yield Statement(claim, (*weakened, where), integers), found[0].why


@dataclass(frozen=True)
class _Gap:
    where: Term
    indices: frozenset[str]
    why: str


def _gaps(found: list[tuple[Term, Place]], known: Context) -> list[_Gap]:
    gaps = []
    for term, place in found:
        derivation = term.value.source
        sure = place.read(derivation.decisive)
        valued = place.read(exists(term))
        if sure is not TRUE and not proves(known, valued) and not proves(known, sure):
            reached = place.reached(derivation.decisive)
            unsure = Not(Term("entails", (TRUE, *reached, sure)))
            where = And(Not(Term("entails", (valued,))), unsure)
            gaps.append(_Gap(where, place.indices, derivation.doubt))
    return gaps


def _sure(formula: Term, integers: frozenset[str]) -> bool:
    try:
        return Context((), integers).proves(formula) if formula.free else meets(formula, {})
    except (DeriveError, Undecided):
        return False


def _bounded(source: object) -> bool:
    if not isinstance(source, Limited):
        return False
    return source.contextual or source.meaningful is not TRUE


def _doubtful(source: object) -> bool:
    return isinstance(source, Limited) and _decisive(source) is not TRUE
