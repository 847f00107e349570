"""What an optimum or an equilibrium inherits from the derived terms that it is computed from."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from derive.check.meaning.series import is_integer
from derive.core.derivation import Obligation, derived
from derive.core.functions import And, Implies, Or, conjuncts, defined, guard
from derive.core.term import TRUE, Label, Term, substitute, symbol
from derive.model.base.algebra import confined, existing
from derive.model.base.limited import Limited, doubted
from derive.model.base.places import Place, uses

_PARTIAL = ("if", "sum", "limit", "root")  # not all that is inside them needs a value


def limited(terms: Iterable[Term], always: bool = False) -> list[tuple[Limited, Term, Place]]:
    """Each derivation that stops short of its model, with its formula and its place.

    With `always`, only those that a value passes through whichever branch it takes.
    """
    found = uses(terms, _is_limited, skipping=_PARTIAL * always)
    return [(term.value.source, term.args[0], place) for term, place in found]


def _is_limited(source: object) -> bool:
    return isinstance(source, Limited)


def domains(terms: Iterable[Term]) -> list[Term]:
    """The conditions under which the derived parts of some terms are their models'."""
    return [c for source, _, place in limited(terms) for c in conjuncts(place.read(source.domain))]


def carrying(
    value: Term, inputs: Iterable[Term], variables: Collection[Term], feasible: Term
) -> Term:
    """`value`, with the doubts of its inputs, whose names computing with SymPy has dropped.

    A tie in an input that depends on the `variables` matters at every feasible point.
    """
    other = {x.value: symbol(f"other{k}x") for k, x in enumerate(variables)}
    doubts, presumed = dict[Term, str](), dict[Term, str]()
    for source, formula, place in limited(inputs):
        decisive = place.read(source.decisive)
        if decisive.free.isdisjoint(other):
            doubts[decisive] = source.doubt
        elif not source.decisive.free <= formula.free:  # it speaks of a rival point
            doubts[substitute(Implies(feasible, decisive), other)] = source.doubt
        conditions = conjuncts(place.read(source.presumed))
        presumed |= {c: source.doubt for c in conditions if c.free.isdisjoint(other)}
    for decisive, doubt in doubts.items():
        value = doubted(value, decisive, doubt)
    for condition, doubt in presumed.items():
        value = existing(value, doubt, presumed=condition)
    return value


def integral(value: Term, inputs: Iterable[Term], integers: frozenset[str]) -> Term:
    """`value`, for whole numbers alone in place of the `integers` that it was derived with."""
    names = sorted(integers & frozenset().union(*(term.free for term in inputs)))
    kept = And(*(defined(symbol(name)) for name in names if name not in value.free))
    return confined(guard(kept, value), And(*(is_integer(symbol(name)) for name in names)))


def depending(value: Term, names: Iterable[str]) -> Term:
    """`value`, which notes it when one of these symbols is set, though its formula lacks them."""
    lost = tuple(sorted(frozenset(names) - value.free))
    return Term("name", (value, *map(symbol, lost)), Label("", lost)) if lost else value


def within(value: Term, valid: Term, names: frozenset[str], integers: frozenset[str]) -> Term:
    """`value`, for those values of the parameters `names` that it was derived for."""
    whole = (is_integer(symbol(name)) for name in sorted(names & integers))
    return confined(depending(value, names), And(valid, *whole))


def as_assumed(
    value: Term,
    owed: Obligation,
    names: frozenset[str],
    solved: Mapping[str, Term] | None = None,
    shown: Term = TRUE,
) -> Term:
    """`value`, in the parameters `names`, only where the paper's assumptions behind `owed` hold.

    `shown` is what `owed` shows of the unknowns that are `solved` for.
    """
    source = Limited(obligations=(owed,), contextual=True, solved=solved or {}, feasible=shown)
    return derived(depending(value, names), source)


def restricted(
    value: Term,
    given: Term,
    inputs: Sequence[Term],
    variables: Collection[Term],
    feasible: Term,
    integers: frozenset[str] = frozenset(),
) -> Term:
    """A result, undefined outside what was `given`, and with the doubts of its inputs."""
    value = guard(given, carrying(value, inputs, variables, feasible))
    value = doubted(value, given, "that was derived under other assumptions")
    chosen = frozenset(x.value for x in variables)
    return integral(value, (*inputs, given), integers - chosen)


def stops_with_its_model(term: Term, names: frozenset[str]) -> Term:
    """Where the term has no value for want of a derived one, the model has none either."""
    found = ((d, place.read(formula), place) for d, formula, place in limited([term], always=True))
    varying = [(d, formula, place) for d, formula, place in found if names & formula.free]
    possible = And(*dict.fromkeys(place.read(d.possible) for d, _, place in varying))
    parts = dict.fromkeys(
        (defined(formula), place.read(d.decisive))
        for d, formula, place in varying
        if d.decisive is not TRUE
    )
    if not parts:
        return TRUE
    lacking = (~exists & decisive for exists, decisive in parts)
    return Implies(possible, Or(And(*(exists for exists, _ in parts)), *lacking))
