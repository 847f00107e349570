"""Random expressions as text, each with a function that gives its value without the engine."""

import math
import operator
from fractions import Fraction
from functools import reduce

import mpmath

NUMBERS = [Fraction(text) for text in ("0", "1", "-1", "2", "1/2", "-1/2", "3", "4", "-2", "3/2")]
DIGITS = 500
STEPS = [Fraction(7, 13 * 10**40), Fraction(3, 11 * 10**50), Fraction(5, 17 * 10**60)]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Undefined(Exception):
    pass


class TooClose(Exception):
    """An inexact value is too near a point where the answer changes, or is too large."""


def real(value):
    return mpmath.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def both(operation, a, b):
    exact = isinstance(a, Fraction) and isinstance(b, Fraction)
    return operation(a, b) if exact else operation(real(a), real(b))


def sign(value):
    if not isinstance(value, Fraction) and abs(value) < 1e-25:
        raise TooClose
    return (value > 0) - (value < 0)


def floor(value):
    if isinstance(value, Fraction):
        return Fraction(math.floor(value))
    sign(value - mpmath.nint(value))
    return Fraction(int(mpmath.floor(value)))


def divide(a, b):
    if sign(b) == 0:
        raise Undefined
    return both(operator.truediv, a, b)


def power(a, b):
    if abs(b) > 40:
        if sign(a) > 0 and real(b) * mpmath.log(real(a)) < 40 and abs(b) < 1e200:
            return real(a) ** real(b)
        raise TooClose
    if isinstance(b, Fraction) and b.denominator == 1:
        return a ** int(b) if b >= 0 else divide(Fraction(1), a ** -int(b))
    if sign(a) == 0 and sign(b) > 0:
        return Fraction(0)
    if sign(a) <= 0:
        floor(b)
        raise Undefined
    return real(a) ** real(b)


def log(a):
    if sign(a) <= 0:
        raise Undefined
    return Fraction(0) if isinstance(a, Fraction) and a == 1 else mpmath.log(real(a))


def exp(a):
    return Fraction(1) if isinstance(a, Fraction) and a == 0 else power(+mpmath.e, a)


def angle(a):
    if abs(a) > 1e200:
        raise TooClose
    return real(a)


def acos(a):
    if sign(abs(a) - 1) > 0:
        raise Undefined
    return mpmath.acos(real(a))


def whole(a):
    if sign(plus(a, -floor(a))):
        raise Undefined
    if abs(a) > 40:
        raise TooClose
    return int(a)


def factorial(a):
    if whole(a) < 0:
        raise Undefined
    return Fraction(math.factorial(int(a)))


def binomial(a, b):
    n, k = whole(a), whole(b)
    if n < 0:
        raise Undefined
    return Fraction(math.comb(n, k) if k >= 0 else 0)


def first(a, b):
    if sign(b) >= 0 and sign(a) <= 0:
        raise Undefined
    return Fraction(0) if b < 0 else floor(divide(b, a)) + 1


UNARY = {
    "sqrt({})": lambda a: power(a, Fraction(1, 2)),
    "({})^2": lambda a: a * a,
    "({})^3": lambda a: a * a * a,
    "({})^(1/3)": lambda a: power(a, Fraction(1, 3)),
    "({})^(-1)": lambda a: divide(Fraction(1), a),
    "abs({})": abs,
    "floor({})": floor,
    "ceil({})": lambda a: -floor(-a),
    "exp({})": exp,
    "log({})": log,
    "sin({})": lambda a: mpmath.sin(angle(a)),
    "cos({} + pi()/3)": lambda a: mpmath.cos(angle(a) + mpmath.pi / 3),
    "atan({})": lambda a: mpmath.atan(real(a)),
    "acos({})": acos,
    "factorial({})": factorial,
    "factorial(floor({}) + 2)": lambda a: factorial(floor(a) + 2),
}
BINARY = {
    "({} + {})": lambda a, b: both(operator.add, a, b),
    "({} - {})": lambda a, b: both(operator.sub, a, b),
    "({})*({})": lambda a, b: both(operator.mul, a, b),
    "({})/({})": divide,
    "({})^({})": power,
    "binomial({}, {})": binomial,
    "first(m*({}) > {}, m, 0)": first,
    "min({}, {})": lambda a, b: a if both(operator.lt, a, b) else b,
    "max({}, {})": lambda a, b: b if both(operator.lt, a, b) else a,
}


