"""Numbers as a paper prints them, against the terms that should give them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from fractions import Fraction

from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq
from derive.core.settings import suggestion
from derive.core.term import FALSE, INFINITY, Term, number, substitute
from derive.model.base.symbolic import opened
from derive.paper.arguments import reading
from derive.paper.arguments.reading import Several, Values, Written
from derive.paper.values import holds, value

LOST, ENDLESS, EXACT = "?", "inf", "="
Key = tuple[str, ...]  # the numbers that begin a row
_DECIMAL = re.compile(r"[-+]?[0-9]{1,100}(\.[0-9]{1,100})?")


def rounds_to(term: Written, digits: str, *, cut: bool = False) -> Term:
    """The formula that a term rounds to these digits, or with `cut` is cut off to them.

    >>> print(rounds_to("x", "0.333"))
    0.3325 <= x <= 0.3335
    """
    found, middle = reading.expression(term, {}), _decimal(digits)
    unit = Fraction(1, 10 ** _places(digits))
    low, high = number(middle - unit / 2) <= found, found <= number(middle + unit / 2)
    if cut and digits.startswith("-"):
        low = number(middle - unit) < found
    elif cut:
        high = found < number(middle + unit)
    return low & high


class PrintedTable:
    """A line of `text` is a row: a value for each symbol in `over`, then a cell for each column.

    A cell is a decimal, `=` and an exact one, `inf`, or `?` if it cannot be read. A column with
    `inf` is `Piecewise((oo, condition), (term, True))`. `at` sets the other symbols. A cell has
    at least `places` decimal places, for a table that drops its last zeros.
    """

    def __init__(
        self,
        over: Several,
        columns: Mapping[str, Written],
        text: str,
        at: Values | None = None,
        *,
        places: int = 0,
        cut: bool = False,
    ) -> None:
        if not isinstance(columns, Mapping) or not columns:
            raise InputError(f"the columns are a dict from heading to term, not {brief(columns)}")
        self._over, self._at = reading.names(over), reading.point(at, {})
        self._columns = {name: reading.expression(term, {}) for name, term in columns.items()}
        self._places, self._cut = places, cut
        self._match_symbols()
        if not isinstance(text, str):
            raise InputError(f"the rows are one text, with a line for each, not {brief(text)}")
        self._cells: dict[Key, dict[str, str]] = {}
        size = len(self._over)
        for row in filter(None, map(str.split, text.splitlines())):
            if len(row) != size + len(columns):
                raise InputError(
                    f"the row {brief(' '.join(row))} needs {size + len(columns)} cells"
                )
            if (key := tuple(row[:size])) in self._cells:
                raise InputError(f"the row at {' '.join(key)} is given twice")
            self._point(key)
            self._cells[key] = dict(zip(columns, map(_cell, row[size:]), strict=True))
        if not self._cells:
            raise InputError("a printed table needs a row")

    @property
    def rows(self) -> list[list[str]]:
        """The text of each row, cell by cell."""
        return [[*key, *cells.values()] for key, cells in self._cells.items()]

    def agrees(self, *columns: str) -> Term:
        """The formula that every legible cell of these columns, or of all, is right."""
        cells = [(key, name) for name in self._chosen(columns) for key in self._cells]
        legible = [self._test(key, name) for key, name in cells if self._cells[key][name] != LOST]
        if not legible:
            raise InputError("no cell of these columns is legible, so there is nothing to claim")
        return And(*legible)

    def replaced(self, column: str, cells: Mapping[str, str]) -> PrintedTable:
        """The table with other cells in one column, each by the numbers that begin its row."""
        self._chosen([column])
        twin = copy(self)
        twin._cells = dict(self._cells)
        for row, cell in cells.items():
            if (key := tuple(str(row).split())) not in self._cells:
                raise InputError(f"no row of the table begins with {brief(row)}")
            twin._cells[key] = self._cells[key] | {column: _cell(cell)}
        return twin

    def compared(
        self, *columns: str, **more: Callable[..., object]
    ) -> tuple[list[str], Callable[[], list[list[object]]]]:
        """Headings and rows for `Paper.table`: each computed value, and then the printed one.

        `more` are further columns, each a function of the numbers that begin a row.
        """
        names = self._chosen(columns)

        def row(key: Key) -> list[object]:
            others = (column(*map(Fraction, key)) for column in more.values())
            return [*key, *(self._shown(key, name) for name in names), *others]

        headings = [*(f"${name}$" for name in self._over), *names, *more]
        return headings, lambda: list(map(row, self._cells))

    def _match_symbols(self) -> None:
        given = [*self._over, *self._at]
        used = frozenset().union(*(term.free for term in self._columns.values()))
        for name in sorted(used.difference(given)):
            raise InputError(f"the table needs a value for `{name}`, in `at`")
        for name in given:
            if given.count(name) > 1:
                raise InputError(f"`{name}` is set twice in the table")
            if name not in used:
                raise InputError(f"no column has `{name}`{suggestion(name, used)}")

    def _chosen(self, columns: Sequence[str]) -> Sequence[str]:
        for name in (name for name in columns if name not in self._columns):
            advice = suggestion(str(name), self._columns)
            raise InputError(f"the table has no column {brief(name)}{advice}")
        return columns or list(self._columns)

    def _point(self, key: Key) -> dict[str, Term]:
        return self._at | {x: number(_decimal(s)) for x, s in zip(self._over, key, strict=True)}

    def _terms(self, key: Key, name: str) -> tuple[Term, Term]:
        """Whether the quantity is infinite in a row, and its value if it is not."""
        term, point = self._columns[name], self._point(key)
        inner = term
        while inner.op == "name" and inner.value.source is None:
            inner = opened(inner)
        term = inner if (endless := inner.op == "if" and inner.args[1] is INFINITY) else term
        condition, finite = (term.args[0], term.args[2]) if endless else (FALSE, term)
        return substitute(condition, point), substitute(finite, point)

    def _digits(self, cell: str) -> str:
        whole, _, part = cell.partition(".")
        return f"{whole}.{part.ljust(self._places, '0')}".removesuffix(".")

    def _test(self, key: Key, name: str) -> Term:
        (endless, term), cell = self._terms(key, name), self._cells[key][name]
        if cell == ENDLESS and endless is FALSE:
            raise InputError(
                f"the column {brief(name)} has `inf`: say where it is infinite, with "
                "Piecewise((oo, condition), (term, True))"
            )
        if cell == ENDLESS:
            return endless
        if cell.startswith(EXACT):
            right = Eq(term, number(_decimal(cell[1:])))
        else:
            right = rounds_to(term, self._digits(cell), cut=self._cut)
        return right if endless is FALSE else ~endless & right

    def _shown(self, key: Key, name: str) -> str:
        (endless, term), cell = self._terms(key, name), self._cells[key][name]
        printed = r"$\infty$" if cell == ENDLESS else cell.removeprefix(EXACT)
        if holds(endless):
            shown, verdict = r"$\infty$", "" if cell == ENDLESS else "not "
        else:
            places = max(self._places, *(_places(row[name]) for row in self._cells.values())) + 1
            found = Fraction(str(value(term, digits=places + 30)))
            shown, verdict = _written(found, places), self._verdict(found, cell)
        return f"{shown} ({'lost' if cell == LOST else verdict + printed})"

    def _verdict(self, found: Fraction, cell: str) -> str:
        if cell in (LOST, ENDLESS) or cell.startswith(EXACT):
            return "" if cell.startswith(EXACT) and found == _decimal(cell[1:]) else "not "
        if holds(rounds_to(found, digits := self._digits(cell))):
            return ""
        return "cut to " if holds(rounds_to(found, digits, cut=self._cut)) else "not "


def _cell(text: str) -> str:
    if text not in (LOST, ENDLESS):
        _decimal(text.removeprefix(EXACT) if isinstance(text, str) else text)
    return text


def _decimal(digits: object) -> Fraction:
    """Text, since a float has lost its last zeros."""
    if not isinstance(digits, str) or not _DECIMAL.fullmatch(digits):
        raise InputError(f'expected printed digits, as text such as "4.60", not {brief(digits)}')
    return Fraction(digits)


def _places(digits: str) -> int:
    return len(digits.partition(".")[2])


def _written(found: Fraction, places: int) -> str:
    whole, part = divmod(round(abs(found) * 10**places), 10**places)
    return f"{'-' * (found < 0)}{whole}.{part:0{places}}"
