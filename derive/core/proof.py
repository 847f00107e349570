"""Proofs as trees, with a class for each rule. They are data: `derive.check` says what they prove.

A step holds its rule's arguments, and under `then` a proof for each subgoal. The checker computes
the subgoals, and each docstring here lists them in order. An evidence file uses the names of these
classes and fields, in this order, so none of them may change.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple, Self, dataclass_transform

from derive.core.term import Term

# Expanded, as in `2*mu^2 - lambda*@1 + 1`. It stays text until the checker knows the variables:
# `@1`, `@2`, ... stand for the parts of a goal that are not polynomial.
Polynomial = str


@dataclass_transform(frozen_default=True)
class _Frozen:
    """Each subclass is a frozen dataclass. They share these methods, which are slow to generate."""

    def __init_subclass__(cls) -> None:
        dataclass(cls, frozen=True, eq=False, repr=False)

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in vars(self).items())})"


class Step(_Frozen):
    _: KW_ONLY
    then: tuple[Proof, ...] = ()

    def followed_by(self, proofs: Iterable[Proof]) -> Self:
        return replace(self, then=tuple(proofs))


class Given(Step):
    """The claim is among the assumptions."""


class Evaluate(Step):
    """The claim has no symbols, and is true."""


class Parts(Step):
    """Each part of an `and`, or each direction of a `<->`."""


class Suppose(Step):
    """The condition of a `->` is defined; the conclusion, given the condition."""


class Cases(Step):
    """One of the conditions holds; the goal under each."""

    conditions: tuple[Term, ...]


class Lemma(Step):
    """The claim; the goal, given the claim."""

    claim: Term


class Use(Step):
    """The premises of a theorem at these values, unless `conditional`; the goal, given it."""

    theorem: str
    values: Mapping[str, Term]
    conditional: bool


class Keep(Step):
    """The goal under the assumptions at these places alone."""

    assumptions: tuple[int, ...]


class Put(Step):
    """The goal with a symbol replaced by its assumed value."""

    variable: str
    value: Term


class Let(Step):
    """The value is defined; the goal with a new name for it."""

    variable: str
    value: Term


class Instance(NamedTuple):
    axiom: str
    arguments: tuple[Term, ...]


class Axioms(Step):
    """The goal, given these instances."""

    instances: tuple[Instance, ...]


class Induction(Step):
    """The variable is at least the base; the goal at the base; from n to n + 1."""

    variable: str
    base: Term


class Termwise(Step):
    """The term at a new index is > 0 (or >= 0); the goal, given that sign of the sum."""

    sum: Term
    variable: str
    strict: bool


class Estimate(_Frozen):
    """Multiples of other sums of the same length, plus the telescoping `rest(i) - rest(i + 1)`.

    In a series, `rest` must tend to 0, which is shown by summing its `power`.
    """

    relation: str
    multiples: tuple[tuple[Term, Term], ...]
    rest: Term
    power: int = 1


class Compare(Step):
    """The estimates have sums; each term compares with them; the goal, given that the sum does."""

    sum: Term
    variable: str
    estimates: tuple[Estimate, ...]


class Factors(Step):
    """The bounds are integers; each factor has the sign, or is defined; the goal, given the same
    of the product.
    """

    product: Term
    variable: str
    sign: str


class RatioTest(Step):
    """`top/bottom` passes the test; it leads from each term to the next; the goal, given that the
    series converges.
    """

    sum: Term
    variable: str
    top: Term
    bottom: Term


class Monotone(Step):
    """The function is continuous; its slope is > 0 (or >= 0); the goal, given its end values."""

    function: Term
    variable: str
    low: Term
    high: Term
    strict: bool


class Vanishing(NamedTuple):
    """A name for a term that tends to 0."""

    name: str
    kind: str
    arguments: tuple[Term, ...]


class Bounds(_Frozen):
    """What squeezes a function from one side, once the margins are positive."""

    vanishing: tuple[Vanishing, ...]
    margins: tuple[Term, ...]
    lower: Term
    upper: Term


class Squeeze(Step):
    """For each side, its bounds tend to the value, and hold; the function has values on the side
    `reached`; the goal with the value for the limit.
    """

    limit: Term
    value: Term
    variable: str
    sides: tuple[Bounds, ...]
    reached: int


class Expand(Step):
    """The facts about constants hold; `function` is the limit's own where the conditions `nearby`
    do; the goal with the value for the limit. An expansion keeps `length` terms.
    """

    limit: Term
    value: Term
    variable: str
    function: Term
    nearby: tuple[Term, ...]
    length: int
    facts: tuple[Term, ...]


class Path(_Frozen):
    """The point of a limit is approached from this side as `large` grows."""

    side: int
    large: Term
    value: Term


class Apart(Step):
    """The function has these different limits along two paths; the goal with no value for it."""

    limit: Term
    variable: str
    paths: tuple[Path, Path]


class Fails(Step):
    """The goal itself. A refutation that starts so shows that the claim is false or undefined."""


class Share(_Frozen):
    """A constant times a function of the step's variable."""

    factor: Term
    function: Term


class Antiderivative(Step):
    """The ends are in order, if `upward`; the primitive is continuous up to those `attained`; its
    derivative and the shares add up to the integrand; they give the value; the goal with that.
    """

    integral: Term
    variable: str
    primitive: Term
    attained: tuple[bool, bool]
    shares: tuple[Share, ...]
    value: Term
    upward: bool


class Cut(Step):
    """The points lie in order between the ends; the goal with a sum over the pieces."""

    integral: Term
    points: tuple[Term, ...]
    downward: bool


