"""A statement evaluated at sample points: a second opinion on a proof, or a substitute for one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import chain
from typing import Any

from mpmath import mp

from derive.check.replay import Trust, confirm
from derive.core.errors import InternalError, Rejected
from derive.core.functions import And, conjuncts
from derive.core.statement import Evidence, Finding, Point, Proposal, Statement, Verdict
from derive.core.term import Term
from derive.run.crosscheck.intervals import Imprecise, Kink, Unknown
from derive.run.crosscheck.routes import Routes
from derive.run.crosscheck.sampling import Case, around, cases, distinct, thorough_sample
from derive.run.crosscheck.scope import Scope

Report = dict[str, Any]  # fields of a `Result`
PROOF_POINTS = 7
ROUTE_POINTS = 3
OPEN_POINTS = (40, 160)  # the first batch is quick, in case time is short
ENOUGH_POINTS = 30  # for the verdict `checked`
QUADRATURE_DIGITS = 15
STEPS = 20_000  # of evaluation, after which a costly proved claim gets no more than three points


class Truth(Enum):
    HOLDS = auto()
    FAILS = auto()  # false or undefined, and rounding cannot be the cause
    DOUBTFUL = auto()  # false if numbers that could not be told apart are equal
    KINK = auto()  # a derivative may not exist
    UNKNOWN = auto()


@dataclass(frozen=True)
class Trial:
    truth: Truth
    scope: Scope


def trial(formula: Term, point: Point, digits: int) -> Trial:
    """An apparent failure is retried at higher precisions, unless it is beyond doubt."""
    bits = int(3.33 * max(digits, 15)) + 1
    seen = []
    for factor in (1, 3, 9):
        scope = Scope.at(point, bits)
        try:
            with mp.workprec(factor * (bits + bits // 2 + 32)):
                if scope.meets(formula):
                    return Trial(Truth.HOLDS, scope)
        except Imprecise:
            seen.append(Truth.UNKNOWN)
            continue
        except Unknown as error:
            return Trial(Truth.KINK if isinstance(error, Kink) else Truth.UNKNOWN, scope)
        if not scope.trace.tied and not scope.trace.estimated:
            return Trial(Truth.FAILS, scope)
        seen.append(Truth.DOUBTFUL if scope.trace.tied else Truth.FAILS)
    # A tie in one part of a conjunction casts no doubt on the failure of another.
    parts = conjuncts(formula)
    if len(parts) > 1 and any(trial(p, point, digits).truth == Truth.FAILS for p in parts):
        return Trial(Truth.FAILS, scope)
    return Trial(Truth.DOUBTFUL if seen[-2] != seen[-1] == Truth.FAILS else seen[-1], scope)


def _affordable(statement: Statement, digits: int) -> int:
    slow = any(t.op == "integral" for t in statement.claim.walk())
    return min(digits, QUADRATURE_DIGITS) if slow else digits


def second_opinion(
    statement: Statement, finding: Finding, routes: Routes, digits: int
) -> Iterator[Report]:
    """Evaluate a proved claim, reporting after each point. Raises `InternalError` if it fails."""
    points, steps, digits = 0, 0, _affordable(statement, digits)
    agreed: set[object] = set()
    _assumed_opinion(statement, finding)
    for point in distinct([finding.point, *around(statement, PROOF_POINTS, finding.point)]):
        found = trial(statement.claim, point, digits)
        if found.truth == Truth.FAILS:
            raise InternalError(f"the claim was proved, but mpmath finds it false{where(point)}")
        if found.truth == Truth.HOLDS:
            points += 1
            if points <= ROUTE_POINTS or not agreed:
                agreed |= routes.agreeing(found.scope, where(point))
            yield {"points": points, "digits": digits, "routes": len(agreed)}
        steps += found.scope.trace.steps
        if steps > STEPS and points >= 3:
            break
    if not points:
        yield {"finding": replace(finding, note=_also(finding, "mpmath could evaluate no point"))}


def witness_opinion(statement: Statement, finding: Finding, routes: Routes, digits: int) -> None:
    """Raises `InternalError` if, at its witness, a claim plainly holds or a route disagrees."""
    found = trial(statement.claim, finding.point, _affordable(statement, digits))
    trace = found.scope.trace
    _assumed_opinion(statement, finding)
    if found.truth == Truth.HOLDS and not trace.tied and not trace.estimated:
        place = where(finding.point)
        raise InternalError(f"the claim was refuted, but mpmath finds it true{place}")
    routes.agreeing(found.scope, where(finding.point))


def _assumed_opinion(statement: Statement, finding: Finding) -> None:
    """What was proved of a point's bodies is sampled too."""
    for assumption in statement.assumptions if finding.support else ():
        if trial(assumption, finding.point, 15).truth == Truth.FAILS:
            raise InternalError(f"mpmath finds an assumption false{where(finding.point)}")


