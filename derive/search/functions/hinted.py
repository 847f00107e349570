"""The hints on quantified formulas."""

from collections.abc import Callable, Mapping

from derive.core.proof import Instances, Proof, Suppose, Taken
from derive.core.statement import Statement
from derive.core.term import TRUE, Term, symbol
from derive.core.unknowns import has
from derive.search.functions.matching import universal, universals
from derive.search.functions.tactic import fixing
from derive.search.methods.prover import Attempt, Prover


def is_closed(claim: Term) -> bool:
    """Hints cannot speak of its variables until they are fixed."""
    return has(("forall",), claim) and bool(universal(claim).names)


def opened(
    prover: Prover, goal: Statement, rest: Callable[[dict[str, Term]], Attempt]
) -> Proof | None:
    """Fix the claim's variables and suppose its conditions. `rest` hears their new names."""

    def attempt(names: dict[str, Term]) -> Attempt:
        def inside(sub: Statement) -> Proof | None:
            if sub.claim.op == "forall":
                step = fixing(sub, sub.claim)
                named = {**names, sub.claim.args[1].value: symbol(step.variable)}
                return prover.apply(sub, step, attempt(named))
            if sub.claim.op == "->":
                return prover.apply(sub, Suppose(), prover.prove, inside)
            return rest(names)(sub)

        return inside

    return attempt({})(goal)


def named(
    goal: Statement, formula: Term, values: Mapping[str, Term], own: Callable[[Term], Term]
) -> Instances:
    """The instances of a formula, or of all that have these variables. A variable that is not
    given is its `own` namesake. A bound name may have gained a number, to avoid a clash.
    """
    taken = []
    for general in universals(goal) if formula is TRUE else [universal(formula)]:
        names = [
            x if x in values or x in goal.symbols else x.rstrip("0123456789") for x in general.names
        ]
        if names and set(values).issubset(names) and not general.is_smoothness:
            at = tuple(values[x] if x in values else own(symbol(x)) for x in names)
            if all(value.free.issubset(goal.symbols) for value in at):
                taken.append(Taken(general.formula, at))
    return Instances(tuple(taken), ())
