"""What an optimum or an equilibrium inherits from the derived terms that it is computed from."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from derive.check.meaning.series import is_integer
from derive.core.derivation import Obligation, derived
from derive.core.functions import And, Implies, Or, conjuncts, defined, guard
from derive.core.term import TRUE, Label, Term, substitute, symbol
from derive.model.base.algebra import confined, existing
from derive.model.base.limited import Limited, doubted

Values = tuple[tuple[str, Term], ...]


@dataclass(frozen=True)
class Use:
    """The `formula` of a derivation, with the `values` that some of its symbols are set to."""

    formula: Term
    source: Limited
    values: Values

    def read(self, term: Term) -> Term:
        return substitute(term, dict(self.values))


def uses(terms: Iterable[Term], always: bool = False) -> list[Use]:
    """With `always`, only those that a value passes through whichever branch it takes."""
    seen: dict[tuple[Term, Values], None] = {}
    waiting: list[tuple[Term, Values]] = [(term, ()) for term in terms]
    while waiting:
        term, values = visit = waiting.pop()
        if visit in seen or (always and term.op in ("if", "sum", "limit", "root")):
            continue
        seen[visit] = None
        waiting += [(arg, values) for arg in term.args[term.op == "name" :]]
        if term.op == "name":
            waiting.append((term.args[0], _inside(term, values)))
    return [
        Use(term.args[0], term.value.source, _inside(term, values))
        for term, values in seen
        if term.op == "name" and isinstance(term.value.source, Limited)
    ]


def _inside(name: Term, values: Values) -> Values:
    given = (substitute(arg, dict(values)) for arg in name.args[1:])
    return tuple((dict(values) | dict(zip(name.value.parameters, given, strict=True))).items())


def carrying(
    value: Term, inputs: Iterable[Term], variables: Collection[Term], feasible: Term
) -> Term:
    """`value`, with the doubts of its inputs, whose names computing with SymPy has dropped.

    A tie in an input that depends on the `variables` matters at every feasible point.
    """
    other = {x.value: symbol(f"other{k}x") for k, x in enumerate(variables)}
    doubts, presumed = dict[Term, str](), dict[Term, str]()
    for use in uses(inputs):
        source, decisive = use.source, use.read(use.source.decisive)
        if decisive.free.isdisjoint(other):
            doubts[decisive] = source.doubt
        elif not source.decisive.free <= use.formula.free:  # it speaks of a rival point
            doubts[substitute(Implies(feasible, decisive), other)] = source.doubt
        conditions = conjuncts(use.read(source.presumed))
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


def as_assumed(value: Term, owed: Obligation, names: frozenset[str]) -> Term:
    """`value`, in the parameters `names`, only where the paper's assumptions behind `owed` hold."""
    return derived(depending(value, names), Limited(obligations=(owed,), contextual=True))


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
    varying = [use for use in uses([term], always=True) if names & use.read(use.formula).free]
    possible = And(*dict.fromkeys(use.read(use.source.possible) for use in varying))
    parts = [
        (defined(use.read(use.formula)), use) for use in varying if use.source.decisive is not TRUE
    ]
    if not parts:
        return TRUE
    lacking = (~exists & use.read(use.source.decisive) for exists, use in parts)
    return Implies(possible, Or(And(*(exists for exists, _ in parts)), *lacking))
