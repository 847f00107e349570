"""A closed form with the condition that it solves, from which its obligations follow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypedDict, TypeVar, Unpack

from derive.check.meaning.series import is_integer
from derive.core.derivation import Derivation, Obligation, Route, Step, derived
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, Implies, Or, conjuncts, defined
from derive.core.term import FALSE, TRUE, Term, TermLike, substitute, symbol
from derive.model.base.algebra import built_on, expression, implies
from derive.model.base.inputs import as_assumed, within
from derive.search.base.hints import Hint
from derive.search.context import Context, Deferred

Item = TypeVar("Item")
Point = tuple[Term, ...]  # a value for each unknown
Family = Callable[..., Term]


class Options(TypedDict, total=False):
    steps: Step | Iterable[Step]
    route: Route | None
    assume: Term | Iterable[Term]  # of the parameters, in both obligations
    integers: str | Iterable[str]  # unknowns, rivals and indices that are whole numbers
    lemmas: Obligation | Iterable[Obligation]  # proved first, for `hints.use`
    covered: Term  # where `only` applies, if not everywhere
    inputs: Iterable[Term]  # derived terms that it rests on, besides those in the condition
    everywhere: bool  # each value is defined wherever the assumptions and its `guard` hold
    name: str  # of the first obligation
    text: str
    by: Hint | Iterable[Hint]  # hints for the first obligation
    only_by: Hint | Iterable[Hint]  # and for the second


class Solution(Deferred):
    """The `values` of an `unknown` that meet a condition, `among` those that are allowed.

    The engine must prove that each value meets it wherever the value is defined, and that nothing
    else does. With several unknowns, a value is a tuple. With `against`, the condition holds for
    every allowed value of these rivals; another point must fail against one of the values, or
    against one of the `deviations`. `only` replaces the second obligation by the hypotheses of
    a theorem of uniqueness, which their text names.
    """

    def __init__(
        self,
        unknown: Term | Sequence[Term],
        meets: Term,
        values: TermLike | Sequence[TermLike | Sequence[TermLike]],
        among: Term = TRUE,
        *,
        against: Term | Sequence[Term] = (),
        deviations: Sequence[TermLike | Sequence[TermLike]] = (),
        only: Obligation | Iterable[Obligation] = (),
        **options: Unpack[Options],
    ) -> None:
        for key in options.keys() - Options.__optional_keys__:
            raise InputError(f"a solution has no option `{key}`")
        self.unknowns, self.rivals = _symbols(unknown, "unknown"), _symbols(against, "rival")
        self.meets, self.among = _formula(meets, "`meets`"), _formula(among, "`among`")
        self.values = self._points(values)
        if not self.values or not self.unknowns:
            raise InputError("a solution needs an unknown and a value")
        if self.rivals and len(self.rivals) != len(self.unknowns):
            raise InputError("`against` names one rival for each unknown")
        names = frozenset(x.value for x in (*self.unknowns, *self.rivals))
        for name in sorted(names - self.meets.free - self.among.free):
            raise InputError(f"the condition `{str(meets)[:60]}` does not speak of `{name}`")
        for value in (v for point in self.values for v in point if v.free & names):
            raise InputError(f"the value `{str(value)[:60]}` depends on what is solved for")
        self._inputs = (self.meets, self.among, *options.get("inputs", ()))
        self._options, self._deviations = options, self._points(deviations)
        self._assume = _several(options.get("assume", ()), Term)
        whole = options.get("integers", ())
        self._integers = frozenset(whole.split() if isinstance(whole, str) else whole)
        lemmas = _several(options.get("lemmas", ()), Obligation)
        reasons = _several(only, Obligation)
        covered = options.get("covered", TRUE) if reasons else FALSE
        rest = [] if covered is TRUE else [self._complete(covered)]
        self.solves = self._solves()
        owed = tuple(dict.fromkeys((*lemmas, self.solves, *reasons, *rest)))
        own = Derivation(_several(options.get("steps", ()), Step), owed, options.get("route"))
        self.steps, self.obligations, self.route = own.steps, own.obligations, own.route
        self._carriers: dict[Route | None, Derivation] = {}
        self._shown = self.values[0][0] if len(self.values) == len(self.unknowns) == 1 else None

    @classmethod
    def family(
        cls,
        of: Term | Sequence[Term],
        meets: Callable[[Family], Term],
        value: TermLike,
        only: Obligation | Iterable[Obligation],
        **options: Unpack[Options],
    ) -> Solution:
        """A function `of` some indices, whose equations `meets(W)` tie `W(n)` to its neighbours.

        No formula can say that it is the only such function, so `only` must say why it is.
        """
        indices, formula = _symbols(of, "index"), expression(value, "the value")
        calls: dict[Term, Term] = {}

        def call(*at: TermLike) -> Term:
            if len(at) != len(indices):
                raise InputError(f"the unknown takes {len(indices)} arguments, not {len(at)}")
            there = formula.subs(dict(zip(indices, at, strict=True)))
            return calls.setdefault(there, symbol(f"called{len(calls)}x"))

        condition = meets(call)
        if not (reasons := _several(only, Obligation)):
            raise InputError("a family needs obligations in `only`, to show that it is unique")
        solution = cls([*calls.values()], condition, [[*calls]], only=reasons, **options)
        solution._shown = formula
        return solution

    @property
    def term(self) -> Term:
        """The one value, resting on the obligations."""
        if self._shown is None:
            raise InputError("this solution has several values or unknowns: take one from `terms`")
        return self.confined(self._shown, self.route, self.values[0])

    @property
    def terms(self) -> tuple[Term, ...]:
        """Every value of every unknown, in the order given, resting on the obligations."""
        return tuple(self.confined(value, None, point) for point in self.values for value in point)

    def confined(self, value: Term, route: Route | None = None, point: Point = ()) -> Term:
        """`carried`, for use only under the assumptions that the obligations are proved under.

        A `point` must meet those on the unknowns, such as their declared signs.
        """
        sought = frozenset(x.value for x in (*self.unknowns, *self.rivals))
        names = self.meets.free.union(self.among.free) - sought - (self._integers - value.free)
        assumed = And(*(a for a in self._assume if a.free <= names | value.free))
        value = within(self.carried(value, route), assumed, names, self._integers)
        shown = conjuncts(self.among & self.meets)
        bounds = And(*(c for c in shown if c.depth <= 3))
        bounds = TRUE if self.rivals else bounds
        solved = _setting(self.unknowns, point) if point else {}
        return as_assumed(value, self.solves, names, solved, bounds)

    def carried(self, value: Term, route: Route | None = None) -> Term:
        """A term that is computed from the values, resting on the obligations."""
        if route not in self._carriers:
            whole = built_on(TRUE, self._inputs, self.steps, self.obligations, route)
            self._carriers[route] = whole.value.source
        return derived(value, self._carriers[route])

    def resolve(self, context: Context) -> Term:
        return self.term

    def _points(self, given: object) -> tuple[Point, ...]:
        size = len(self.unknowns)
        rows = list(given) if isinstance(given, tuple | list) else [given]
        if size > 1 and rows and not isinstance(rows[0], tuple | list):
            rows = [rows]
        points = [tuple(row) if isinstance(row, tuple | list) else (row,) for row in rows]
        for point in (point for point in points if len(point) != size):
            raise InputError(f"{brief(point, 60)} is not a value for each of {size} unknowns")
        return tuple(tuple(expression(v, "a value") for v in point) for point in points)

    def _allows(self, point: Point) -> Term:
        pairs = zip(self.unknowns, point, strict=True)
        whole = (is_integer(v) for x, v in pairs if x.value in self._integers and v.op != "sym")
        return And(*whole, substitute(self.among, _setting(self.unknowns, point)))

    def _solves(self) -> Obligation:
        options, rivals = self._options, self._allows(self.rivals) if self.rivals else TRUE

        def solves(point: Point) -> Term:
            exists = _guarded(point) if options.get("everywhere") else _exists(point)
            point = point if exists is TRUE else tuple(map(_bare, point))
            met = substitute(self.meets, _setting(self.unknowns, point))
            return implies(exists, And(self._allows(point), implies(rivals, met)))

        return Obligation(
            options.get("name", "solves"),
            And(*map(solves, self.values)),
            options.get("text", "The solution meets the model's condition."),
            self._assume,
            self._integers,
            _several(options.get("by", ()), Hint),
        )

    def _complete(self, covered: Term) -> Obligation:
        tests = [self.meets] if not self.rivals else []
        for point in (*self.values, *self._deviations) if self.rivals else ():
            met = substitute(self.meets, _setting(self.rivals, point))
            tests.append(implies(And(_exists(point), self._allows(point)), met))
        # An implicit root lies where `only` applies.
        rest = (p for p in self.values if covered is FALSE or _bare(p[0]).op != "root")
        same = (And(_exists(point), *map(Eq, self.unknowns, map(_bare, point))) for point in rest)
        return Obligation(
            "unique" if len(self.values) == 1 else "complete",
            Implies(surely(And(*tests)), Or(covered, *same)),
            "Nothing else meets the condition.",
            (*self._assume, *conjuncts(self.among)),
            self._integers,
            _several(self._options.get("only_by", ()), Hint),
        )


def surely(formula: Term) -> Term:
    """That a formula is defined and true. This is never undefined."""
    return formula if formula is TRUE else Term("entails", (formula,))


def _guarded(point: Point) -> Term:
    """A guard's condition stands as it is, so that the prover can cite it."""
    return And(*(surely(v.args[0]) for v in point if v.op == "guard"))


