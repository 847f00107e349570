"""Parameters such as rho^floor(R*mu/C), of which a derivation needs to know only the range."""

from dataclasses import dataclass, replace
from itertools import islice

from derive.check.meaning.unfolding import unfold
from derive.core.functions import And, constant
from derive.core.statement import Statement
from derive.core.term import Term, fresh, rewrite, symbol
from derive.model.base.algebra import proves
from derive.model.base.symbolic import opened
from derive.search.base import hints
from derive.search.base.hints import Hint
from derive.search.context import Context
from derive.search.decide import follows
from derive.search.recall.subjects import outermost


@dataclass(frozen=True)
class Ranged(Context):
    """Questions are asked with a symbol for each `hidden` parameter, which lies in its `ranges`."""

    hidden: tuple[tuple[str, Term], ...] = ()
    ranges: tuple[Term, ...] = ()

    def proves(self, claim: Term) -> bool:
        if not self.hidden:
            return super().proves(claim)
        formulas = list(map(unfold, (claim, *self.assumptions, *self.ranges)))
        for name, parameter in self.hidden:
            formulas = [rewrite(formula, unfold(parameter), symbol(name)) for formula in formulas]
        return follows(Statement(formulas[0], tuple(formulas[1:]), self.integers))

    @property
    def opening(self) -> tuple[Hint, ...]:
        """The hints that let a proof see the parameters in the same way."""
        if not self.hidden:
            return ()
        return hints.lemma(And(*self.ranges)), hints.hide(**dict(self.hidden))


def ranged(term: Term, x: Term, context: Context) -> Ranged:
    """The context for a function of `x`. If algebra can see into its parameters, none is hidden."""
    found = sorted(_parameters(term, x), key=lambda parameter: unfold(parameter).depth)
    known = Ranged(context.assumptions, context.integers)
    if not any(_is_beyond_algebra(part) for parameter in found for part in parameter.walk()):
        return known
    taken = set(term.free.union(context.integers, *(a.free for a in context.assumptions)))
    for parameter in found:
        taken.add(name := fresh(parameter.value.name if parameter.op == "name" else "t", taken))
        ranges = list(known.ranges)
        for bounds in ((parameter > 0, parameter >= 0), (parameter < 1, parameter <= 1)):
            ranges += islice((b for b in bounds if proves(known, b) or proves(context, b)), 1)
        known = replace(known, hidden=((name, parameter), *known.hidden), ranges=tuple(ranges))
    return known


def _is_beyond_algebra(term: Term) -> bool:
    return term.operator.rounds or (term.op == "^" and constant(term.args[1]) is None)


def _parameters(term: Term, x: Term) -> list[Term]:
    """The outermost names, powers and roundings that do not depend on `x`."""
    found = []
    for part in outermost([term], lambda t: t.op == "name" or _is_beyond_algebra(t)):
        fixed = x.value not in part.free and not part.is_formula
        if fixed and (part.op != "name" or part.value.name):
            found.append(part)
        elif part.op == "name":
            found += _parameters(opened(part), x)
    return list(dict.fromkeys(found))
