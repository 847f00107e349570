"""Values for the variables of a `forall`, found by matching its calls with those of a goal."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice, product

from derive.core.functions import Eq, constant
from derive.core.notation import write
from derive.core.statement import Statement
from derive.core.term import ONE, Term, substitute, symbol
from derive.core.unknowns import CALLS, INTEGER, has, is_whole, name_of
from derive.search.base.numbers import signed_sum
from derive.search.base.shapes import solved, subterms

Binding = Mapping[str, Term]
Linear = Mapping[Term, Fraction]  # the coefficient of each part; that of ONE is the constant
MOST_BINDINGS = 1_500  # that are looked at, for one formula
MOST_GUESSES = 30  # for the variables that no call settles


@dataclass(frozen=True)
class Universal:
    """A formula as `conditions -> conclusion`, with its variables called @1, @2, ..."""

    formula: Term
    names: tuple[str, ...]  # as they were written
    whole: tuple[bool, ...]
    conditions: tuple[Term, ...]
    conclusion: Term

    @cached_property
    def variables(self) -> list[str]:
        return [f"@{k + 1}" for k in range(len(self.names))]

    @cached_property
    def patterns(self) -> list[Term]:
        found = present(self.conclusion, *self.conditions)
        return [call for call in found if not call.free.isdisjoint(self.variables)]

    @property
    def is_smoothness(self) -> bool:
        return self.conclusion.op == "defined" and self.conclusion.args[0].op == "partial"

    @property
    def matrix(self) -> Term:
        return Term("entails", (*self.conditions, self.conclusion))

    def at(self, term: Term, values: Iterable[Term]) -> Term:
        return substitute(term, dict(zip(self.variables, values, strict=True)))


@lru_cache(maxsize=1024)
def universal(formula: Term) -> Universal:
    """It has no variables unless a `forall` stands at its top, or after its conditions."""
    names: list[str] = []
    whole: list[bool] = []
    conditions: list[Term] = []
    rest = formula
    while rest.op in ("forall", "->", "entails"):
        if rest.op == "forall":
            names.append(rest.args[1].value)
            whole.append(rest.value == INTEGER)
            rest = substitute(rest.args[0], {names[-1]: symbol(f"@{len(names)}")})
        else:
            *given, rest = rest.args
            conditions += given
    return Universal(formula, tuple(names), tuple(whole), tuple(conditions), rest)


def signed_quantifiers(formula: Term, known: bool) -> Iterator[tuple[Term, bool]]:
    """Each outermost `forall`, and whether it is known or wanted if the formula is."""
    op, args = formula.op, formula.args
    if op == "forall":
        yield formula, known
    elif has(("forall",), formula) and formula.operator.connective:
        for place, arg in enumerate(args):
            turned = op == "not" or (op in ("->", "entails") and place < len(args) - 1)
            for side in (True, False) if op == "<->" else (known != turned,):
                yield from signed_quantifiers(arg, side)


def universals(goal: Statement) -> list[Universal]:
    """The formulas that have instances to give."""
    found = [every for every, known in signed_quantifiers(goal.claim, False) if known]
    for assumption in goal.assumptions:
        if has(("forall",), assumption) and universal(assumption).names:
            found.append(assumption)
        else:
            found += [every for every, known in signed_quantifiers(assumption, True) if known]
    return list(map(universal, dict.fromkeys(found)))


def present(*terms: Term) -> list[Term]:
    """The calls outside all binders, in normal form."""
    found = subterms(*(term for term in terms if has(CALLS, term)))
    return list(dict.fromkeys(normal(t) for t in found if t.op in CALLS))


@lru_cache(maxsize=1 << 14)
def normal(term: Term) -> Term:
    """Like terms collected, so that `n + 1 - 1` is `n`. It only steers the search."""
    if term.op in CALLS or term.operator.rounds:
        return Term(term.op, tuple(map(normal, term.args)), term.value)
    return term if term.is_formula else _written(linear(term))


@lru_cache(maxsize=1 << 14)
def linear(term: Term) -> Linear:
    op, args = term.op, term.args
    if (value := constant(term)) is not None:
        return {ONE: value} if value else {}
    if op in ("+", "neg"):
        return _combined((linear(arg), Fraction(-1 if op == "neg" else 1)) for arg in args)
    if op == "/" and (divisor := constant(args[1])):
        return _combined([(linear(args[0]), 1 / divisor)])
    if op == "*" and (factor := constant(args[0])) is not None and len(args) == 2:
        return _combined([(linear(args[1]), factor)])
    return {normal(term) if op in CALLS or term.operator.rounds else term: Fraction(1)}


def _combined(parts: Iterable[tuple[Linear, Fraction]]) -> Linear:
    found: dict[Term, Fraction] = {}
    for form, scale in parts:
        for part, coefficient in form.items():
            found[part] = found.get(part, Fraction(0)) + scale * coefficient
    return {part: coefficient for part, coefficient in found.items() if coefficient}


def _written(form: Linear) -> Term:
    parts = sorted(form, key=lambda t: (t is ONE, form[t] < 0, t.depth, write(t)))
    return signed_sum([(form[t], [t] * (t is not ONE)) for t in parts])


def bindings(
    general: Universal, ground: list[Term], guesses: list[Term], integers: frozenset[str]
) -> list[tuple[Term, ...]]:
    """Values at which some of the formula's calls are among the `ground` ones."""
    variables = general.variables
    found: dict[tuple[Term | None, ...], None] = {(None,) * len(variables): None}
    complete: list[tuple[Term, ...]] = []
    queue = list(found)
    for values in queue:
        known = {x: v for x, v in zip(variables, values, strict=True) if v is not None}
        if len(known) == len(variables):
            complete.append(tuple(known.values()))
        if len(known) == len(variables) or len(found) > MOST_BINDINGS:
            continue
        later = list(_extended(general, known, ground))
        if not later:
            open_ = [x for x in variables if x not in known]
            choices = islice(product(guesses, repeat=len(open_)), MOST_GUESSES)
            later = [{**known, **dict(zip(open_, choice, strict=True))} for choice in choices]
        for binding in later:
            if (key := tuple(map(binding.get, variables))) not in found:
                found[key] = None
                queue.append(key)
    return [
        values
        for values in complete
        if all(_may_be_whole(v, integers) for v, w in zip(values, general.whole, strict=True) if w)
    ]


