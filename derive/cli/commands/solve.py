"""`derive solve`: a model's results at one point or along a sweep."""

import numbers
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from derive.cli import digits as exactly
from derive.cli import solutions
from derive.cli.digits import Number
from derive.cli.inputs import Values, check_requirements, described, read_points, usage
from derive.cli.solutions import Row
from derive.cli.status import Status
from derive.cli.terminal import Progress, working
from derive.core.errors import InputError
from derive.core.term import as_term
from derive.loading import load_solver
from derive.paper.solver import Request, Solver
from derive.run.pool import Pool

DIGITS = 30
TABLE_DIGITS = 6  # of a sweep on the screen


def solve(
    name: str, words: list[str], digits: int | None, timeout: float, as_json: bool, as_csv: bool
) -> Status:
    if as_json and as_csv:
        raise InputError("choose one of --json and --csv")
    with working("Solving") as progress:
        solver = load_solver(name)
        points, swept = read_points(solver, words)
        digits = digits or (TABLE_DIGITS if swept and not (as_json or as_csv) else DIGITS)
        for point in points:
            check_requirements(solver, point)
        results: list[Row] = []
        try:
            for found in _solved(solver, points, digits, timeout, progress):
                results.append(found)
        except InputError as error:
            where = described({name: points[len(results)][name] for name in swept})
            advice = "" if words else usage(solver)
            raise InputError(f"{where and f'at {where}: '}{error}{advice}") from None

    inputs = [_row(point, max(digits, DIGITS)) for point in points]
    if as_json:
        solutions.print_json(inputs, results, bool(swept))
    elif as_csv:
        solutions.print_csv(inputs, results)
    elif swept:
        solutions.print_sweep(_labels(points, swept, digits), results)
    else:
        solutions.print_one(results[0])
    return Status.SUCCESS


def _solved(
    solver: Solver, points: list[Values], digits: int, timeout: float, progress: Progress
) -> Iterator[Row]:
    """The results in order, from one worker that can be killed and that moves the bar itself."""

    def work(place: int) -> Iterator[Row]:
        def advance(fraction: float) -> None:
            progress(place + fraction, len(points))

        advance(0)
        yield _row(solver.run(Request(points[place], digits, advance)), digits)

    with Pool(work, timeout, 1) as pool:
        for place in range(len(points)):
            pool.submit(place)
        for outcome in pool.outcomes():
            if outcome.error is not None:
                raise outcome.error
            if not outcome.reports:
                raise InputError(f"no answer in {timeout:g} s: allow more with --timeout")
            yield outcome.reports[0]


def _labels(points: list[Values], swept: list[str], digits: int) -> list[Row]:
    """The swept values, with enough digits to tell the points apart."""
    places = [{name: point[name] for name in swept} for point in points]
    while True:
        labels = [_row(place, digits) for place in places]
        if len(set(map(solutions.place, labels))) == len({tuple(p.values()) for p in places}):
            return labels
        digits *= 2


def _row(values: Mapping[str, Any], digits: int) -> Row:
    if not isinstance(values, Mapping):
        raise InputError(f"a solver returns a dict of results, not {repr(values)[:40]}")
    row = {}
    for name, value in values.items():
        try:
            row[str(name)] = _evaluated(value, digits)
        except InputError as error:
            raise InputError(f"cannot give {name}: {error}") from None
    return row


def _evaluated(value: Any, digits: int) -> Any:
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Mapping):
        return _row(value, digits)
    if isinstance(value, list | tuple):
        return [_evaluated(item, digits) for item in value]
    if isinstance(value, Fraction):
        return exactly.of_fraction(value, digits)
    if isinstance(value, float):
        return Number(repr(float(value)))  # more digits would be made up
    if type(value).__module__.startswith("mpmath") and isinstance(value, numbers.Real):
        return exactly.of_mpf(value, digits)
    return exactly.of_term(as_term(value), digits)
