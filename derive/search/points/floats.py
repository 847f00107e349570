"""Terms at many points at once, in floating point. It only suggests: nothing here is evidence."""

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from derive.check.meaning.series import closed_form, polynomial
from derive.core.operators import COMPARISONS
from derive.core.term import INFINITY, Term

Array = NDArray[np.float64]
TIE = 1e-200  # the margin of a comparison whose sides agree to rounding
MAX_TERMS = 120
_UNARY = {"neg": np.negative, "sqrt": np.sqrt, "exp": np.exp, "abs": np.abs}
_UNARY |= {"sin": np.sin, "cos": np.cos, "atan": np.arctan, "acos": np.arccos}
NODES = 32  # of the rule for an integral
_CUTS = np.array([1e-12, *(np.arange(1, 17) / 16.000001) ** 2, 1])  # to bracket the least root
_FACTORIALS = np.append(np.cumprod([1.0, *range(1, 171)]), np.inf)
_FOLDS = {"+": np.add, "*": np.multiply, "min": np.minimum, "max": np.maximum}


class Floats:
    """A value is NaN where it is undefined or unknown. A formula's value is a margin between
    -1 and 1, which is positive where it holds.
    """

    def __init__(self, points: Mapping[str, Array], count: int) -> None:
        self.points, self.count = points, count
        self._values: dict[Term, Array] = {}

    def __call__(self, term: Term) -> Array:
        with np.errstate(all="ignore"):
            return self._of(term)

    @property
    def size(self) -> int:
        """The number of terms whose values are kept."""
        return len(self._values)

    def _of(self, term: Term) -> Array:
        if (found := self._values.get(term)) is None:
            found = self._formula(term) if term.is_formula else self._value(term)
            self._values[term] = found
        return found

    def _full(self, value: float) -> Array:
        return np.full(self.count, value)

    def _formula(self, term: Term) -> Array:
        op, args = term.op, term.args
        if op in COMPARISONS:
            left, right = map(self._of, args)
            gap = (left - right) / (np.abs(left) + np.abs(right) + 1e-300)
            margin = {"=": -np.abs(gap), "!=": np.abs(gap), "<": -gap, "<=": -gap}.get(op, gap)
            return np.where(np.abs(gap) < 1e-13, TIE if op in ("=", "<=", ">=") else -TIE, margin)
        if op == "defined":
            return np.where(np.isnan(self._of(args[0])), -1.0, 1.0)
        if op in ("true", "false"):
            return self._full(1 if op == "true" else -1)
        if op == "near":
            return self._full(1)
        if op not in ("not", "<->", "entails", "->", "and", "or"):
            return self._unknown(term)
        parts = [self._of(arg) for arg in args]
        if op == "not":
            return -parts[0]
        if op == "<->":
            return np.sign(parts[0]) * np.sign(parts[1]) * np.minimum(*map(np.abs, parts))
        if op == "entails":
            parts = [np.fmax(part, -1) for part in parts]
        if op != "or":
            parts = [-part for part in parts[:-1]] + [parts[-1] * (-1 if op == "and" else 1)]
        either = reduce(lambda a, b: np.where(a > 0, np.fmax(a, b), np.maximum(a, b)), parts)
        return -either if op == "and" else either

    def _value(self, term: Term) -> Array:
        op, args = term.op, term.args
        if op == "num":
            big = abs(term.value) > 10**300
            return self._full(np.inf * (1 if term.value > 0 else -1) if big else float(term.value))
        if op == "sym":
            return self.points[term.value]
        if op in ("oo", "pi"):
            return self._full(np.inf if op == "oo" else np.pi)
        if op == "integral":
            return self._integral(term)
        if op == "first":
            return self._first(term)
        if op in ("sum", "product", "root"):
            return self._root(term) if op == "root" else self._sum(term)
        if term.operator.binds or not args:
            return self._unknown(term)
        u, *others = map(self._of, args)
        if op in _FOLDS:
            result = reduce(_FOLDS[op], others, u)
            if op == "+":  # what is left of a cancellation is rounding
                result = np.where(np.abs(result) < 4e-16 * np.abs(u), 0, result)
            return result
        if op in _UNARY:
            return _UNARY[op](u)
        if op == "/":
            return np.where(others[0] == 0, np.nan, u / others[0])
        if op == "^":
            return np.where((u == 0) & (others[0] < 0) | np.isnan(u), np.nan, u ** others[0])
        if op == "factorial":
            natural = (u >= 0) & (u == np.round(u))
            places = np.where(natural, np.minimum(u, len(_FACTORIALS) - 1), 0).astype(int)
            return np.where(natural, _FACTORIALS[places], np.nan)
        if op == "log":
            return np.where(u > 0, np.log(u), np.nan)
        if term.operator.rounds:
            near = np.abs(u - np.round(u)) < 1e-13 * np.abs(u)
            return np.where(near, np.round(u), getattr(np, op)(u))
        if op in ("if", "guard"):
            otherwise = others[1] if op == "if" else np.nan
            return np.where(u > 0, others[0], np.where(u < 0, otherwise, np.nan))
        return u if op == "soft" else self._unknown(term)

    def _unknown(self, term: Term) -> Array:
        return self._full(np.nan)

    def _sum(self, term: Term) -> Array:
        body, index, low, high = term.args
        join = np.add if term.op == "sum" else np.multiply
        if join is np.add and (closed := closed_form(term)) is not None:
            return self._of(closed)
        first = self._of(low)
        counts = self._full(MAX_TERMS) if high is INFINITY else self._of(high) - first + 1
        total = np.where(counts <= MAX_TERMS, float(join.identity), np.nan)
        if any(t.op in ("sum", "product") for t in body.walk()):
            total = np.where(counts <= 12, total, np.nan)
        for k in range(int(np.max(counts[~np.isnan(total)], initial=0))):
            part = Floats({**self.points, index.value: first + k}, self.count)(body)
            total = join(total, np.where(k < counts, part, join.identity))
        return total

    def _first(self, term: Term) -> Array:
        condition, n, low = term.args
        start, found = np.ceil(self._of(low)), self._full(np.nan)
        waiting = np.flatnonzero(~np.isnan(start))
        for k in range(12 if any(t.op == "first" for t in condition.walk()) else MAX_TERMS // 3):
            points = {name: values[waiting] for name, values in self.points.items()}
            met = Floats(points | {n.value: start[waiting] + k}, len(waiting))(condition) > 0
            found[waiting[met]] = start[waiting[met]] + k
            if not len(waiting := waiting[~met]):
                break
        return found

    def _integral(self, term: Term) -> Array:
        """By Gauss's rule, with an infinite range folded into a bounded one."""
        body, x, *ends = term.args
        if any(t.op == "integral" for t in body.walk()):
            return self._unknown(term)
        nodes, weights = np.polynomial.legendre.leggauss(NODES)
        far = any(end.op == "oo" or end is -INFINITY for end in ends)
        low, high = (np.arctan(self._of(end)) if far else self._of(end) for end in ends)
        places = low + np.outer((1 + nodes) / 2, high - low)
        points = {name: np.tile(values, NODES) for name, values in self.points.items()}
        points[x.value] = (np.tan(places) if far else places).ravel()
        values = Floats(points, NODES * self.count)(body).reshape(places.shape)
        return weights @ (values / np.cos(places) ** 2 if far else values) * (high - low) / 2

    def _root(self, term: Term) -> Array:
        terms = polynomial(term.args[0], term.args[1].value)
        if terms is None:
            body, y, (low, high) = *term.args[:2], map(self._of, term.args[2:])
            inset = 1e-12 * (high - low)
            return bisected(
                lambda at: Floats({**self.points, y.value: at}, self.count)(body),
                low + inset,
                high - inset,
            )
        highest_first = [self._of(t) for t in reversed(terms)]

        def height(y: Array) -> Array:
            return reduce(lambda a, c: a * y + c, highest_first)

        low, high = map(self._of, term.args[2:])
        cuts = low + np.outer(_CUTS, high - low)
        signs = np.broadcast_to(np.sign(height(cuts)), cuts.shape)
        first, rows = (signs[1:] != signs[0]).argmax(axis=0), np.arange(self.count)
        return bisected(height, cuts[first, rows], cuts[first + 1, rows])


def bisected(f: Callable[[Array], Array], low: Array, high: Array) -> Array:
    start = np.sign(f(low))
    bracketed = start * np.sign(f(high)) < 0
    for _ in range(60):
        middle = (low + high) / 2
        same = np.sign(f(middle)) == start
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return np.where(bracketed, low, np.nan)
