"""Which format of evidence can hold what. A file is written in the lowest that holds it."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import get_args

from derive.check.axioms import AXIOMS
from derive.check.meaning.calculus import is_implicit
from derive.check.meaning.series import summand_parts
from derive.check.meaning.unfolding import unfold
from derive.core.errors import InternalError
from derive.core.operators import OPERATORS
from derive.core.proof import Instance, OnFacts, OnStatement, Step, Vanishing
from derive.core.statement import Proposal, Statement
from derive.core.term import INFINITY, Term
from derive.core.unknowns import has

# Closed for good: a release that reads only format 1 knows these and no others.
FIRST_RULES = frozenset(
    {"Given", "Evaluate", "Parts", "Suppose", "Cases", "Lemma", "Use", "Keep", "Put", "Let"}
    | {"Axioms", "Induction", "Termwise", "Monotone", "Squeeze", "Interval", "Algebra"}
    | {"Signs", "Split", "Solve", "Chart", "Combine", "Reduce", "Forget", "Line", "Solver"}
)
_FIRST_AXIOMS = frozenset(
    {"exp increases", "log increases", "power against one", "exp tangent", "log tangent"}
    | {"exp Taylor 2", "exp Taylor 3", "logarithmic mean", "Bernoulli", "last term"}
)
_FIRST_VANISHING = ("power", "decay", "fraction", "exp remainder", "log remainder", "quotient")

FORMAT = max(  # the latest that can be read
    *(1 if rule.__name__ in FIRST_RULES else 2 for rule in get_args(OnStatement | OnFacts)),
    *(1 if axiom in _FIRST_AXIOMS else 2 for axiom in AXIOMS),
    *(operator.since or 1 for operator in OPERATORS.values()),
)


def lowest_format(*parts: object) -> int:
    """For statements, points and proofs."""
    return max(_formats(list(parts)), default=1)


def _formats(stack: list[object]) -> Iterator[int]:
    """The first format of each operator, axiom, vanishing term and rule."""
    seen: set[Term] = set()
    while stack:
        part = stack.pop()
        if isinstance(part, Term) and part not in seen:
            if part.operator.since is None:
                raise InternalError(f"no evidence file can hold `{part.op}`")
            yield part.operator.since
            seen.add(part)
            stack += part.args
        elif isinstance(part, Statement):
            formulas = part.claim, *part.assumptions
            yield 2 if has(["entails"], *formulas) or any(map(_has_new_values, formulas)) else 1
        elif isinstance(part, Proposal):
            yield 2 if part.support else 1
        elif isinstance(part, Instance):
            yield 1 if part.axiom in _FIRST_AXIOMS else 2
        elif isinstance(part, Vanishing):
            yield 1 if part.kind in _FIRST_VANISHING else 2
        elif isinstance(part, Step):
            yield 1 if type(part).__name__ in FIRST_RULES else 2
        stack += _inside(part)


def _has_new_values(formula: Term) -> bool:
    """Format 1 has roots and series, but values only for polynomials and geometric terms."""
    parts = unfold(formula).walk() if has(("root", "oo"), formula) else ()
    return any(
        is_implicit(t) or (t.op == "sum" and t.args[3] is INFINITY and summand_parts(t) is None)
        for t in parts
    )


def _inside(part: object) -> list[object]:
    if isinstance(part, tuple):
        return list(part)
    if isinstance(part, Term | str | int):
        return []
    if isinstance(part, Mapping):
        return list(part.values())
    return [getattr(part, field.name) for field in fields(part)] if is_dataclass(part) else []
