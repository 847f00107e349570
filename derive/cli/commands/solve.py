"""`derive solve`: a model's results at one point or along a sweep."""

import gc
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from derive.cli import digits as exactly
from derive.cli import solutions
from derive.cli.digits import Number
from derive.cli.inputs import Values, check_requirements, described, read_points, usage
from derive.cli.solutions import Cell, Row, Solved
from derive.cli.status import Status, status_of, worded
from derive.cli.terminal import Progress, complain, working
from derive.core.errors import DeriveError, InputError, InternalError
from derive.core.term import as_term
from derive.loading import load_solver
from derive.paper.solver import Request, Solver
from derive.run.mistakes import Mistake, authors_code
from derive.run.pool import Outcome, Pool
from derive.run.returned import native
from derive.run.workers.parcel import Parcel
from derive.run.workers.serving import report_progress

DIGITS = 30
TABLE_DIGITS = 6  # of a sweep on the screen
LONGEST_COUNT = 10**4000  # Python's JSON takes no integer of many more digits


@dataclass(frozen=True)
class _Answer:
    """One point's results, or why it has none. To lie outside the model is an answer too."""

    results: Row = field(default_factory=dict)
    error: DeriveError | None = None
    status: Status = Status.SUCCESS


def solve(
    name: str, words: list[str], digits: int | None, timeout: float, as_json: bool, as_csv: bool
) -> Status:
    if as_json and as_csv:
        raise InputError("choose one of --json and --csv")
    gc.set_threshold(500_000, 20, 100)  # most models are then derived with no collection
    with working("Solving") as progress:
        solver = load_solver(name)
        points, swept = read_points(solver, words)
        digits = digits or (TABLE_DIGITS if swept and not (as_json or as_csv) else DIGITS)
        parcel = Parcel(solver, partial(load_solver, name))
        answers = _answers(parcel, points, digits, timeout, progress)
    for note in solver.readings:
        complain(f"note: {note}")

    failed = [place for place, answer in enumerate(answers) if answer.error is not None]
    complaint = ""
    if failed:
        worst = max(failed, key=lambda place: answers[place].status)
        where = described({name: points[worst][name] for name in swept})
        complaint = f"{where and f'at {where}: '}{answers[worst].error}"
    status = max(answer.status for answer in answers)
    if len(failed) == len(points):
        if status == Status.FAULT:
            raise InternalError(complaint)
        raise InputError(complaint + ("" if words else usage(solver)))

    if as_json or as_csv:
        inputs = [_row(point, max(digits, DIGITS)) for point in points]
    else:
        inputs = _labels(points, swept, digits)
    solved = [
        Solved(given, answer.results, "" if answer.error is None else worded(answer.error))
        for given, answer in zip(inputs, answers, strict=True)
    ]
    if as_json:
        solutions.print_json(solved, bool(swept))
    elif as_csv:
        solutions.print_csv(solved)
    elif swept:
        solutions.print_sweep(solved)
    else:
        solutions.print_one(solved[0].results)
    if failed and (as_json or as_csv or status != Status.SUCCESS):
        fault = "internal error " * (status == Status.FAULT)
        complain(f"no results at {len(failed)} of {len(points)} points; {fault}{complaint}")
    return status


def _answers(
    solver: Parcel[Solver], points: list[Values], digits: int, timeout: float, progress: Progress
) -> list[_Answer]:
    """In order, from one worker that can be killed."""

    def work(task: tuple[int, Values]) -> Iterator[_Answer]:
        place, point = task

        def advance(fraction: float) -> None:
            report_progress(place + float(fraction))

        advance(0)
        try:
            check_requirements(solver.open(), point)
            results = solver.open().run(Request(point, digits, advance))
        except Mistake:
            raise
        except InputError as refusal:
            yield _Answer(error=InputError(str(refusal)))
            return
        with authors_code(place_input_errors=False):
            row = _row(results, digits)
        yield _Answer(row)

    def moved(done: float) -> None:
        progress(done, len(points))

    with Pool(work, timeout, 1, prepare=lambda _: solver.open(), progress=moved) as pool:
        for task in enumerate(points):
            pool.submit(task)
        return [_answer(outcome, timeout) for outcome in pool.outcomes()]


def _answer(outcome: Outcome[tuple[int, Values], _Answer], timeout: float) -> _Answer:
    if outcome.reports:
        return outcome.reports[0]
    error = outcome.error or InputError(f"no answer in {timeout:g} s: allow more with --timeout")
    return _Answer(error=error, status=status_of(error))


def _labels(points: list[Values], swept: list[str], digits: int) -> list[Row]:
    """The swept values, with enough digits to tell the points apart."""
    places = [{name: point[name] for name in swept} for point in points]
    while True:
        labels = [_row(place, digits) for place in places]
        if len(set(map(solutions.place, labels))) == len({tuple(p.values()) for p in places}):
            return labels
        digits *= 2


def _row(values: Mapping[str, object], digits: int) -> Row:
    row = {}
    for name, value in values.items():
        try:
            row[str(name)] = _evaluated(value, digits)
        except InputError as error:
            raise InputError(f"cannot give {name}: {error}") from None
    return row


def _evaluated(value: object, digits: int) -> Cell:
    value = native(value)
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)  # the text alone: an author's subclass may not leave the worker
    if isinstance(value, int) and abs(value) < LONGEST_COUNT:
        return int(value)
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
