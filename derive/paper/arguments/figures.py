"""Reading the arguments of `Paper.figure`."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from derive.core.errors import InputError
from derive.core.settings import suggestion
from derive.core.term import Term, substitute
from derive.paper.arguments import reading
from derive.paper.arguments.reading import Several, Values, Written
from derive.paper.exhibits import Curve, Figure

Curves: TypeAlias = Several | Mapping[str, Written | Curve]


def read_figure(
    scope: Mapping[str, Term],
    id: str,
    curves: Curves,
    over: tuple[Written, Written, Written],
    at: Values | None,
    y_span: tuple[Written, Written] | None,
    jumps: Iterable[Written],
    marks: Mapping[str, Written],
) -> Figure:
    """A figure without its words, in which every symbol but one is set."""
    advice = f"figure {id!r} needs over=(symbol, low, high), with low < high"
    if len(reading.several(over)) != 3 or (x := reading.term(over[0], scope)).op != "sym":
        raise InputError(advice)
    values = {reading.name(k): reading.term(v, scope) for k, v in (at or {}).items()}
    if x.value in values:
        raise InputError(f"figure {id!r} runs over `{x}`, so `at` cannot set it")
    if not isinstance(curves, Mapping):
        curves = {f"${reading.term(curve, scope)}$": curve for curve in reading.several(curves)}
    drawn: dict[str, Curve] = {
        legend: c if callable(c) else reading.expression(c, scope) for legend, c in curves.items()
    }
    lines = {label: reading.expression(place, scope) for label, place in marks.items()}
    cuts = [reading.expression(place, scope) for place in reading.several(jumps)]
    terms = [t for t in (*drawn.values(), *lines.values(), *cuts) if isinstance(t, Term)]
    symbols = frozenset().union(*(term.free for term in terms))
    for name in sorted(values.keys() - symbols):
        if name not in scope:
            raise InputError(f"figure {id!r} has no symbol `{name}`{suggestion(name, symbols)}")
        if scope[name].op != "sym":
            raise InputError(f"figure {id!r}: `{name}` in `at` is a definition, not a symbol")

    def fixed(term: Term, varying: frozenset[str] = frozenset()) -> Term:
        term = substitute(reading.expression(term, scope), values)
        if loose := sorted(term.free - varying):
            raise InputError(f"figure {id!r} needs a value for `{loose[0]}` in `at`")
        return term

    heights = f"figure {id!r} needs y_span=(low, high), with low < high"
    return Figure(
        reading.identifier(id, "an id"),
        "",
        x,
        _span(over[1:], advice),
        {name: fixed(c, x.free) if isinstance(c, Term) else c for name, c in drawn.items()},
        y_span=None if y_span is None else _span(y_span, heights),
        jumps=tuple(map(fixed, cuts)),
        marks={label: fixed(place) for label, place in lines.items()},
    )


def _span(ends: Iterable[Written], advice: str) -> tuple[Fraction, Fraction]:
    found = list(map(reading.fraction, reading.several(ends)))
    if len(found) != 2 or found[0] >= found[1]:
        raise InputError(advice)
    return found[0], found[1]
