"""A program as it is stated: its objective, its constraints and its Lagrangian."""

from collections.abc import Iterable, Mapping, Sequence

from derive.convert.sympy_bridge import to_sympy
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, conjuncts, diff, total
from derive.core.term import ZERO, Term, TermLike, fresh, symbol
from derive.model.base.algebra import as_context, expression
from derive.model.base.inputs import carrying, integral
from derive.search.context import Context


class Problem:
    """`feasible` has every constraint: the strict ones are the `domain`, the rest `constraints`."""

    def __init__(
        self,
        objective: TermLike,
        over: Term | Sequence[Term],
        subject_to: Iterable[Term] = (),
        *,
        minimize: bool = False,
        context: Context | None = None,
    ) -> None:
        self.objective, self.minimize = expression(objective, "the objective"), minimize
        self.variables = (over,) if isinstance(over, Term) else tuple(over)
        if not self.variables or any(getattr(x, "op", "") != "sym" for x in self.variables):
            raise InputError(f"a program is solved over symbols, not {brief(over)}")
        given_as = [subject_to] if isinstance(subject_to, Term | str) else list(subject_to)
        if any(isinstance(constraint, str) for constraint in given_as):
            raise InputError("a constraint is a term: read text with paper.read")
        self.feasible = tuple(dict.fromkeys(conjuncts(And(*given_as))))
        self._gaps = {c: _gap(c) for c in self.feasible}
        for x in self.variables:
            if self.variables.count(x) > 1:
                raise InputError(f"`{x}` is given twice in `over`")
            if not any(x.value in term.free for term in (self.objective, *self.feasible)):
                raise InputError(f"neither the objective nor a constraint depends on `{x}`")
        self.domain = tuple(c for c in self.feasible if c.op in ("<", ">"))
        self.constraints = tuple(c for c in self.feasible if c not in self.domain)
        names, given = And(*(x > 0 for x in self.variables)).free, as_context(context)
        about = tuple(a for a in conjuncts(And(*given.assumptions)) if a.free.isdisjoint(names))
        self.context = Context(about, given.integers)
        taken = self.objective.free.union(
            given.integers, names, *(t.free for t in (*self.feasible, *about))
        )
        numbered = enumerate(self.constraints, 1)
        self.multipliers = {c: symbol(fresh(f"u_{k}", taken)) for k, c in numbered}
        self.rival = {x: symbol(fresh(f"{x}_prime", taken)) for x in self.variables}
        self.lagrangian = self.lagrangian_of(self.multipliers)
        self._symbols = [to_sympy(x) for x in self.variables]
        self.inside = self.context.assuming(*self.domain)

    def inheriting(self, value: Term) -> Term:
        """A result, with the doubts of the derived terms in the program."""
        inputs = (self.objective, *self.feasible)
        value = integral(value, inputs, self.context.integers)
        return carrying(value, inputs, self.variables, And(*self.feasible))

    def conditions(self, active: Iterable[Term], feasible: Term | None = None) -> list[Term]:
        """The KKT conditions of an active set, perhaps with another formula for being feasible."""
        symbols = {c: self.multipliers[c] for c in active}
        lagrangian, signed = self.lagrangian_of(symbols), [c for c in symbols if c.op != "="]
        return [
            *(Eq(diff(lagrangian, x), 0) for x in self.variables),
            *(self.feasible if feasible is None else conjuncts(feasible)),
            *(symbols[c] >= 0 for c in signed),
            *(Eq(*c.args) for c in signed),
        ]

    def lagrangian_of(self, multipliers: Mapping[Term, Term]) -> Term:
        """The Lagrangian of some of the constraints, with these multipliers."""
        terms = ((u, self._gaps[c]) for c, u in multipliers.items())
        penalties = (u * gap.args[0] if gap.op == "neg" else -(u * gap) for u, gap in terms)
        return total((-self.objective if self.minimize else self.objective, *penalties))


def _gap(constraint: Term) -> Term:
    """The g of g <= 0, g < 0 or g = 0."""
    if constraint.op not in ("<", "<=", "=", ">=", ">"):
        raise InputError(f"a constraint is an equation or an inequality, not `{constraint}`")
    small, large = constraint.args[:: -1 if constraint.op in (">", ">=") else 1]
    return small if large is ZERO else -large if small is ZERO else small - large
