"""Derivations that speak for their model only in part of the space of parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from derive.core.derivation import Derivation, Obligation, derived
from derive.core.functions import And, Eq, Implies, Or
from derive.core.term import FALSE, TRUE, Term, symbol


@dataclass(frozen=True, eq=False)
class Limited(Derivation):
    """Outside `domain` the term has a value, but not the model's: a claim must stay inside.

    Where `decisive` fails, the model may have a value that the term lacks, so a witness there
    refutes nothing; `doubt` says why. A `contextual` term is right only under the paper's
    assumptions, which its `choice` of values for some symbols must meet too.

    Where `possible` or `presumed` fails there is no model, as with a negative rate. A proof still
    covers every point that has one, but a witness there refutes nothing. A claim is open if it
    is seen to leave `possible` anywhere, or `presumed` everywhere.
    """

    domain: Term = TRUE
    decisive: Term = TRUE
    doubt: str = ""
    contextual: bool = False
    choice: Mapping[str, Term] = field(default_factory=dict)
    solved: Mapping[str, Term] = field(default_factory=dict)  # a choice that strict bounds bind
    feasible: Term = TRUE  # what the obligations show of the choice
    rivals: frozenset[str] = frozenset()  # symbols of which nothing may be assumed
    possible: Term = TRUE
    presumed: Term = TRUE
    unstable: Term = FALSE  # where its chain has no stationary law
    facts: tuple[Obligation, ...] = ()  # cited in the proof of every claim that uses the term

    @property
    def meaningful(self) -> Term:
        """Where there is a model, and a value of the term is the model's."""
        return And(self.domain, self.possible, self.presumed)


def doubted(value: Term, decisive: Term, doubt: str, unstable: Term = FALSE) -> Term:
    """`value`, against which a witness counts only if it meets `decisive`."""
    if decisive is TRUE:
        return value
    return derived(value, Limited(decisive=decisive, doubt=doubt, unstable=unstable))


def untied(value: Term, point: Mapping[Term, Term], feasible: Term, worse: Term) -> Term:
    """`value` belongs to an optimal `point`, and another may tie with it.

    The two formulas are about any values of the variables, which are `worse` than the point.
    """
    rival = {x: symbol(f"rival{k}x") for k, x in enumerate(point)}
    same = And(*(Eq(rival[x], best) for x, best in point.items()))
    unique = Implies(feasible.subs(rival), Or(worse.subs(rival), same))
    return doubted(value, unique, "the optimum may not be unique")