def sampled(
    statement: Statement, finding: Finding, routes: Routes, digits: int, doubtful: list[Point]
) -> Iterator[Report]:
    """Evaluate an open claim. It is `checked` if it holds at enough points and fails at none."""
    points, digits = 0, _affordable(statement, digits)
    agreed: set[object] = set()
    coverage = Coverage(statement, digits)
    enough = ENOUGH_POINTS if statement.symbols else 1
    spread = (p for count in OPEN_POINTS for p in thorough_sample(statement, count))
    for point in distinct(chain(doubtful, spread)):
        found = trial(statement.claim, point, digits)
        if found.truth in (Truth.FAILS, Truth.DOUBTFUL):
            yield {"finding": _failure(statement, finding, point), "points": 0, "digits": 0}
            return
        if found.truth == Truth.KINK:
            remark = f"a derivative may not exist{where(point)}"
            yield {"finding": replace(finding, note=_also(finding, remark)), "points": 0}
            return
        if found.truth == Truth.HOLDS and coverage.add(point):
            points += 1
            if points <= ROUTE_POINTS:
                agreed |= routes.agreeing(found.scope, where(point))
            if coverage.crosses:
                remark = "two sides that should differ change their order, so they may meet"
                yield {"finding": replace(finding, note=_also(finding, remark)), "points": 0}
                return
            if points >= enough and not coverage.untested:
                checked = Finding(Verdict.CHECKED, Evidence.NUMERIC, note=finding.note)
                yield {
                    "finding": checked,
                    "points": points,
                    "digits": digits,
                    "routes": len(agreed),
                }
    if points < enough or coverage.untested:
        count = {0: "no point", 1: "only one point"}.get(points, f"only {points} points")
        remark = f"{count} could be tested"
        remark = remark if points < enough else "no point was found to test one of its cases"
        yield {"finding": replace(finding, note=_also(finding, remark))}


class Coverage:
    """Which of a claim's cases the points have tested. Where a condition fails, nothing is."""

    def __init__(self, statement: Statement, digits: int) -> None:
        self.cases, self.digits = cases(statement.claim), digits
        self.untested = set(self.cases if statement.symbols else ())
        self._orders: dict[Case, set[bool]] = {}

    def add(self, point: Point) -> bool:
        tested = [case for case in self.cases if self._holds(And(*case[0]), point)]
        self.untested.difference_update(tested)
        for case in tested:
            if case[1].op == "!=":
                order = self._holds(Term("<", case[1].args), point)
                self._orders.setdefault(case, set()).add(order)
        return bool(tested) or not point

    @property
    def crosses(self) -> bool:
        """Samples never land where `a = b`, so `a != b` is believed only if one stays larger."""
        return any(len(orders) > 1 for orders in self._orders.values())

    def _holds(self, formula: Term, point: Point) -> bool:
        return trial(formula, point, self.digits).truth == Truth.HOLDS


def _failure(statement: Statement, finding: Finding, point: Point) -> Finding:
    try:
        return confirm(statement, Proposal(Verdict.REFUTED, point=point), Trust())
    except Rejected:
        remark = f"it seems to fail{where(point)}, which could not be confirmed exactly"
        return replace(finding, note=_also(finding, remark))


def _also(finding: Finding, remark: str) -> str:
    return f"{finding.note}; {remark}" if finding.note else remark


def where(point: Mapping[str, Term]) -> str:
    return " at " + ", ".join(f"{k} = {point[k]}" for k in sorted(point)) if point else ""
