"""The proofs that an audit looks for, in the time that it has."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from derive.check.goal import unfolded
from derive.check.meaning.evaluate import meets
from derive.check.polynomials.algebraic import Undecided
from derive.core.derivation import Obligation
from derive.core.functions import And, conjuncts
from derive.core.statement import Statement, Verdict
from derive.core.term import FALSE
from derive.paper.claim import CITED
from derive.search.base.hints import Hint, cited
from derive.search.decide import decide
from derive.search.haste import HASTY, hastily
from derive.search.methods.prover import Effort
from derive.search.points.points import claimless, first_points
from derive.search.points.witnesses import plainly_fails

SECONDS = 1.0  # for one statement
AGAIN = 0.1  # for one that is unlikely to be proved in more
TRUE_VERDICTS = (Verdict.PROVED, Verdict.VACUOUS)
Steer = tuple[Hint, ...]
Theorems = dict[str, Statement]


@dataclass
class Attempts:
    patience: float = math.inf  # seconds of the processor that are left for searches
    _lemmas: dict[Statement, bool] = field(default_factory=dict)

    def in_general(
        self, statement: Statement, steer: Steer, theorems: Theorems, effort: Effort | None
    ) -> Verdict:
        """With an `effort`, only a proof is sought, and for no longer than that."""
        with self._spending(SECONDS) as seconds:
            if effort is None:
                return decided(statement, steer, theorems, seconds)
            equipped = theorems.keys() >= set(cited(steer))
            proved = equipped and hastily(statement, effort, seconds, steer, theorems)
            return Verdict.PROVED if proved and _is_possible(statement) else Verdict.OPEN

    def settled(
        self, statement: Statement, steer: Steer, theorems: Theorems, seconds: float = SECONDS
    ) -> Verdict:
        """A statement whose assumptions are impossible may be called proved."""
        if (verdict := evaluated(statement)) != Verdict.OPEN:
            return verdict
        with self._spending(seconds) as left:
            if left and hastily(statement, HASTY, left, steer if theorems else (), theorems):
                return Verdict.PROVED
        with self._spending(seconds) as left:
            return decided(statement, steer, theorems, left)

    def lemmas(self, obligation: Obligation) -> Theorems:
        """The author's claims that its hints take, as far as they are proved in time."""
        found: Theorems = {}
        for claim in CITED.get(obligation, ()):
            if (statement := claim.statement) is not None:
                if statement not in self._lemmas:
                    used = {id: found[id] for id in claim.uses if id in found}
                    verdict = self.settled(statement, claim.hints, used)
                    self._lemmas[statement] = verdict in TRUE_VERDICTS
                if self._lemmas[statement]:
                    found[claim.id] = statement
        return found

    @contextmanager
    def _spending(self, seconds: float) -> Iterator[float]:
        start = time.process_time()
        yield min(seconds, max(self.patience, 0))
        self.patience -= time.process_time() - start


def decided(
    statement: Statement,
    steer: Steer = (),
    theorems: Theorems | None = None,
    seconds: float = SECONDS,
) -> Verdict:
    if (verdict := evaluated(statement)) != Verdict.OPEN or not seconds:
        return verdict
    return _searched(statement, steer, tuple((theorems or {}).items()), seconds)


@lru_cache(maxsize=4096)
def evaluated(statement: Statement) -> Verdict:
    """By the parts that hold no symbol."""
    with suppress(Undecided):
        closed = (a for a in conjuncts(And(*statement.assumptions)) if not a.free)
        if not all(meets(formula, {}) for formula in closed):
            return Verdict.VACUOUS
        if not statement.symbols:
            return Verdict.PROVED if meets(statement.claim, {}) else Verdict.REFUTED
    return Verdict.OPEN


@lru_cache(maxsize=4096)
def _searched(
    statement: Statement, steer: Steer, theorems: tuple[tuple[str, Statement], ...], seconds: float
) -> Verdict:
    return decide(statement, steer, dict(theorems), seconds=seconds).verdict


def _is_possible(statement: Statement) -> bool:
    """Whether a point is seen to meet the assumptions, without which a proof says nothing."""
    absurd = unfolded(replace(statement, claim=FALSE))
    return plainly_fails(absurd) or bool(first_points(claimless(statement)))
