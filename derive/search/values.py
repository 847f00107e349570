"""The value of a term with limits or improper integrals, which evaluation alone cannot give."""

import math
import time
from contextlib import suppress

from derive.check.meaning.calculus import UNDEFINED
from derive.core.errors import DeriveError
from derive.core.functions import Eq, defined
from derive.core.statement import Statement, Verdict
from derive.core.term import TRUE, Term
from derive.search.analysis.integrals import closed
from derive.search.base.budget import Budget, OutOfTime
from derive.search.decide import ROUNDS, decide
from derive.search.methods.prover import Prover
from derive.search.tactics import TACTICS

SECONDS = 10


def candidate(term: Term, given: Statement) -> Term:
    """An unfolded term with its limits and integrals worked out where they can be, unproved."""
    prover = Prover(TACTICS, {})
    prover.effort, prover.budget = ROUNDS[0], Budget(math.inf, time.monotonic() + SECONDS)
    with suppress(OutOfTime, DeriveError):
        return closed(prover, given, term)
    return term


def closed_form(term: Term) -> Term:
    """For an unfolded term without symbols: one that is proved equal to it, or UNDEFINED if it is
    proved to have no value, or else the term itself.
    """
    with suppress(OutOfTime, DeriveError):
        found = candidate(term, Statement(TRUE))
        found = UNDEFINED if UNDEFINED in set(found.walk()) else found
        claim = Statement(~defined(term) if found is UNDEFINED else Eq(term, found))
        if found is not term and decide(claim, seconds=SECONDS).verdict == Verdict.PROVED:
            return found
    return term
