"""The results of `derive solve` as JSON, as CSV and on the screen."""

import csv
import json
import sys
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

from derive.cli.digits import Number
from derive.cli.terminal import heading, listed, paragraph, plain, say, say_json, width

Cell: TypeAlias = "Number | bool | int | str | list[Cell] | Row | None"
Row: TypeAlias = dict[str, Cell]
LONGEST_LIST = 24  # on the screen, of a list of lists such as positions
WIDEST_CELL = 24  # longer text is a note under a table


@dataclass(frozen=True)
class Solved:
    """A point with its results, or with the `error` that left it without any."""

    inputs: Row
    results: Row
    error: str = ""


def print_json(points: list[Solved], swept: bool) -> None:
    blank: Row = dict.fromkeys(_columns([point.results for point in points]))

    def record(point: Solved) -> Row:
        if point.error:
            return {"inputs": point.inputs, "results": blank, "error": point.error}
        return {"inputs": point.inputs, "results": point.results}

    records = [_jsonable(record(point)) for point in points]
    say_json(records if swept else records[0])


def print_csv(points: list[Solved]) -> None:
    def inert(value: Cell) -> str:
        text = "" if value is None else _cell(value)
        formula = isinstance(value, str | list) and text.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{text}" if formula else text

    parts = [(_joined(p.inputs, part), p.error) for p in points for part in _spread(p.results)]
    rows = [row for row, _ in parts]
    names = _columns(rows)
    if any(point.error for point in points):
        column = "error"
        while column in names:  # a result may have the name
            column = f"point_{column}"
        names.append(column)
        rows = [row | {column: error} for row, error in parts]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(inert, names))
    writer.writerows([inert(row.get(name)) for name in names] for row in rows)


def print_sweep(points: list[Solved]) -> None:
    """A table, in as many blocks of columns as the terminal needs. Each repeats the inputs."""
    if any(_rows(value) for point in points for value in point.results.values()):
        for point in points:
            heading(place(point.inputs))
            print_one({"no results": point.error} if point.error else point.results, "  ")
        return
    inputs = [point.inputs for point in points]
    rows, keys = [_joined(p.inputs, p.results) for p in points], list(_flat(inputs[0]))
    notes = [name for name in _columns(rows) if any(_is_prose(row.get(name)) for row in rows)]
    cells = {
        name: [name, *("-" if row.get(name) is None else _cell(row[name]) for row in rows)]
        for name in _columns(rows)
        if name not in notes
    }
    sizes = {name: max(map(len, column)) for name, column in cells.items()}
    blocks = [list(keys)]
    for name in list(cells)[len(keys) :]:
        if blocks[-1] != keys and sum(sizes[n] + 2 for n in blocks[-1]) + sizes[name] > width():
            blocks.append(list(keys))
        blocks[-1].append(name)
    for block in blocks:
        if block is not blocks[0]:
            say()
        for line in range(len(rows) + 1):
            say("  ".join(cells[name][line].ljust(sizes[name]) for name in block).rstrip())
    for name in notes:
        _print_note(name, inputs, [row.get(name) for row in rows])
    if any(point.error for point in points):
        _print_note("no results", inputs, [point.error or None for point in points])


def print_one(row: Row, indent: str = "") -> None:
    margin = max((len(name) for name, value in row.items() if not _rows(value)), default=0)
    for name, value in row.items():
        lead = f"{indent}{name:{margin}}  "
        if isinstance(value, dict):
            say(lead.rstrip())
            print_one(value, indent + "  ")
        elif rows := _rows(value):
            print_one({f"{name}, {n} of {len(rows)}": v for n, v in enumerate(rows, 1)}, indent)
        elif not isinstance(value, list):
            paragraph(_readable(value), lead)
        elif len(value) > LONGEST_LIST and isinstance(value[0], list):
            paragraph(f"{len(value)} items, which --json lists", lead)
        else:
            _print_list([_readable(item) for item in value] or ["none"], lead)


def _print_list(items: list[str], lead: str) -> None:
    lines = [items[0]]
    for item in items[1:]:
        lines[-1] += ","
        if len(lead + lines[-1] + item) + 2 > width():
            lines.append(item)
        else:
            lines[-1] += f" {item}"
    for number, line in enumerate(lines):
        paragraph(line, " " * len(lead) if number else lead, len(lead) + 2)


def _print_note(name: str, inputs: list[Row], texts: list[Cell]) -> None:
    """Each text once, with the runs of points at which it applies."""
    say()
    for text, run in groupby(zip(texts, inputs, strict=True), lambda pair: pair[0]):
        first, *rest = (given for _, given in run)
        where = f"from {place(first)} to {place(rest[-1])}" if rest else f"at {place(first)}"
        if text is not None:
            paragraph(f"{name} {where}: {_cell(text)}", indent=2)


def place(given: Row) -> str:
    return listed([f"{name} = {_cell(value)}" for name, value in _flat(given).items()])


def _is_prose(value: Cell) -> bool:
    return not isinstance(value, Number | int | None) and len(_cell(value)) > WIDEST_CELL


def _rows(value: Cell) -> list[Row]:
    """The items of a list of records, and none for any other value."""
    items = value if isinstance(value, list) else []
    rows = [item for item in items if isinstance(item, dict)]
    return rows if len(rows) == len(items) else []


def _spread(found: Row) -> list[Row]:
    """A row for each item of a result that is a list of records, such as equilibria."""
    for name, value in found.items():
        if rows := _rows(value):
            rest = {key: other for key, other in found.items() if key != name}
            return [
                rest | {f"{name}_{k}" if k in rest else k: v for k, v in item.items()}
                for item in rows
            ]
    return [found]


def _joined(given: Row, found: Row) -> Row:
    return _flat(given | {f"{k}_result" if k in given else k: v for k, v in found.items()})


def _flat(row: Row) -> Row:
    """A column for each number of a list, as `prices_1`, and for each entry of a dict."""
    flat: Row = {}
    for name, value in row.items():
        if isinstance(value, list) and all(isinstance(item, Number) for item in value):
            value = {str(n): item for n, item in enumerate(value, 1)}
        if isinstance(value, dict):
            flat |= _flat({f"{name}_{key}": item for key, item in value.items()})
        else:
            flat[name] = value
    return flat


def _columns(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _jsonable(value: Cell, decimal: bool = False) -> Cell:
    if isinstance(value, dict):
        return {key: _jsonable(item, decimal) for key, item in value.items()}
    if isinstance(value, list):
        return [_jsonable(item, decimal) for item in value]
    if isinstance(value, Number):
        return value.decimal if decimal else str(value)
    return value


def _cell(value: Cell) -> str:
    """Always a decimal, since a spreadsheet takes 3/2 for a date."""
    value = _jsonable(value, decimal=True)
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        value = "; ".join(map(str, value))
    return plain(value if isinstance(value, str) else json.dumps(value))


def _readable(value: Cell) -> str:
    if isinstance(value, Number) and "/" in value.exact and len(value.decimal) > 12:
        return f"{value.decimal} ({value.exact})"
    if isinstance(value, list):
        return f"({', '.join(map(_readable, value))})"
    return "-" if value is None else _cell(value)
