"""A paper's unknown functions: what is assumed of them, and the bodies that an author gives."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from weakref import WeakSet

from derive.core import limits
from derive.core.errors import InputError
from derive.core.functions import And
from derive.core.term import Term, TermLike, substitute, symbol
from derive.core.unknowns import (
    CALLS,
    INTEGER,
    REAL,
    body,
    calls,
    functions,
    has,
    name_of,
    opened,
    quantified,
    sequence,
    shape_of,
    smooth_at,
)
from derive.paper.arguments import reading
from derive.paper.arguments.reading import Values, Written
from derive.search.ranges import restricted

# Each declared function at its own symbols, for `value`, which is given no paper.
DECLARED: WeakSet[Term] = WeakSet()
_HEAD = re.compile(r"\s*([^\s(\[]+)\s*[(\[](.*)[)\]]\s*")
_ARROW = re.compile(r"\s*\(?([^()<>=]*?)\)?\s*(?:->|↦|\\mapsto)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Indexed:
    """An unknown sequence: `p[n + 1]` is a term, and so is `p[i, j]`."""

    _term_: Term  # at its own indices, if it was declared with any

    def __getitem__(self, index: TermLike | tuple[TermLike, ...]) -> Term:
        return self._term_(*(index if isinstance(index, tuple) else (index,)))

    __iter__ = None  # or Python would count through its entries for ever

    def __repr__(self) -> str:
        return str(sequence(self._term_.value))


@dataclass(frozen=True)
class Unknown:
    """A function at its own symbols, and the formulas that are assumed of it."""

    formal: Term
    assumed: tuple[Term, ...] = ()

    def __post_init__(self) -> None:
        if len(self.formal.args) > limits.ARGUMENTS:
            raise InputError(f"an unknown function has at most {limits.ARGUMENTS} arguments")
        DECLARED.add(self.formal)

    def hypotheses(self, known: Sequence[Term], integers: Collection[str]) -> list[Term]:
        """Each formula, at all arguments that what is `known` of the symbols allows."""
        return [self._everywhere(formula, known, integers) for formula in self.assumed]

    def smoothness(self, known: Sequence[Term], integers: Collection[str]) -> list[Term]:
        smooth = self.formal.op == "call" and self.formal.args
        return [self._everywhere(smooth_at(self.formal), known, integers)] if smooth else []

    def shaped(self, formula: Term, known: Sequence[Term]) -> Term | None:
        """A shape of this function with no interval, at the arguments that it is declared for."""
        shape = shape_of(formula) if formula.op == "forall" else None
        names = [x.value for x in self.formal.args]
        bare = Term(self.formal.op, (), self.formal.value)
        if shape is None or shape.arguments != (bare,) or not names:
            return None
        return shape.formula(lambda x: substitute(_domain(names, known), {names[0]: x}))

    def _everywhere(self, formula: Term, known: Sequence[Term], integers: Collection[str]) -> Term:
        if (shaped := self.shaped(formula, known)) is not None:
            return shaped
        names = [x.value for x in self.formal.args if x.value in formula.free]
        ranges = [(name, INTEGER if name in integers else REAL) for name in names]
        return quantified(ranges, restricted(formula, _domain(names, known)))


def _domain(names: Sequence[str], known: Sequence[Term]) -> Term:
    return And(*(a for a in known if a.free and a.free <= {*names} and not has(CALLS, a)))


def read_point(values: Values | None, scope: Mapping[str, Term], *terms: Term) -> dict[str, Term]:
    """Numbers by symbol, and bodies for the functions of the terms."""
    if not isinstance(values, Mapping):
        return reading.point(values, scope)
    known = {name_of(call): call for call in calls(*terms, *scope.values())}
    heads = {key: head for key in values if (head := _head(key, known))}
    point = reading.point({k: v for k, v in values.items() if k not in heads}, scope)
    for key, (name, variables) in heads.items():
        if name in point:
            raise InputError(f"`{name}` is set twice")
        own = [str(x.value) for x in scope[name].args] if name in scope else []
        count = len(known[name].args) if name in known else len(variables or own)
        point[name] = _body(name, values[key], variables or own, count, point, scope)
    return point


def _head(key: object, known: Mapping[str, Term]) -> tuple[str, list[str]] | None:
    """The function that a key names, and its variables if the key shows them."""
    term = getattr(key, "_term_", key)
    if isinstance(term, Term):
        is_function = term.op in ("call", "entry")
        return (term.value, list(map(reading.name, term.args))) if is_function else None
    if not isinstance(key, str) or not known:
        return None
    if (match := _HEAD.fullmatch(key)) and "^" not in match[1]:
        name, variables = reading.name(match[1]), _names(match[2])
    else:
        name, variables = reading.name(key), []
    return (name, variables) if name in known else None


def _names(text: str) -> list[str]:
    return [reading.name(name.strip()) for name in text.split(",")]


def _body(
    name: str,
    given: Written,
    variables: list[str],
    count: int,
    point: Mapping[str, Term],
    scope: Mapping[str, Term],
) -> Term:
    if isinstance(given, str) and (match := _ARROW.fullmatch(given)):
        variables, given = _names(match[1]), match[2]
    own, value = opened(reading.expression(given, scope))
    variables = own or variables or _guessed(name, value, count, point)
    if len(set(variables)) != len(variables) or (count and len(variables) != count):
        raise InputError(f"the body of `{name}` needs {count} different variables")
    if functions(value):
        raise InputError(f"the body of `{name}` holds the unknown function `{functions(value)[0]}`")
    found = body(variables, value)
    for other in sorted(found.free.difference(point)):
        raise InputError(
            f"the body of `{name}` holds `{other}`, which is no argument and has no value"
        )
    return substitute(found, point)


def _guessed(name: str, value: Term, count: int, point: Mapping[str, Term]) -> list[str]:
    """The variables of a body that does not name them, if there can be no doubt."""
    declared = {f.args for f in DECLARED if f.value == name and len(f.args) == count}
    fitting = [xs for xs in declared if value.free <= {*point, *(x.value for x in xs)}]
    if len(fitting) == 1 and any(x.value in value.free for x in fitting[0]):
        return [x.value for x in fitting[0]]
    if not value.free:
        return [f"t_{k + 1}" for k in range(count)] if count > 1 else ["t"]
    if count == 1 and len(value.free) == 1 and not (fitting and value.free <= {*point}):
        return list(value.free)
    example = Term("body", (value, symbol(min(value.free)))) if count == 1 else f"(x, y) -> {value}"
    raise InputError(f'name the variables of `{name}`, as in "{example}"')
