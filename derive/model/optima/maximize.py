"""The global maximum of a term: which method finds it depends on the term and its variables."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from derive.core.errors import InputError, brief
from derive.core.functions import Piecewise
from derive.core.term import Term, TermLike, symbol
from derive.core.unknowns import has
from derive.model.base.algebra import Pending, answering_for, expression, has_text, read_all
from derive.model.base.interval import Interval, Over, Span, feasible, read_span
from derive.model.base.symbolic import derivative, opened, spelled
from derive.model.optima.cells import refuse_jumps
from derive.model.optima.implicit import stationary_point
from derive.model.optima.integer import over_integers
from derive.model.optima.peak import single_peak
from derive.model.optima.several import Best, among_candidates, in_several
from derive.model.roots import search
from derive.model.roots.implicit import is_mixed, is_opaque
from derive.model.roots.pieces import first_kink
from derive.model.roots.radical import ROOTS, Rationalised, rationalised
from derive.search.base.hints import Hint, Hints, as_hints
from derive.search.context import Context


def maximize(objective: TermLike | str, over: Over | list[Over], *, by: Hints = ()) -> Maximum:
    """The point at which the objective is largest. Give it to `paper.define`.

    `over` is a symbol, or `(symbol, low, high)`, or a list of these. The paper's assumptions and
    the objective's own conditions, such as stability, bound it further; an end is included if the
    objective is defined there. Of integers that tie, it is the largest. That no feasible point
    does better is an obligation, for which `by` has hints.
    """
    problem = Maximum(objective, over, as_hints(by))
    return problem if has_text((objective, over)) else problem.read(symbol)


@dataclass(frozen=True, repr=False)
class Maximum(Pending):
    """With several variables, `best[x]` is one of them. `best.value` is the objective's value."""

    objective: object
    over: object
    by: tuple[Hint, ...]
    part: Term | str | None = None  # a variable, or the empty name for the value
    found: dict[object, Best] = field(default_factory=dict, compare=False)  # shared by the parts

    @property
    def value(self) -> Maximum:
        return replace(self, part="")

    def __getitem__(self, variable: Term | str) -> Maximum:
        if not isinstance(variable, Term | str):
            raise InputError(f"a maximiser is indexed by a variable, not {brief(variable)}")
        return replace(self, part=variable)

    def read(self, reader: Callable[[str], Term]) -> Maximum:
        f = expression(read_all(self.objective, reader), "the objective")
        part = reader(self.part) if isinstance(self.part, str) and self.part else self.part
        return replace(self, objective=f, over=_spans(read_all(self.over, reader), f), part=part)

    def resolve(self, context: Context) -> Term:
        f = expression(self.objective, "the objective")
        spans = _spans(self.over, f)
        if context not in self.found:
            self.found[context] = _best(f, spans, context, self.by)
        ends = [end for span in spans for end in span[1:] if end is not None]
        return answering_for(self._part(self.found[context], spans), [f, *ends])

    def _part(self, best: Best, spans: list[Span]) -> Term:
        if isinstance(self.part, str):
            return best.value
        if self.part is None and len(spans) == 1:
            return best.point[spans[0][0]]
        if self.part not in best.point:
            names = " or ".join(f"best[{x}]" for x in best.point)
            raise InputError(f"take a part of this maximum: {names}, or best.value")
        return best.point[self.part]


def _best(f: Term, spans: list[Span], context: Context, by: tuple[Hint, ...]) -> Best:
    xs = [span[0] for span in spans]
    for x in xs:
        if x.value not in f.free:
            raise InputError(f"the objective `{f}` does not depend on `{x}`")
        if xs.count(x) > 1:
            raise InputError(f"`{x}` is given twice in `over`")
    if len(xs) > 1:
        return in_several(f, spans, context, by)
    if xs[0].value in context.integers:
        whole = over_integers(f, spans[0], context, by)
        return Best({xs[0]: whole}, f.subs({xs[0]: whole}))
    interval = feasible(f, spans[0], context)
    if (plain := _rationalised(f, interval, spans[0], context)) is not None:
        (solved,) = _best(plain.f, [plain.span], plain.context, by).point.values()
        route = search.route(f, interval, search.maximiser)
        point = plain.carried(interval.guarded(plain.point(solved), [f]), solved, route)
        return Best({xs[0]: point}, f.subs({xs[0]: point}))
    formula = spelled(f, xs[0])
    if is_opaque(formula, xs[0]):
        point = stationary_point(f, interval, spans[0], by)
        return Best({xs[0]: point}, f.subs({xs[0]: point}))
    refuse_jumps(formula, xs[0].free)
    if first_kink(formula, xs[0].free) is not None:
        return among_candidates(f, interval, by)
    unknown = interval.algebra.expr(xs[0])
    if is_mixed(derivative(interval.algebra.expr(f), unknown), unknown):
        point = stationary_point(f, interval, spans[0], by)
    elif (peak := single_peak(f, interval, by)) is not None:
        point = peak
    else:
        return among_candidates(f, interval, by)
    return Best({xs[0]: point}, f.subs({xs[0]: point}))


def _rationalised(f: Term, interval: Interval, span: Span, context: Context) -> Rationalised | None:
    """The objective may have a value of its own at the lower end, as when a server stays shut."""
    x, whole = interval.x, f
    while whole.op == "name" and whole.value.source is None:
        whole = opened(whole)
    shut = whole.op == "if" and x.value not in whole.args[2].free and has(ROOTS, f)
    if shut := shut and [whole.args[0]] == [x > end.value for end in interval.side(-1)]:
        f, interval = whole.args[1], feasible(whole.args[1], span, context)
        if [whole.args[0]] != [x > end.value for end in interval.side(-1)]:
            return None  # the branch begins later, so its lower end is not the objective's
    plain = rationalised(f, interval, [end for end in interval.ends if end.closed])
    if plain is None or not shut:
        return plain
    return replace(plain, f=Piecewise((plain.f, plain.span[0] > 0), (whole.args[2], True)))


def _spans(over: object, f: Term) -> list[Span]:
    """A list holds variables, unless it can only be one variable with its two bounds."""

    def is_variable(part: object) -> bool:
        return isinstance(part, tuple) or (
            isinstance(part, Term) and part.op == "sym" and part.value in f.free
        )

    if isinstance(over, list) and over and (len(over) != 3 or all(map(is_variable, over))):
        return list(map(read_span, over))
    return [read_span(over)]
