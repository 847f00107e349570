"""Closed forms of sums whose terms are polynomials times geometric sequences."""

from functools import lru_cache
from math import comb

from derive.core.functions import And, Eq, Piecewise, constant, floor, guard, product, soft, total
from derive.core.term import INFINITY, ONE, ZERO, Term, fresh, substitute, symbol

MAX_PARTS = 200

# {(r, k): c} stands for the sum of c * j^k * r^j. Where every c and r is defined, the term
# it came from is defined and equal to it for j = 0, 1, 2, ...
Parts = dict[tuple[Term, int], Term]


def is_integer(term: Term) -> Term:
    return Eq(floor(term), term)


def parts(term: Term, j: str) -> Parts | None:
    if j not in term.free:
        return {(ONE, 0): term}
    op, args = term.op, term.args
    if op == "sym":
        return {(ONE, 1): ONE}
    if op == "exp" or (op == "^" and j not in args[0].free):
        exponent = polynomial(args[-1], j)
        if exponent is None or len(exponent) != 2:
            return None
        start, ratio = (Term(op, (*args[:-1], e)) for e in exponent)
        return {(ratio, 0): start}
    if op == "^":
        times = constant(args[1])
        if times is None or times.denominator != 1 or not 1 <= times <= MAX_PARTS:
            return None
        op, args = "*", (args[0],) * int(times)
    if op in ("guard", "if") and j not in args[0].free:
        condition, args = args[0], args[1:]
    elif op not in ("+", "*", "/", "neg", "soft"):
        return None
    found = [p for p in (parts(arg, j) for arg in args) if p is not None]
    if len(found) < len(args):
        return None
    if op in ("neg", "soft"):
        return {key: -c if op == "neg" else c for key, c in found[0].items()}
    if op == "guard":
        return {key: guard(condition, c) for key, c in found[0].items()}
    if op == "if":
        keys = found[0] | found[1]
        return {key: Term("if", (condition, *(p.get(key, ZERO) for p in found))) for key in keys}
    if op == "+":
        return _merged([item for p in found for item in p.items()])
    if op == "/":
        ((ratio, k), c), *others = found[1].items()
        if k or others:
            return None
        found[1] = {(ratio if ratio is ONE else 1 / ratio, 0): 1 / c}
    result = found[0]
    for factor in found[1:]:
        pairs = [(a, b) for a in result.items() for b in factor.items()]
        result = _merged(
            [((product((r, s)), k + m), product((c, d))) for ((r, k), c), ((s, m), d) in pairs]
        )
        if len(result) > MAX_PARTS:
            return None
    return result


def _merged(items: list[tuple[tuple[Term, int], Term]]) -> Parts:
    grouped: dict[tuple[Term, int], list[Term]] = {}
    for key, c in items:
        grouped.setdefault(key, []).append(c)
    return {key: total(group) for key, group in grouped.items()}


@lru_cache(maxsize=1024)
def polynomial(term: Term, variable: str) -> list[Term] | None:
    """The coefficients, constant first, of a term written as a polynomial in a variable."""
    found = parts(term, variable)
    # A ratio is ONE itself only if no power of the variable was met on the way.
    if found is None or any(ratio is not ONE for ratio, _ in found):
        return None
    return [found.get((ONE, k), ZERO) for k in range(max(k for _, k in found) + 1)]


def summand_parts(term: Term) -> Parts | None:
    """The parts of a sum's terms, counted from the first."""
    body, index, low, _ = term.args
    j = fresh("j", body.free | low.free)
    return parts(substitute(body, {index.value: total((low, symbol(j)))}), j)


def closed_form(term: Term) -> Term | None:
    """A term equal to the sum wherever it is defined, or None if the sum is of another kind."""
    found = summand_parts(term)
    if found is None or any(k > 20 for _, k in found):
        return None
    low, high = term.args[2:]
    if high is INFINITY:
        converges = And(*((r > -1) & (r < 1) for r, _ in found))
        value = total(c * moments(r, k)[k] for (r, k), c in found.items())
        return soft(guard(is_integer(low) & converges, value))
    count = high - low + 1
    value = total(c * _partial(r, k, count) for (r, k), c in found.items())
    return soft(
        guard(is_integer(low) & is_integer(high), Piecewise((value, count >= 0), (0, True)))
    )


def moments(ratio: Term, degree: int) -> list[Term]:
    """The sums of j^k * ratio^j over all j >= 0, for k = 0, ..., degree."""
    sums = [1 / (1 - ratio)]
    for k in range(1, degree + 1):
        sums.append(ratio * total(comb(k, m) * sums[m] for m in range(k)) / (1 - ratio))
    return sums


def _partial(ratio: Term, degree: int, count: Term) -> Term:
    """The sum of j^degree * ratio^j over 0 <= j < count."""
    flat: list[Term] = []
    for k in range(degree + 1):
        flat.append(
            (count ** (k + 1) - total(comb(k + 1, m) * flat[m] for m in range(k))) / (k + 1)
        )
    if ratio is ONE:
        return flat[degree]
    sums = moments(ratio, degree)
    tail = total(comb(degree, m) * count ** (degree - m) * sums[m] for m in range(degree + 1))
    return Piecewise((flat[degree], Eq(ratio, 1)), (sums[degree] - ratio**count * tail, True))