def _may_be_whole(value: Term, integers: frozenset[str]) -> bool:
    form = linear(value)
    return all(
        c.denominator == 1 and (t.op in CALLS or is_whole(t, integers)) for t, c in form.items()
    )


def _extended(general: Universal, known: Binding, ground: list[Term]) -> Iterator[Binding]:
    open_ = frozenset(general.variables).difference(known)
    for pattern in general.patterns:
        for call in ground if not pattern.free.isdisjoint(open_) else ():
            if _is_like(pattern, call):
                pairs = list(zip(pattern.args, call.args, strict=True))
                if len(binding := _matched(pairs, known, open_)) > len(known):
                    yield binding


def _is_like(pattern: Term, call: Term) -> bool:
    """What is known of a derivative is wanted wherever any other is."""
    same = pattern.op == call.op and len(pattern.args) == len(call.args)
    return same and name_of(pattern) == name_of(call)


def _matched(pairs: list[tuple[Term, Term]], known: Binding, open_: frozenset[str]) -> Binding:
    """Solve for one variable at a time. With two in one argument, follow its form."""
    for pattern, target in pairs:
        if len(names := pattern.free & open_) == 1:
            (name,) = names
            if (value := _solution(substitute(pattern, known), target, name)) is not None:
                return _matched(pairs, {**known, name: value}, open_ - names)
    for place, (pattern, target) in enumerate(pairs):
        alike = (pattern.op, pattern.value) == (target.op, target.value)
        alike = alike and pattern.operator.strict and 0 < len(pattern.args) == len(target.args)
        if alike and pattern.free & open_:
            inner = zip(pattern.args, target.args, strict=True)
            return _matched([*pairs[:place], *inner, *pairs[place + 1 :]], known, open_)
    return known


@lru_cache(maxsize=1 << 14)
def _solution(pattern: Term, target: Term, name: str) -> Term | None:
    rest = dict(linear(pattern - target))
    scale = rest.pop(symbol(name), None)
    if any(name in part.free for part in rest):
        return solved(Eq(pattern, target), name)
    return _written(_combined([(rest, -1 / scale)])) if scale else None