def plus(*values):
    return reduce(BINARY["({} + {})"], values, Fraction(0))


def settled(values):
    """The number that some values, taken ever nearer to a point, agree on."""
    if any(abs(real(value) - real(values[-1])) > 1e-32 for value in values):
        raise TooClose
    return real(values[-1])


def from_both_sides(near, sides):
    """The limit of `near(h)`. Nothing is said if a side has no values or does not settle."""
    try:
        found = [settled([near(side * h) for h in STEPS]) for side in sides]
    except Undefined:
        raise TooClose from None
    if abs(found[0] - found[-1]) > 1e-3:
        raise Undefined
    return settled(found)


def finite_sum(random, depth, names):
    text, f = expression(random, depth - 1, "xini")
    low = random.choice((0, 1))
    op = random.choice(("sum", "product"))

    def value(point):
        terms = [f(point | {"i": Fraction(i)}) for i in range(low, int(point["n"]) + 1)]
        return plus(*terms) if op == "sum" else reduce(BINARY["({})*({})"], terms, Fraction(1))

    return f"{op}({text}, (i, {low}, n))", value


def off_poles(a):
    """Of 1/(j + a), for j = 0, 1, 2, ..."""
    if abs(a) > 40:
        raise TooClose
    if not sign(plus(a, -floor(a))) and a <= 0:
        raise Undefined
    return real(a)


def logarithmic(a):
    if sign(a + 2) < 0:
        raise Undefined
    return -log(1 - a / 2)


def negative_binomial(a):
    if sign(abs(a) - 2) >= 0:
        raise Undefined
    return (1 - a / 2) ** -3


def harmonic(a):
    raise Undefined


SERIES = {
    "({0})^j/j!": exp,
    "(({0})/2)^(j + 1)/(j + 1)": logarithmic,
    "binomial(j + 2, j)*(({0})/2)^j": negative_binomial,
    "1/(j + {0})": harmonic,
    "1/(j + {0})^2": lambda a: mpmath.psi(1, off_poles(a)),
    "1/((j + {0})*(j + {0} + 1))": lambda a: 1 / off_poles(a),
    "(-1)^j/(j + {0})": lambda a: (
        (mpmath.psi(0, (off_poles(a) + 1) / 2) - mpmath.psi(0, real(a) / 2)) / 2
    ),
}


def other_series(random, depth, names):
    (text, f), form = expression(random, depth - 1, names), random.choice(list(SERIES))
    return f"sum({form.format(text)}, (j, 0, oo))", lambda point: SERIES[form](f(point))


def series(random, depth, names):
    (scale, f), (ratio, g) = (expression(random, depth - 1, names) for _ in range(2))
    k, low = random.randint(0, 2), random.randint(0, 1)

    def value(point):
        c, r = f(point), both(operator.truediv, g(point), Fraction(2))
        if sign(abs(r) - 1) >= 0:
            if sign(c):
                raise Undefined
            return c
        whole = (1 / (1 - r) - low, r / (1 - r) ** 2, r * (1 + r) / (1 - r) ** 3)[k]
        return both(operator.mul, c, whole)

    return f"sum(({scale})*{'j*' * k}(({ratio})/2)^j, (j, {low}, oo))", value


def root(random, depth, names):
    texts, functions = zip(*(expression(random, d, names) for d in (depth - 1, 0, 0)), strict=True)

    def value(point):
        a, b, low = (f(point) for f in functions)
        roots = [a, *(s * power(b, Fraction(1, 2)) for s in (1, -1) if b >= 0)]
        inside = [r for r in roots if sign(plus(r, -low)) > 0 > sign(plus(r, -low - 3))]
        if not inside:
            raise Undefined
        return min(inside, key=real)

    weight = random.choice(("", "*exp(z)", "/(2 + sin(z))"))  # with one, it is no polynomial
    return "root((z - ({1}))*(z^2 - {2}){0}, z, {3}, {3} + 3)".format(weight, *texts), value


