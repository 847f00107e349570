"""Random expressions and formulas as tuples, with their exact values.

("num", 2)   ("sym", "mu")   ("+", a, b)   ("sum", body, "n", low, high)   ("diff", f, "mu")
("at", f, {"mu": a})   ("call", definition, by_position, by_name)
"""

import math
import operator
from fractions import Fraction
from typing import NamedTuple

SYMBOLS = ("lambda", "mu", "x", "p_star", "C_W", "n")  # `n` is an integer
NUMBERS = [Fraction(text) for text in ("0", "1", "2", "3", "1/2", "3/2", "1/10", "12")]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
FUNCTIONS = {
    **ARITHMETIC,
    **RELATIONS,
    "^": operator.pow,
    "neg": operator.neg,
    "abs": abs,
    "floor": lambda x: Fraction(math.floor(x)),
    "ceil": lambda x: Fraction(math.ceil(x)),
    "min": min,
    "max": max,
    "not": operator.not_,
    "<->": operator.eq,
}
STEP = Fraction(1, 10**150)


class Definition(NamedTuple):
    name: str
    body: tuple
    of: tuple[str, ...]
    smooth: bool


class Unclear(Exception):
    """A symbol is set to something undefined, on which the manual is silent."""


def evaluate(tree, point):
    """The exact value. Where there is none, ZeroDivisionError."""
    match tree:
        case "num", value:
            return value
        case "sym", name:
            return point[name]
        case "if", condition, then, otherwise:
            return evaluate(then if evaluate(condition, point) else otherwise, point)
        case "and", a, b:
            return evaluate(a, point) and evaluate(b, point)
        case "or", a, b:
            return evaluate(a, point) or evaluate(b, point)
        case "->", a, b:
            return not evaluate(a, point) or evaluate(b, point)
        case "sum", body, index, low, high:
            ends = [evaluate(end, point) for end in (low, high)]
            if any(end.denominator != 1 for end in ends):
                raise ZeroDivisionError
            indices = map(Fraction, range(int(ends[0]), int(ends[1]) + 1))
            return sum((evaluate(body, point | {index: k}) for k in indices), Fraction(0))
        case "diff", f, x:
            rise = evaluate(f, point | {x: point[x] + STEP}) - evaluate(f, point)
            return (rise / STEP).limit_denominator(10**50)
        case "at", f, values:
            try:
                given = {name: evaluate(value, point) for name, value in values.items()}
            except ZeroDivisionError:
                raise Unclear from None
            return evaluate(f, point | given)
        case "call", *_:
            return evaluate(written_out(tree), point)
    return FUNCTIONS[tree[0]](*(evaluate(part, point) for part in tree[1:]))


def written_out(call):
    _, definition, by_position, by_name = call
    return "at", definition.body, dict(zip(definition.of, by_position, strict=False)) | by_name


def free(tree):
    match tree:
        case "num", _:
            return set()
        case "sym", name:
            return {name}
        case "sum", body, index, low, high:
            return free(body) - {index} | free(low) | free(high)
        case "diff", f, x:
            return free(f) | {x}
        case "at", f, values:
            return (free(f) - set(values)).union(*map(free, values.values()))
        case "call", *_:
            return free(written_out(tree))
    return set().union(*map(free, tree[1:]))


def some(rng, names, least=0):
    return rng.sample(sorted(names), min(len(names), rng.randint(least, 2)))


def expression(rng, depth, definitions, smooth=False):
    """A `smooth` one is rational, so that it can be differentiated."""

    def part(smooth=smooth):
        return expression(rng, depth - 1, definitions, smooth)

    def setting(names):
        """A whole number stays whole."""
        whole = ("+", ("sym", "n"), ("num", Fraction(1)))
        return {name: whole if name == "n" else part() for name in names}

    if depth <= 0 or rng.random() < 0.1:
        return ("sym", rng.choice(SYMBOLS)) if rng.random() < 0.7 else ("num", rng.choice(NUMBERS))
    usable = [d for d in definitions if d.smooth or not smooth]
    rough = [] if smooth else ["abs", "floor", "ceil", "min", "max", "if", "sum", "diff", "diff"]
    op = rng.choice([*ARITHMETIC, *ARITHMETIC, "^", "neg", "at", "at", *rough, *["call"] * 9])
    match op:
        case "call" if usable:
            called = rng.choice(usable)
            by_position = setting(called.of if rng.random() < 0.6 else ())
            by_name = setting(some(rng, free(called.body) - set(by_position)))
            return op, called, tuple(by_position.values()), by_name
        case "at" | "call":
            f = part()
            return ("at", f, setting(some(rng, free(f), 1))) if free(f) else f
        case "^":
            return op, part(), ("num", Fraction(rng.choice([0, 2, 2, 3, -1, -2])))
        case "neg" | "abs" | "floor" | "ceil":
            return op, part()
        case "if":
            return op, (rng.choice(list(RELATIONS)), part(), part()), part(), part()
        case "sum":
            high = rng.choice([("num", Fraction(2)), ("num", Fraction(0)), ("sym", "n")])
            index = rng.choice(["x", "mu"] if high[0] == "sym" else ["x", "n"])
            return op, part(), index, ("num", Fraction(rng.randint(0, 1))), high
        case "diff":
            f = part(smooth=True)
            return (op, f, rng.choice(sorted(free(f) - {"n"}))) if free(f) - {"n"} else f
    return op, part(), part()


def definitions(rng):
    """Each may use those before it."""
    found = []
    for name in ("rho", "W", "L_q"):
        smooth = rng.random() < 0.6
        body = expression(rng, 2, found, smooth)
        found.append(Definition(name, body, tuple(some(rng, free(body))), smooth))
    return found


def comparison(rng, definitions, point):
    """Mostly of an expression with its own value at the point, which any misreading changes."""
    left = expression(rng, rng.randint(1, 3), definitions)
    try:
        right = ("num", evaluate(left, point) + rng.choice([0, 0, 0, 1]))
    except ZeroDivisionError:
        right = ("num", Fraction(0))
    if rng.random() < 0.2:
        right = expression(rng, 1, definitions)
    return rng.choice(["=", "=", "=", *RELATIONS]), *rng.sample([left, right], 2)


def formula(rng, depth, definitions, point):
    if depth == 0:
        return comparison(rng, definitions, point)
    op = rng.choice(["and", "or", "->", "<->", "not"])
    depths = [depth - 1] if op == "not" else rng.sample([depth - 1, 0], 2)
    return op, *(formula(rng, d, definitions, point) for d in depths)
