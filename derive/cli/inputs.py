"""Reading the `name=value` words of `derive solve` into exact points."""

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product

from derive.check.meaning.evaluate import meets
from derive.cli.digits import of_fraction
from derive.cli.terminal import listed
from derive.core import limits
from derive.core.errors import InputError
from derive.core.functions import conjuncts
from derive.core.term import number
from derive.paper.solver import Input, Solver
from derive.syntax import parse_number, symbol_name
from derive.syntax.source import quoted

Values = dict[str, object]


def read_points(solver: Solver, words: Sequence[str]) -> tuple[list[Values], list[str]]:
    """Every point asked for, and the names that are swept. Several sweeps make a grid."""
    texts = _by_name(solver, words)
    choices: dict[str, Sequence[object]] = {}
    for wanted in solver.inputs:
        if wanted.name in texts:
            try:
                choices[wanted.name] = _read(wanted, texts[wanted.name])
            except InputError as error:
                raise InputError(f"{wanted.name}: {error}") from None
        elif wanted.default is not None:
            choices[wanted.name] = [wanted.default]
    swept = [i.name for i in solver.inputs if i.kind != "text" and ".." in texts.get(i.name, "")]
    rows = _grid(list(choices.values()))
    return [dict(zip(choices, row, strict=True)) for row in rows], swept


def check_requirements(solver: Solver, values: Values) -> None:
    point = {k: number(v) for k, v in values.items() if isinstance(v, Fraction | int)}
    for formula in solver.requires:
        for part in conjuncts(formula) if formula.free <= point.keys() else ():
            if not meets(part, {name: point[name] for name in part.free}):
                given = {name: value for name, value in values.items() if name in part.free}
                raise InputError(f"the model needs {part}, but {described(given)}")


def described(values: Mapping[str, object]) -> str:
    return listed([f"{name} = {_shown(value)}" for name, value in values.items()])


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_shown, value))
    if not isinstance(value, Fraction):
        return str(value)
    written = of_fraction(value, 30)
    return written.decimal if len(written.decimal) < 30 else str(written)


def _by_name(solver: Solver, words: Sequence[str]) -> dict[str, str]:
    names = [wanted.name for wanted in solver.inputs]
    texts: dict[str, str] = {}
    for word in words:
        typed, equals, text = word.partition("=")
        if not (equals and typed.strip() and text.strip()):
            raise InputError(f"expected name=value, with no spaces, found {quoted(word)}")
        name = typed if typed in names else _canonical(typed)
        if name not in names:
            raise InputError(f"{quoted(typed)} is not an input of this model{usage(solver)}")
        if name in texts:
            raise InputError(f"{name} is given twice")
        texts[name] = text.strip()
    if missing := [i.name for i in solver.inputs if not i.optional and i.name not in texts]:
        raise InputError(f"missing a value for {listed(missing)}{usage(solver)}")
    return texts


def _canonical(typed: str) -> str:
    try:
        return symbol_name(typed)
    except InputError:
        return typed


def usage(solver: Solver) -> str:
    margin = max((len(wanted.name) for wanted in solver.inputs), default=0)
    lines = [". The inputs are:"]
    for wanted in solver.inputs:
        notes = [
            listed(wanted.choices, "or"),
            "a list such as 8,6,5" if wanted.kind == "numbers" else "",
            "optional" if wanted.optional and not all(i.optional for i in solver.inputs) else "",
        ]
        note = f"({'; '.join(filter(None, notes))})" if any(notes) else ""
        text = " ".join(filter(None, (wanted.text.replace("$", ""), note)))
        lines.append(f"  {wanted.name:{margin}}  {text}".rstrip())
    return "\n".join(lines)


def _read(wanted: Input, text: str) -> Sequence[object]:
    if wanted.kind == "text":
        if wanted.choices and text not in wanted.choices:
            raise InputError(f"{quoted(text)} is not {listed(wanted.choices, 'or')}")
        return [text]
    if wanted.kind == "numbers":
        return _grid([_span(part) for part in text.strip("[]()").split(",")])
    values = _span(text, whole=wanted.kind == "integer")
    if wanted.kind == "number":
        return values
    for value in values:
        if value.denominator != 1:
            raise InputError(f"{_shown(value)} is not a whole number")
    return [int(value) for value in values]


def _span(text: str, whole: bool = False) -> list[Fraction]:
    """One number, or `low..high:count` evenly spaced ones. Whole numbers need no count."""
    if ".." not in text:
        return [parse_number(text)]
    match = re.fullmatch(r"(.*?[^.])\.\.([^.:][^:]*)(?::(.+))?", text)
    if match is None or not (match[3] or whole):
        raise InputError(f"{quoted(text)} is not a sweep such as 1..28:55, which has 55 points")
    low, high = parse_number(match[1]), parse_number(match[2])
    count = parse_number(match[3]) if match[3] else Fraction(math.ceil(abs(high - low)) + 1)
    if count.denominator != 1 or not (2 if low != high else 1) <= count <= limits.SWEEP_POINTS:
        raise InputError(f"a sweep has 2 to {limits.SWEEP_POINTS} points, unlike {quoted(text)}")
    step = (high - low) / max(int(count) - 1, 1)
    return [low + k * step for k in range(int(count))]


def _grid(axes: Sequence[Sequence[object]]) -> list[tuple[object, ...]]:
    if (size := math.prod(map(len, axes))) > limits.SWEEP_POINTS:
        raise InputError(f"the sweeps make {size} points; the limit is {limits.SWEEP_POINTS}")
    return list(product(*axes))
