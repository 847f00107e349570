"""A paper's tables and figures, without the numbers that rest on a refuted derivation."""

from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NoReturn

from derive.core.errors import DeriveError
from derive.core.functions import And, guard
from derive.core.statement import Point
from derive.core.term import Term, number
from derive.paper.audit import Audit, Flaw, Outside, admit, confine, domain
from derive.paper.exhibits import Curve, Figure, Table
from derive.run.mistakes import authors_code, call
from derive.run.results import PaperResult

_PROBES = [Fraction(k, 7) for k in range(8)]  # shares of a figure's width


def audited_exhibits(outcome: PaperResult) -> tuple[list[Table], list[Figure]]:
    """What is left out, or is not proved, is said in the caption."""
    paper, results = outcome.paper, outcome.results
    ids = {o: ids[-1] for o, ids in paper.obligations.items()}
    audit = Audit({o: results[id].verdict for o, id in ids.items() if id in results})
    return [_table(t, audit) for t in paper.tables], [_figure(f, audit) for f in paper.figures]


def _table(table: Table, audit: Audit) -> Table:
    try:
        with audit.watching() as flaws, authors_code():
            given = call(table.rows) if callable(table.rows) else table.rows
            rows = [list(row) if _is_list(row) else row for row in given] if _is_list(given) else []
    except DeriveError as error:
        return replace(table, rows=partial(_fail, error))
    if not _is_list(given):
        return replace(table, rows=given)
    rows, outside = [] if _refuted(flaws) else rows, False
    for row in (row for row in rows if isinstance(row, list)):
        for place, cell in enumerate(row):
            if not isinstance(cell, Term):
                continue
            own = audit.flaws_in_general(cell) if cell.free else audit.flaws(cell, {})
            if not _is_inside(cell, {}):
                row[place], outside = None, True
            row[place] = None if _refuted(own) else row[place]
            flaws += own
    return replace(table, rows=rows, caption=_captioned(table.caption, flaws, outside))


def _is_list(value: object) -> bool:
    """Anything else is left as it is, to be refused when the table is typeset."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def _fail(error: DeriveError) -> NoReturn:
    raise error


def _figure(figure: Figure, audit: Audit) -> Figure:
    (low, high), x = figure.span, figure.x
    places = [low + share * (high - low) for share in _PROBES]
    flaws: list[Flaw] = []
    curves: dict[str, Curve] = {}
    outside = False
    for legend, curve in figure.curves.items():
        with audit.watching() as own:
            if isinstance(curve, Term):
                own += audit.flaws(curve, {}, (number(low) < x, x < number(high)))
                outside |= not all(_is_inside(curve, {x.value: number(at)}) for at in places)
                needed = (c.claim for c in domain(curve) if c.claim.free <= x.free)
                curve = guard(And(*needed), curve)
            else:
                for place in places:
                    with suppress(DeriveError), authors_code():
                        if isinstance(found := call(curve, place), Term) and not found.free:
                            admit(found, {})
        curves[legend] = (lambda _: None) if _refuted(own) else curve
        flaws += own
    marks: dict[str, Term] = {}
    for label, term in figure.marks.items():
        flaws += (own := audit.flaws(term, {}))
        marks |= {} if _refuted(own) else {label: term}
    caption = _captioned(figure.caption, flaws, outside)
    return replace(figure, curves=curves, marks=marks, caption=caption)


def _is_inside(term: Term, point: Point) -> bool:
    try:
        if term.free <= point.keys():
            confine(term, point)
    except Outside:
        return False
    return True


def _refuted(flaws: Iterable[Flaw]) -> bool:
    return any(flaw.refuted for flaw in flaws)


def _captioned(caption: str, flaws: list[Flaw], outside: bool) -> str:
    notes = ["Values are left out where a derived formula does not speak for the model."] * outside
    for flaw in dict.fromkeys(flaws):
        lead = "Values are left out, since" if flaw.refuted else "Note that"
        notes.append(f"{lead} {str(flaw).replace('`', '')}.")
    return " ".join([f"{caption.rstrip('. ')}." if caption else "", *notes]) if notes else caption
