"""What more can be said about a refuted statement. Each remark is proved, or it is not made."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from derive.check.meaning.evaluate import meets
from derive.core.errors import DeriveError
from derive.core.functions import And, conjuncts, defined
from derive.core.operators import STRICTER, WEAKER
from derive.core.statement import Point, Statement, Verdict
from derive.core.term import COMPARISONS, Term
from derive.run.pool import Pool

SECONDS = 1.5  # the most that advice may add to a refutation
SCRIPT_SHARE = 0.2  # of that, when a script is waiting for many verdicts


@dataclass(frozen=True)
class Advice:
    """`fails_only` is `undefined`, `boundary` or `equality`, and `remark` says so in words."""

    fails_only: str = ""
    remark: str = ""
    holds_when: Term | None = None


def advise(statement: Statement, witness: Point, seconds: float, hurried: bool) -> Advice:
    """Whatever is found in the time. A failure here never touches the verdict."""
    seconds = min(seconds, SECONDS * (SCRIPT_SHARE if hurried else 1))
    if seconds <= 0:
        return Advice()
    searches: dict[str, Callable[..., Iterator[dict[str, Any]]]] = {
        "exception": _exception,
        "condition": _condition,
    }
    advice = Advice()

    def work(name: str) -> Iterator[dict[str, Any]]:
        return searches[name](statement, witness, time.monotonic() + seconds)

    with Pool(work, seconds, 2) as pool:
        for name in searches:
            pool.submit(name)
        for outcome in pool.outcomes():
            for fields in outcome.reports:
                advice = replace(advice, **fields)
    return advice


def _exception(statement: Statement, witness: Point, end: float) -> Iterator[dict[str, Any]]:
    from derive.search.decide import decide

    for kind, remark, weaker in _weakenings(statement):
        with suppress(DeriveError):
            if meets(And(*weaker.assumptions), witness) and not meets(weaker.claim, witness):
                continue
            if decide(weaker, seconds=end - time.monotonic()).verdict == Verdict.PROVED:
                yield {"fails_only": kind, "remark": remark}
                return


def _weakenings(statement: Statement) -> Iterator[tuple[str, str, Statement]]:
    claim, assumed = statement.claim, conjuncts(And(*statement.assumptions))
    exists = And(*map(defined, claim.args)) if claim.op in COMPARISONS else claim | ~claim
    remark = "The claim fails only where it is undefined: it is proved everywhere else."
    yield "undefined", remark, replace(statement, assumptions=(*assumed, exists))

    closed = [a for a in assumed if a.op in STRICTER]
    for opened in [[a] for a in closed] + [closed] * (len(closed) > 1):
        strict = {a: Term(STRICTER[a.op], a.args) for a in opened}
        remark = f"The claim fails only on a boundary: it is proved if {And(*strict.values())}."
        inside = tuple(strict.get(a, a) for a in assumed)
        yield "boundary", remark, replace(statement, assumptions=inside)

    parts = conjuncts(claim)
    if signs := dict.fromkeys(
        f"{WEAKER[c.op]} in place of {c.op}" for c in parts if c.op in WEAKER
    ):
        weak = And(*(Term(WEAKER[c.op], c.args) if c.op in WEAKER else c for c in parts))
        remark = "The claim fails only on a boundary, where the sides are equal: it is proved with"
        yield "equality", f"{remark} {' and '.join(signs)}.", replace(statement, claim=weak)


def _condition(statement: Statement, witness: Point, end: float) -> Iterator[dict[str, Any]]:
    from derive.search.conditions import holds_when

    for name in sorted(statement.claim.free):
        condition = holds_when(statement, name, end - time.monotonic())
        if condition is not None and condition.free and condition is not statement.claim:
            yield {"holds_when": condition}
            return
