"""A polynomial with mixed signs, grouped as an author would: `R*(mu - x)^2 - C*(1 - x)^2`."""

from derive.check.polynomials.polynomial import Poly, Raw

LONGEST = 150  # terms of a polynomial that is still worth grouping


def weight(raw: Raw) -> int:
    """Roughly the number of printed symbols."""
    if len(raw) > 2 * LONGEST:
        return 10 * len(raw)
    return sum(1 + c.bit_length() // 4 + sum(map(bool, powers)) for powers, c in raw.terms())


def grouped_weight(groups: list[Poly]) -> int:
    return sum(1 + sum(weight(factor.raw) for factor, _ in group.factors[1]) for group in groups)


def grouped(poly: Poly) -> list[Poly]:
    """Summands that are much shorter once factored, one for each of some letters in which the
    polynomial is linear, and the rest. Empty if there are none such.
    """
    raw = poly.raw
    if not 5 <= len(raw) <= LONGEST or len({c > 0 for c in raw.coeffs()}) == 1:
        return []
    linear = [v for v in poly.variables if poly.degrees[v] == 1]
    options = []
    for first in linear[:4]:
        chosen = [first]
        for v in linear:
            if all(v != w and raw.derivative(v).derivative(w).is_zero() for w in chosen):
                chosen.append(v)
        groups = [raw.context().gen(v) * raw.derivative(v) for v in sorted(chosen)]
        found = [Poly(group) for group in (*groups, raw - sum(groups)) if not group.is_zero()]
        if found not in options:
            options.append(found)
    best = min(options, key=grouped_weight, default=[])
    return best if best and grouped_weight(best) < 0.88 * weight(raw) else []
