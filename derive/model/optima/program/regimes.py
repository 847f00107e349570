"""What solving a `Program` gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr

from derive.convert.sympy_bridge import from_sympy
from derive.core.derivation import Obligation
from derive.core.functions import conjuncts
from derive.core.term import FALSE, Term
from derive.model.base.algebra import sign_in
from derive.model.base.factoring import comparison
from derive.search.context import Context


def empty(region: Term, context: Context) -> bool:
    return region is FALSE or context.assuming(*conjuncts(region)).proves(FALSE)


def compared(expr: Expr, relation: str, context: Context) -> Term:
    """An expression compared with 0, without the factors whose signs the context gives."""
    return comparison(expr, relation, lambda factor: sign_in(context, from_sympy(factor)))


@dataclass(frozen=True)
class Stationarity:
    """For one active set: its multipliers in terms of the variables, and the `equations`
    (polynomials that must vanish) that stationarity leaves once they are eliminated. A variable
    at an active bound is set to it.
    """

    multipliers: Mapping[Term, Term]
    equations: tuple[Term, ...]


@dataclass(frozen=True)
class Grounded:
    """The `point` without the guard of its region, the bare `values` of the variables and the
    active multipliers, and the KKT `conditions` that they must meet.
    """

    point: Mapping[Term, Term]
    values: Mapping[Term, Term]
    conditions: tuple[Obligation, ...]


@dataclass(frozen=True)
class Regime:
    """A KKT point, which need not be optimal. Its terms are defined in `region` alone."""

    active: tuple[Term, ...]
    region: Term
    point: Mapping[Term, Term]
    multipliers: Mapping[Term, Term]  # by constraint
    value: Term
    grounded: Grounded = field(repr=False, compare=False)


@dataclass(frozen=True)
class Optimum:
    """Terms that rest on a proof, in each regime, that no feasible point does better."""

    regimes: tuple[Regime, ...]
    point: Mapping[Term, Term]
    multipliers: Mapping[Term, Term]
    value: Term
