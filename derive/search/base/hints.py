"""Hints for `by=`. They are applied in order, and the prover finishes what they leave.

Every hint is checked, so a wrong one can lose a proof but never fake one. A formula or an
expression may be a term or text. A hint's own `by` serves the side goal that it opens.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

from derive.core.errors import InputError, brief
from derive.core.term import TRUE, Term, TermLike, symbol_of

__all__ = [
    "axiom",
    "cases",
    "hide",
    "induction",
    "instance",
    "keep",
    "lemma",
    "let",
    "monotone",
    "squeeze",
    "use",
]

Written = TermLike | str
Name = Term | str
Key = TypeVar("Key", bound=Name)


class Identified(Protocol):
    """A paper's claim."""

    @property
    def id(self) -> str: ...


@dataclass(frozen=True)
class Hint:
    kind: str
    terms: tuple[Any, ...] = ()  # as written, until `read` makes them terms
    names: tuple[str, ...] = ()
    branches: tuple[tuple[Hint, ...], ...] = ()

    def read(self, term: Callable[[Any], Term]) -> Hint:
        """The hint with its text and numbers turned into terms."""
        branches = tuple(tuple(h.read(term) for h in branch) for branch in self.branches)
        terms, formulas = tuple(map(term, self.terms)), self.kind in ("lemma", "cases", "keep")
        for place, found in enumerate(terms):
            if found.is_formula != (formula := formulas or (self.kind, place) == ("instance", 0)):
                wanted = "a formula, such as x > 0" if formula else "an expression"
                name = self.kind.split()[-1]
                raise InputError(f"hints.{name} takes {wanted}, not `{str(found)[:60]}`")
        return replace(self, terms=terms, branches=branches)


Hints = Hint | Iterable[Hint]
SUPPOSE = Hint("suppose")


def as_hints(by: object) -> tuple[Hint, ...]:
    found = tuple(by) if isinstance(by, (list, tuple)) else (by,)
    for hint in found:
        if not isinstance(hint, Hint):
            raise InputError(f"`by` takes hints such as hints.cases(...), not {brief(hint, 50)}")
    return found


def all_hints(hints: Iterable[Hint]) -> Iterator[Hint]:
    for hint in hints:
        yield hint
        for branch in hint.branches:
            yield from all_hints(branch)


def cited(hints: Iterable[Hint]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(hint.names[0] for hint in all_hints(hints) if hint.kind == "use"))


def lemma(claim: Written, by: Hints = ()) -> Hint:
    """Prove a formula under the present assumptions, then assume it."""
    return Hint("lemma", (claim,), branches=(as_hints(by),))


def use(
    theorem: str | Identified, values: Mapping[Key, Written] | None = None, /, **named: Written
) -> Hint:
    """Assume an earlier claim, given as itself or by id, with some of its symbols set.

    If its assumptions cannot be shown here, it is assumed wherever they hold.
    """
    pairs = {symbol_of(k): v for k, v in {**(values or {}), **named}.items()}
    return Hint("use", tuple(pairs.values()), (str(getattr(theorem, "id", theorem)), *pairs))


def cases(*conditions: Written | tuple[Written, Hints]) -> Hint:
    """Conditions of which one must hold; a single one is paired with its negation.

    A case may be `(condition, hints)`. Later hints apply to every case.
    """
    pairs = [c if isinstance(c, tuple) else (c, ()) for c in conditions]
    return Hint("cases", tuple(c for c, _ in pairs), branches=tuple(as_hints(h) for _, h in pairs))


def let(name: Name, value: Written) -> Hint:
    """Write a new symbol for a term, wherever it occurs, and assume that the two are equal."""
    return Hint("let", (value,), (symbol_of(name),))


def keep(*formulas: Written) -> Hint:
    """Go on with these assumptions alone; any that is not yet assumed is proved first.

    After `let`, this forgets what the new symbol stood for.
    """
    return Hint("keep", formulas)


def hide(**named: Written) -> Hint:
    """Write new symbols for terms, in the order given, and forget what they stood for."""
    return Hint("hide", tuple(named.values()), tuple(named))


def instance(formula: Written = TRUE, /, **values: Written) -> Hint:
    """Assume a `forall` at values of its variables; one that is not named keeps its name.

    Without a formula, take all the assumptions that have these variables, be they an induction's
    hypothesis or an earlier claim.
    """
    return Hint("instance", (formula, *values.values()), tuple(values))


def induction(
    variable: Name,
    base: Written,
    start: Hints = (),
    *,
    strong: bool = False,
    varying: Name | Iterable[Name] = (),
) -> Hint:
    """Induction on an integer, upward from `base`. Later hints apply to the step.

    If `strong`, there is one goal, which may assume the claim at all smaller values, and there
    at all values of the `varying` symbols.
    """
    others = tuple(map(symbol_of, [varying] if isinstance(varying, str | Term) else varying))
    if (strong or others) and as_hints(start):
        raise InputError("a strong induction has no separate start: give its hints after it")
    if strong or others:
        return Hint("strong induction", (base,), (symbol_of(variable), *others))
    return Hint("induction", (base,), (symbol_of(variable),), (as_hints(start),))


def monotone(
    f: Written, variable: Name, low: Written, high: Written, strict: bool = True, by: Hints = ()
) -> Hint:
    """Show that `f` rises in the variable on [low, high], then assume f(high) > f(low)."""
    kind = "monotone" if strict else "weakly monotone"
    return Hint(kind, (f, low, high), (symbol_of(variable),), (as_hints(by),))


def squeeze(lower: Written, upper: Written, by: Hints = ()) -> Hint:
    """Bounds, in the limit's own variable, on the body of the claim's first limit."""
    return Hint("squeeze", (lower, upper), branches=(as_hints(by),))


def axiom(name: str, *arguments: Written) -> Hint:
    """Assume an instance of one of the checker's facts about exp, log and powers."""
    return Hint("axiom", arguments, (name,))
