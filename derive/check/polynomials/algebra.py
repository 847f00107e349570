"""Rules that show a set of polynomial facts to be impossible.

Each rule returns sets of facts, and the given set is impossible if all of those are.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import assert_never

from flint import fmpz_poly

from derive.check.polynomials.algebraic import compare, real_roots, separator
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    RELATIONS,
    SIGNS,
    ZERO,
    All,
    Formula,
    Sign,
    added,
    mapped,
    multiplied,
    polynomials,
    raised,
    satisfied,
    sign_of,
)
from derive.check.polynomials.polynomial import Poly, Raw, coefficients, power, times
from derive.core.errors import Rejected
from derive.core.proof import (
    Chart,
    Combine,
    Forget,
    Line,
    OnFacts,
    Proof,
    Reduce,
    Signs,
    Solve,
    Solver,
    Split,
)

Judge = Callable[[str], bool]  # whether an SMT-LIB query is unsatisfiable


def subgoals(facts: Facts, step: Proof, unsatisfiable: Judge | None = None) -> list[Facts]:
    if not isinstance(step, OnFacts):
        raise Rejected(f"`{type(step).__name__.lower()}` is not a rule on polynomial facts")
    match step:
        case Signs():
            return signs(facts, step)
        case Split():
            return split(facts, step)
        case Solve():
            return solve(facts, step)
        case Chart():
            return chart(facts, step)
        case Combine():
            return combine(facts, step)
        case Reduce():
            return reduce(facts, step)
        case Forget():
            return forget(facts, step)
        case Line():
            return line(facts, step)
        case Solver():
            return solver(facts, step, unsatisfiable)
        case _:
            assert_never(step)


def signs(facts: Facts, step: Signs) -> list[Facts]:
    """The signs of the coefficients and factors already clash."""
    if not facts.impossible:
        raise Rejected("the signs do not clash")
    return []


def split(facts: Facts, step: Split) -> list[Facts]:
    """A polynomial has the given sign, or it has not."""
    raw, allowed = facts.ring.read(step.polynomial), SIGNS[step.sign]
    return [facts.copy().assume(sign_of(raw, s)) for s in (allowed, ANY ^ allowed)]


def solve(facts: Facts, step: Solve) -> list[Facts]:
    """Eliminate a variable by an equation that is linear in it."""
    variable, raw = facts.ring.place(step.variable), facts.ring.read(step.polynomial)
    constant, slope = _linear(raw, variable)
    if facts.possible(raw) != ZERO or facts.possible(slope) & ZERO:
        raise Rejected("an elimination needs a known equation with a coefficient that is not zero")
    return [facts.substituted(variable, -constant, slope, integer=False)]


def chart(facts: Facts, step: Chart) -> list[Facts]:
    """Let `top/bottom`, both linear in a variable, take that variable's place."""
    variable = facts.ring.place(step.variable)
    top, bottom = facts.ring.read(step.top), facts.ring.read(step.bottom)
    (b, a), (d, c) = _linear(top, variable), _linear(bottom, variable)
    if facts.possible(bottom) & ZERO or facts.possible(a * d - b * c) & ZERO:
        raise Rejected("a change of variable is not shown to be reversible")
    new = facts.ring.context.gen(variable)
    integer = bottom.is_one() and facts.integers.issuperset(Poly(top).variables)
    return [facts.substituted(variable, d * new - b, a - c * new, integer)]


def combine(facts: Facts, step: Combine) -> list[Facts]:
    """A sum of products of powers, each product of known sign, has the sign of its terms."""
    total, allowed = facts.ring.one * 0, ZERO
    for product in step.products:
        term, term_signs = facts.ring.one, POS
        for text, exponent in product:
            if exponent not in (1, 2):
                raise Rejected(f"a factor has the power {exponent!r}, not 1 or 2")
            raw = facts.ring.read(text)
            term = times(term, power(raw, exponent))
            term_signs = multiplied(term_signs, raised(facts.possible(raw), exponent))
        total, allowed = total + term, added(allowed, term_signs)
    return [facts.copy().assume(sign_of(total, allowed))]