def _exists(point: Point) -> Term:
    partial = (v for v in map(_bare, point) if not all(t.operator.total for t in v.walk()))
    return And(_guarded(point), *map(defined, partial))


def _bare(value: Term) -> Term:
    return value.args[1] if value.op == "guard" else value


def _setting(names: Sequence[Term], point: Point) -> dict[str, Term]:
    return {x.value: value for x, value in zip(names, point, strict=True)}


def _several(given: Item | Iterable[Item], kind: type[Item]) -> tuple[Item, ...]:
    parts = tuple(given) if isinstance(given, Iterable) and type(given) is not str else (given,)
    for part in parts:
        if not isinstance(part, kind):
            raise InputError(f"expected a {kind.__name__}, found {brief(part, 60)}")
    return tuple(part for part in parts if isinstance(part, kind))


def _symbols(given: Term | Sequence[Term], what: str) -> Point:
    found = _several(given, Term)
    for place, x in enumerate(found):
        if x.op != "sym" or x in found[:place]:
            raise InputError(f"each {what} is a symbol of its own, and `{x}` is not")
    return found


def _formula(given: object, what: str) -> Term:
    if not isinstance(given, Term) or not given.is_formula:
        raise InputError(f"{what} is a formula, such as Eq(a, b), not {brief(given, 60)}")
    return given
