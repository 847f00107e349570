"""What the toolkit's derivations share: quick questions, case splits, and carrying a derivation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn, TypeVar

from mpmath import mpf

from derive.core.derivation import Derivation, Obligation, Route, Step, derivations, derived
from derive.core.errors import InputError, brief
from derive.core.functions import And, Implies, Piecewise, conjuncts, constant, guard
from derive.core.operators import OPPOSITE
from derive.core.term import FALSE, TRUE, Label, Term, as_term, fresh, symbol
from derive.model.base.limited import Limited
from derive.search.context import Context, Deferred

Result = TypeVar("Result")
Case = tuple[tuple[Term, ...], Result]
Evaluate = Callable[[Term], mpf]  # what a route is given: any term's value at the current point
MAX_CASES = 64


def opposite(condition: Term) -> Term:
    if condition.op in OPPOSITE:
        return Term(OPPOSITE[condition.op], condition.args)
    return FALSE if condition is TRUE else TRUE if condition is FALSE else ~condition


@lru_cache(maxsize=4096)
def proves(context: Context, claim: Term) -> bool:
    if claim is TRUE or claim is FALSE:
        return claim is TRUE
    return claim in context.assumptions or context.proves(claim)


def sign_in(context: Context, term: Term) -> int:
    """1 or -1 if the context shows the term to be positive or negative, and otherwise 0."""
    if (fixed := constant(term)) is not None:
        return (fixed > 0) - (fixed < 0)
    return 1 if proves(context, term > 0) else -1 if proves(context, term < 0) else 0


def intact(value: Term) -> Term:
    """`value`, so that a `Solution` speaks of it with its guard, as a proof that cites it must."""
    return Term("name", (value,), Label(""))


def implies(condition: Term, conclusion: Term) -> Term:
    return conclusion if condition is TRUE else Implies(condition, conclusion)


def shortened(condition: Term, context: Context) -> Term:
    """A conjunction without the parts that the context and the earlier parts imply."""
    kept: list[Term] = []
    for part in conjuncts(condition):
        if not proves(context.assuming(*kept), part):
            if proves(context.assuming(*kept), opposite(part)):
                return FALSE
            kept.append(part)
    return And(*kept)


def linked(formulas: tuple[Term, ...], names: frozenset[str]) -> tuple[Term, ...]:
    """The formulas that share a symbol with these names, directly or through one another."""
    found = tuple(formula for formula in formulas if not names.isdisjoint(formula.free))
    reached = names.union(*(formula.free for formula in found))
    return found if reached == names else linked(formulas, reached)


class Pending(Deferred):
    """What `maximize` and `joining_equilibrium` return. Used as a term, it says what to do."""

    def _refuse(self, *operands: object) -> NoReturn:
        raise InputError("an optimum or an equilibrium needs a name: give it to paper.define first")

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = _refuse
    __truediv__ = __rtruediv__ = __pow__ = __rpow__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def __repr__(self) -> str:
        return "<a result to give to paper.define first>"

    def read(self, reader: Callable[[str], Term]) -> Pending:
        """The same problem, with the text in it read as only its paper can."""
        return self


def read_all(given: object, reader: Callable[[str], Term]) -> object:
    if isinstance(given, tuple | list):
        parts = [read_all(part, reader) for part in given]
        return parts if isinstance(given, list) else tuple(parts)
    return reader(given) if isinstance(given, str) else given


def has_text(given: object) -> bool:
    return any(map(has_text, given)) if isinstance(given, tuple | list) else isinstance(given, str)


class _Fork(Exception):
    pass


def by_cases(
    compute: Callable[[Callable[[Term], bool]], Result],
    context: Context,
    granted: tuple[Term, ...] = (),
) -> list[Case[Result]]:
    """Run a computation once for each way its questions can be answered.

    Each result comes with the answers that it rests on, those settled by the context included,
    but not those in `granted`, which the caller passes on in any case.
    """

    def explore(chosen: tuple[Term, ...]) -> Iterator[Case[Result]]:
        known, relied = context.assuming(*granted, *chosen), list(chosen)

        def holds(condition: Term) -> bool:
            for answer in (condition, opposite(condition)):
                if proves(known, answer):
                    relied.append(answer)
                    return answer is condition
            raise _Fork(condition)

        try:
            result = compute(holds)
        except _Fork as fork:
            for answer in (fork.args[0], opposite(fork.args[0])):
                yield from explore((*chosen, answer))
        else:
            yield tuple(c for c in dict.fromkeys(relied) if c not in (TRUE, *granted)), result

    cases: list[Case[Result]] = []
    for case in explore(()):
        cases.append(case)
        if len(cases) > MAX_CASES:
            raise InputError(f"the model splits into more than {MAX_CASES} cases: assume more")
    return cases


def joined(cases: list[Case[Term]]) -> Term:
    """One term for the results of `by_cases`, undefined where none of them applies."""
    if len(cases) == 1:
        return guard(And(*cases[0][0]), cases[0][1])
    first = cases[0][0][0]  # answers that were chosen come before those that were proved
    sides = [
        [(tuple(c for c in given if c is not answer), v) for given, v in cases if answer in given]
        for answer in (first, opposite(first))
    ]
    yes, no = map(joined, sides)
    return yes if yes is no else Piecewise((yes, first), (no, True))


def built_on(
    value: Term,
    inputs: Iterable[Term],
    steps: Iterable[Step],
    obligations: Iterable[Obligation],
    route: Route | None,
) -> Term:
    """A derived term that also answers for the derivations of what it was computed from."""
    earlier = [d for term in inputs for d in derivations(term)]
    all_steps = [*(s for d in earlier for s in d.steps), *steps]
    owed = [*(o for d in earlier for o in d.obligations), *obligations]
    return derived(
        value, Derivation(tuple(dict.fromkeys(all_steps)), tuple(dict.fromkeys(owed)), route)
    )


def answering_for(value: Term, inputs: Iterable[Term]) -> Term:
    """`value`, resting also on any input that left no trace in it, as a redundant bound does."""

    def owed(term: Term) -> set[Obligation]:
        return {o for d in derivations(term) for o in d.obligations}

    lost = [term for term in inputs if not owed(term) <= owed(value)]
    return built_on(value, lost, (), (), None) if lost else value


def confined(value: Term, valid: Term, *given: Term) -> Term:
    """`value`, which a claim may use only where `valid` holds or one of the `given` fails."""
    if valid is TRUE:
        return value
    return derived(value, Limited(domain=Implies(And(*given), valid) if given else valid))


def existing(value: Term, doubt: str, possible: Term = TRUE, presumed: Term = TRUE) -> Term:
    """`value`, of a model that exists only where two conditions hold: see `Limited`."""
    if possible is TRUE and presumed is TRUE:
        return value
    return derived(value, Limited(doubt=doubt, possible=possible, presumed=presumed))


def as_context(context: object) -> Context:
    if context is not None and not isinstance(context, Context):
        raise InputError(f"`context` is a paper's `paper.context`, not {brief(context)}")
    return context or Context()


def expression(value: object, what: str) -> Term:
    """A number or a term, or an error that says which argument is at fault."""
    if isinstance(value, str | Mapping) or value is None:
        hint = ": read text with paper.read" if isinstance(value, str) else ""
        raise InputError(f"{what} is a number or a term, not {brief(value)}{hint}")
    term = as_term(value)
    if term.is_formula:
        raise InputError(f"{what} is an expression, not the formula `{term}`")
    return term


def unused(candidates: str, taken: Iterable[str]) -> Term:
    """The first of these symbols that is still free."""
    names, used = candidates.split(), frozenset(taken)
    return symbol(next((name for name in names if name not in used), fresh(names[0], used)))


def exact(value: object, what: str) -> Fraction:
    """A rational number. The float 0.1 is 1/10."""
    found = constant(expression(value, what))
    if found is None:
        raise InputError(f"{what} is a rational number, not `{value}`")
    return found