def piecewise(random, depth, names):
    parts = [expression(random, d, names) for d in (depth - 1, 0, depth - 1, depth - 1)]
    (texts, (f, g, yes, no)), name = zip(*parts, strict=True), random.choice(list(RELATIONS))

    def value(point):
        return (yes if RELATIONS[name](sign(plus(f(point), -g(point))), 0) else no)(point)

    return "if({1} {0} {2}, {3}, {4})".format(name, *texts), value


def derivative(random, depth, names):
    text, f = (integral if random.random() < 0.15 else expression)(random, depth, "xxyn")

    def value(point):
        here = f(point)
        return from_both_sides(
            lambda h: real(plus(f(point | {"x": point["x"] + h}), -here)) / real(h), (1, -1)
        )

    return f"diff({text}, x)", value


def limit(random, depth, names):
    text, f = (integral if random.random() < 0.15 else expression)(random, depth, "ttxn")
    if random.random() < 0.4:
        side = random.choice((1, -1))
        return f"limit({text}, t, {'-' * (side < 0)}oo)", lambda point: from_both_sides(
            lambda h: f(point | {"t": 1 / h}), (side,)
        )
    end, g = random.choice((("0", lambda point: 0), ("x", operator.itemgetter("x"))))
    mark, sides = random.choice((("", (1, -1)), ("+", (1,)), ("-", (-1,))))
    return f"limit({text}, t, {end}{mark})", lambda point: from_both_sides(
        lambda h: f(point | {"t": g(point) + h}), sides
    )


def integral(random, depth, names):
    """Of a function with a pole, a jump or a tail at a place that the point decides."""
    (place, f), *ends = (expression(random, 0, names) for _ in range(3))
    far = [("oo", lambda point: mpmath.inf), ("-oo", lambda point: -mpmath.inf)]
    (low, g), (high, h) = random.sample(ends + far[: random.choice((0, 0, 1, 2))], 2)
    p, kind = random.choice((-2, -1, -0.5, 1)), random.randrange(5)
    text = (
        f"abs(s - {place})^({Fraction(p)})",
        f"s*exp({place}*s)",
        f"exp(-(s - {place})^2)",
        f"if(s < {place}, 0, 1/(1 + s^2))",
        f"cos(s) + sqrt(s - {place})",
    )[kind]

    def primitive(s, k):
        if kind == 0:
            size = abs(s - k)
            return mpmath.sign(s - k) * (mpmath.log(size) if p == -1 else size ** (p + 1) / (p + 1))
        if kind == 1:
            decays = mpmath.isinf(s) and k * s < 0
            return 0 if decays else (s - 1 / k) / k * mpmath.exp(k * s) if k else s * s / 2
        if kind == 4:
            return s if mpmath.isinf(s) else mpmath.sin(s) + (s - k) ** 1.5 * 2 / 3
        return (
            mpmath.erf(s - k) * mpmath.sqrt(mpmath.pi) / 2 if kind == 2 else mpmath.atan(max(s, k))
        )

    def value(point):
        k, a, b = (real(u(point)) for u in (f, g, h))
        if a == b:
            return Fraction(0)
        pole = kind == 0 and p <= -1 and min(a, b) <= k <= max(a, b)
        if pole or (kind == 4 and min(a, b) < k):
            raise Undefined
        if not mpmath.isfinite(found := primitive(b, k) - primitive(a, k)):
            raise Undefined
        return found

    return f"integral({text}, (s, {low}, {high}))", value


def expression(random, depth, names="xyn"):
    """Text, and a function from a point to its value."""
    roll = random.random()
    if depth == 0 or roll < 0.1:
        if random.random() < 0.75:
            name = random.choice(names)
            return name, lambda point: point[name]
        value = random.choice(NUMBERS)
        return f"({value})", lambda point: value
    if roll < 0.25 and "i" not in names:
        return random.choice((finite_sum, series, other_series, root, piecewise))(
            random, depth, names
        )
    if roll < 0.45 and names == "xyn":  # these are only estimated, so they are not nested
        return random.choice((derivative, limit, integral))(random, min(depth + 1, 3), names)
    rules = UNARY if random.random() < 0.4 else BINARY
    form = random.choice(list(rules))
    parts = [expression(random, depth - 1, names) for _ in range(form.count("{}"))]
    texts, functions = zip(*parts, strict=True)
    return form.format(*texts), lambda point: rules[form](*(f(point) for f in functions))