class Substitution(Step):
    """The path runs from end to end; it is monotone, and turns the integrand into the share; the
    goal with the integral of that.
    """

    integral: Term
    variable: str
    path: Term
    low: Term
    high: Term
    share: Share


class Tabulated(Step):
    """The condition of an integral of Gauss or Euler; the goal with its value."""

    integral: Term


class Void(Step):
    """The range is not empty; the integrand has no value in it; the goal with none for it."""

    integral: Term
    variable: str


class Integrable(Step):
    """The range is bounded, or the one bound has an integral; the integrand is continuous, and
    within that bound; the goal, given that the integral exists.
    """

    integral: Term
    variable: str
    bounds: tuple[Term, ...]


class Pointwise(Step):
    """The shares add up to something > 0 (or >= 0); the goal, given the same of their integrals."""

    variable: str
    low: Term
    high: Term
    shares: tuple[Share, ...]
    strict: bool


class Interval(Step):
    """The symbols lie in the box. `pieces` lists its subdivision in preorder: a digit halves that
    symbol, and a dot is a piece that ball arithmetic settles.
    """

    box: Mapping[str, tuple[Term, Term]]
    pieces: str


class Fix(Step):
    """The claim, a `forall`, at a new symbol; or the goal, given that some other `forall` holds
    if it holds there.
    """

    formula: Term
    variable: str


class Taken(NamedTuple):
    """A formula, and values for the variables of its `forall`s, the outermost first."""

    formula: Term
    values: tuple[Term, ...]


class Instances(Step):
    """The goal, given these instances, and that two calls are equal if their arguments are."""

    taken: tuple[Taken, ...]
    equal: tuple[tuple[Term, Term], ...]


class StrongInduction(Step):
    """The variable is at least the base; the goal, given it below, at all `varying` symbols."""

    variable: str
    base: Term
    varying: tuple[str, ...]


class MeanValue(Step):
    """The function has a derivative from one point to the other; the points are defined; the
    goal, with the variable at a place where the slope is the chord's.
    """

    function: Term
    variable: str
    low: Term
    high: Term


class Slope(Step):
    """The function is no smaller on the way from a point; the goal, given its slope's sign."""

    function: Term
    variable: str
    point: Term
    toward: Term


class Near(Step):
    """The margins are positive and continuous at the centre; the formula, where they are > 0."""

    variable: str
    margins: tuple[Term, ...]


class Root(Step):
    """The root is defined; the goal with a new name for it, which meets its equation."""

    variable: str
    value: Term


class Crossing(Step):
    """The points lie in order; the root's term has one sign at the start; the other at the stop;
    it is continuous; it keeps its sign before the start; the goal, given that the root is defined.
    """

    root: Term
    variable: str
    rising: bool
    start: Term
    stop: Term
    limits: tuple[bool, bool]  # whether a limit stands for the value at each point


class Algebra(Step):
    """The polynomial facts that a counterexample would meet are impossible."""


class Signs(Step):
    """The signs of the coefficients and factors clash."""


class Split(Step):
    """The facts where the polynomial has the sign, such as `>=`; and where it has not."""

    polynomial: Polynomial
    sign: str


class Solve(Step):
    """The facts without a variable, which is eliminated by an equation linear in it."""

    variable: str
    polynomial: Polynomial


class Chart(Step):
    """The facts once `top/bottom` has taken the variable's place."""

    variable: str
    top: Polynomial
    bottom: Polynomial


class Combine(Step):
    """The facts with the sign of a sum of products. Each factor comes with its power, 1 or 2."""

    products: tuple[tuple[tuple[Polynomial, int], ...], ...]


class Reduce(Step):
    """The facts as remainders on division by an equation."""

    variable: str
    polynomial: Polynomial


class Forget(Step):
    """The facts that are not about the variable."""

    variable: str


class Line(Step):
    """The facts about the variable alone fail at every root, and between the roots."""

    variable: str


class Solver(Step):
    """z3 finds the facts unsatisfiable. Without `integers`, all variables range over the reals."""

    query: str
    integers: bool


class Hole(Step):
    """A gap in the search's plan. The checker rejects it, and no file holds one."""


OnIntegrals = Antiderivative | Cut | Substitution | Tabulated | Void | Integrable | Pointwise
OnFunctions = Fix | Instances | StrongInduction | MeanValue | Slope | Near | Root | Crossing
OnStatement = (
    Given
    | Evaluate
    | Parts
    | Suppose
    | Cases
    | Lemma
    | Use
    | Keep
    | Put
    | Let
    | Axioms
    | Induction
    | Termwise
    | Compare
    | Factors
    | RatioTest
    | Monotone
    | Squeeze
    | Expand
    | Apart
    | Fails
    | OnIntegrals
    | Interval
    | OnFunctions
    | Algebra
)
OnFacts = Signs | Split | Solve | Chart | Combine | Reduce | Forget | Line | Solver
Proof = OnStatement | OnFacts | Hole

HOLE: Proof = Hole()


def steps(proof: Proof) -> Iterator[Proof]:
    """Every step, each before those that follow it."""
    stack = [proof]
    while stack:
        step = stack.pop()
        yield step
        stack.extend(reversed(step.then))


def cited(proof: Proof | None) -> tuple[str, ...]:
    """The earlier claims that a proof uses."""
    used = (step.theorem for step in (steps(proof) if proof else ()) if isinstance(step, Use))
    return tuple(dict.fromkeys(used))


def has(proof: Proof, *rules: type[Step]) -> bool:
    return any(isinstance(step, rules) for step in steps(proof))