def reduce(facts: Facts, step: Reduce) -> list[Facts]:
    """Replace every polynomial by its remainder on division by an equation."""
    variable, raw = facts.ring.place(step.variable), facts.ring.read(step.polynomial)
    *lower, lead = coefficients(raw, variable)
    if not lower or facts.possible(raw) != ZERO or facts.possible(lead) & ZERO:
        raise Rejected("a reduction needs a known equation whose leading coefficient is not zero")
    x, sign = facts.ring.context.gen(variable), facts.possible(lead)
    scale, multiplier = {POS: (lead, lead**0), NEG: (-lead, -(lead**0))}.get(sign, (lead**2, lead))

    def remainder(poly: Poly) -> Poly:
        rest = poly.raw
        while (excess := rest.degrees()[variable] - len(lower)) >= 0:
            top = coefficients(rest, variable)[-1] * multiplier * x**excess
            rest = times(rest, scale) - times(top, raw)
        return Poly(rest)

    def leaf(old: Sign) -> Sign:
        return Sign(tuple((remainder(poly), k) for poly, k in old.factors), old.signs)

    formulas = [sign_of(raw, ZERO), *(mapped(formula, leaf) for formula in facts.formulas())]
    return [facts.replaced(formulas, facts.integers)]


def forget(facts: Facts, step: Forget) -> list[Facts]:
    """Drop all that is known about a variable."""
    variable = facts.ring.place(step.variable)
    kept = [f for f in facts.formulas() if all(variable not in p.variables for p in polynomials(f))]
    return [facts.replaced(kept, facts.integers)]


def line(facts: Facts, step: Line) -> list[Facts]:
    """The facts about one variable alone fail at every root, and between the roots."""
    variable = facts.ring.place(step.variable)
    own = [f for f in facts.formulas() if all(p.variables == (variable,) for p in polynomials(f))]
    polys = {
        p: fmpz_poly([c.leading_coefficient() for c in coefficients(p.raw, variable)])
        for formula in own
        for p in polynomials(formula)
    }
    roots = real_roots(*polys.values())
    for point in [separator(a, b) for a, b in pairwise([None, *roots, None])] + roots:
        found = {p: (NEG, ZERO, POS)[compare(point, poly) + 1] for p, poly in polys.items()}
        if all(satisfied(formula, found.__getitem__) for formula in own):
            raise Rejected(f"the facts about {step.variable} alone can be met")
    return []


def solver(facts: Facts, step: Solver, unsatisfiable: Judge | None) -> list[Facts]:
    """A solver finds that nothing meets the facts."""
    if step.query != query(facts, step.integers):
        raise Rejected("the saved query is not the one that the statement leads to")
    if unsatisfiable is None or not unsatisfiable(step.query):
        raise Rejected("the solver did not confirm the saved query")
    return []


def _linear(raw: Raw, variable: int) -> tuple[Raw, Raw]:
    if raw.degrees()[variable] > 1:
        raise Rejected("a polynomial is not linear in its variable")
    return raw.subs({variable: 0}), raw.derivative(variable)


def query(facts: Facts, integers: bool) -> str:
    """The facts in SMT-LIB. Without `integers`, integer variables range over the reals."""

    def polynomial(poly: Poly) -> str:
        terms = []
        for powers, c in poly.raw.terms():
            names = [f"v{i}" for i in poly.variables for _ in range(int(powers[i]))]
            terms.append(_call("*", [f"{c}.0" if c > 0 else f"(- {-c}.0)", *names]))
        return _call("+", terms)

    def text(formula: Formula) -> str:
        if isinstance(formula, bool):
            return str(formula).lower()
        if isinstance(formula, Sign):
            factors = [polynomial(p) for p, exponent in formula.factors for _ in range(exponent)]
            relation = RELATIONS[formula.signs].replace("!=", "distinct")
            return f"({relation} {_call('*', factors)} 0.0)"
        return _call("and" if isinstance(formula, All) else "or", list(map(text, formula.parts)))

    formulas = facts.formulas()
    used = sorted({i for f in formulas for p in polynomials(f) for i in p.variables})
    lines = [f"(declare-const v{i} Real)" for i in used]
    lines += [f"(assert (is_int v{i}))" for i in used if integers and i in facts.integers]
    return "".join(lines + [f"(assert {text(formula)})" for formula in formulas])


def _call(head: str, arguments: list[str]) -> str:
    return arguments[0] if len(arguments) == 1 else f"({head} {' '.join(arguments)})"
