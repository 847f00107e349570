"""Choosing instances of the axioms about exp, log and powers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, permutations, product

from derive.check.goal import subgoal
from derive.check.meaning.calculus import derivative
from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.functions import constant, log, pi
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, ONE, ZERO, Term, number, rewrite, symbol
from derive.search.base.shapes import (
    CIRCULAR,
    NoTerm,
    atom_places,
    comparisons,
    gap,
    generic,
    grouped,
    inside,
    is_transcendental,
    new_name,
    normal_form,
    plain_assumptions,
    ratio_term,
    reciprocal,
    special,
    subterms,
)
from derive.search.methods.prover import Prover

Choice = tuple[str, tuple[Term, ...]]  # an axiom and its arguments
MAX_TERMS = 6  # of each kind


@dataclass
class Arguments:
    """The arguments of exp and log, and the powers with their exponents' constants left off."""

    exps: list[Term] = field(default_factory=list)
    logs: list[Term] = field(default_factory=list)
    powers: list[tuple[Term, Term]] = field(default_factory=list)
    weighted: list[Term] = field(default_factory=list)  # a logarithm for each monomial
    matched: list[tuple[Term, Term]] = field(default_factory=list)  # logarithms of opposite weight
    gathered: list[Term] = field(default_factory=list)  # those that the goal does not spell out


def arguments(goal: Statement) -> Arguments:
    """Those in the goal, and those that gathering its logarithms or exponentials would give."""

    def work(translation: Translation) -> Arguments:
        found, seen = Arguments(), set[object]()

        def new(kind: str, *values: Ratio) -> bool:
            size = len(seen)
            seen.add((kind, *(value.key for value in values)))
            return len(seen) > size

        for term in (t for t in special(goal) if is_transcendental(t) and t.op not in CIRCULAR):
            values = [v for arg in term.args if (v := generic(translation, arg)) is not None]
            if len(values) < len(term.args):
                continue
            if term.op != "^" and new(term.op, *values):
                (found.exps if term.op == "exp" else found.logs).append(term.args[0])
            elif term.op == "^":
                exponent, core = _core(translation, term.args[1], values[1])
                if new("^", values[0], core):
                    found.powers.append((term.args[0], exponent))
        for kind, value in _gathered(translation, goal):
            if kind == "weighted":
                found.weighted.append(ratio_term(translation, value))
            elif new(kind, value) and new(kind, -value if kind == "exp" else value**-1):
                found.gathered.append(ratio_term(translation, value))
                (found.exps if kind == "exp" else found.logs).insert(0, found.gathered[-1])
        return found

    found = translated(goal.symbols, goal.integers, work, plain_assumptions(goal))
    found.matched = _matched(goal, [u for u in found.logs if u not in found.gathered])
    del found.exps[MAX_TERMS:], found.logs[MAX_TERMS:], found.powers[MAX_TERMS:]
    return found


def _matched(goal: Statement, logs: list[Term]) -> list[tuple[Term, Term]]:
    if goal.claim.op not in COMPARISONS or not 4 <= len(logs) <= 8:
        return []
    z = symbol(new_name("z", goal))
    weights = {u: derivative(rewrite(gap(goal.claim), log(u), z), z.value) for u in logs}
    return [
        (u, v)
        for u, v in combinations(logs, 2)
        if weights[u] is not ZERO and normal_form(goal, weights[u] + weights[v]) is ZERO
    ]


def _core(translation: Translation, term: Term, value: Ratio) -> tuple[Term, Ratio]:
    """An exponent without its constant, and with a positive leading coefficient."""
    if value.constant is not None or not value.bottom.is_constant():
        return term, value
    top = value.top - value.top.subs(dict.fromkeys(Poly(value.top).variables, 0))
    core = Ratio.reduced(top if top.leading_coefficient() > 0 else -top, value.bottom)
    try:
        return ratio_term(translation, core), core
    except NoTerm:
        return term, value


def _gathered(translation: Translation, goal: Statement) -> Iterator[tuple[str, Ratio]]:
    ring, atoms = translation.ring, translation.atoms.atoms
    plain = all(t.op not in ("sum", "root") for t in special(goal) for t in subterms(*t.args))
    powers_only = all(t.op == "^" and not t.args[0].free & t.args[1].free for t in special(goal))
    values = [generic(translation, gap(c)) for c in comparisons(goal.claim)][-3:] if plain else []
    while values:
        if (value := values.pop()) is None or value.top.is_zero():
            continue
        for factor, _ in Poly(value.top).factors[1]:
            logs, exps = (atom_places(translation, factor.raw, kind) for kind in ("log", "exp"))
            keys = list(grouped(factor.raw, exps))
            if len(keys) == 2 and len(exps) > 1 and not powers_only:
                u = ring.number(0)
                for v, j, k in zip(exps, *keys, strict=True):
                    u += ring.number(j - k) * atoms[v].arguments[0]
                values.append(u)
                yield "exp", u
            if len(logs) > 1 and not exps and factor.raw.total_degree() > 1:
                yield from (("weighted", u) for u in _by_monomial(translation, factor.raw, logs))
            groups: dict[Poly, Ratio] = {}
            for v in logs if len(logs) > 1 and all(factor.degrees[v] == 1 for v in logs) else ():
                content, part = factor.raw.derivative(v).primitive()
                sign = 1 if part.leading_coefficient() > 0 else -1
                if abs(content) <= 12 * abs(factor.raw.derivative(logs[0]).content()):
                    unit = int(content.gcd(factor.raw.derivative(logs[0]).content()))
                    power = inside(translation, v) ** (sign * int(content) // unit)
                    key = Poly(sign * part)
                    groups[key] = groups[key] * power if key in groups else power
            yield from (("log", u) for u in groups.values() if u.constant is None)


def _by_monomial(translation: Translation, raw: Raw, logs: list[int]) -> list[Ratio]:
    """The arguments when the logarithms that multiply each monomial are written as one."""
    found: dict[tuple[int, ...], Ratio] = {}
    for v in logs:
        for powers, c in (
            raw.derivative(v).terms() if inside(translation, v).constant is None else ()
        ):
            if abs(c) > 6:
                return []
            found[powers] = found.get(powers, translation.ring.number(1)) * inside(
                translation, v
            ) ** int(c)
    return list(found.values()) if 1 < len(found) <= 3 else []


def least(prover: Prover, goal: Statement, term: Term) -> Fraction | None:
    """The largest of a few integers that the term is quickly shown to reach."""
    numbers = {abs(t.value) for a in goal.assumptions for t in a.walk() if t.op == "num"}
    whole = {k + step for k in numbers if k.denominator == 1 and k < 200 for step in (0, 1)}
    best = None
    for k in sorted(whole | {Fraction(0), Fraction(1)})[:8]:
        if prover.quickly(subgoal(goal, term >= k)) is None:
            break
        best = k
    return best


def orders(prover: Prover, goal: Statement, found: Arguments) -> list[Choice]:
    """Facts that only compare: exp and log increase, and a power is above or below 1."""
    chosen: list[Choice] = []
    for b, e in found.powers:
        k = least(prover, goal, e) if e.free else None
        chosen.append(("power against one", (b, e - k if k else e)))
        for rounded in (t for t in subterms(e) if t.operator.rounds):
            u = rounded.args[0]
            ends = (u, u - 1 if rounded.op == "floor" else u + 1)
            if any(map(is_transcendental, u.walk())):
                chosen += [("power against one", (b, e - rewrite(e, rounded, end))) for end in ends]
    for (b, e), (c, f) in combinations(found.powers, 2):
        if b is c:
            chosen.append(("power against one", (b, e - f)))
            if least(prover, goal, e - f) or least(prover, goal, f - e):
                larger = e - f if least(prover, goal, e - f) else f - e
                chosen[-1] = ("power against one", (b, larger - 1))
        elif e is f:
            chosen.append(("power against one", (b / c, e)))
    chosen += [("exp increases", pair) for pair in combinations([*found.exps, ZERO], 2)]
    chosen += [("log increases", pair) for pair in combinations([*found.logs, ONE], 2)]
    related = [a.args for a in goal.assumptions if a.op in COMPARISONS and ZERO not in a.args]
    known = [
        ("log increases", sides)
        for sides in related
        if len(set(sides).intersection(found.logs)) == 1
        and ONE not in sides
        and _comparable(sides, found)
    ]
    if len(chosen) > 6:
        chosen = [(name, (u, v)) for name, (u, v) in chosen if "power" in name or _plain(u, v)]
    return [(name, terms) for name, terms in chosen + known if terms[0].free or terms[1].free]


def _comparable(sides: tuple[Term, ...], found: Arguments) -> bool:
    """The logarithm of a bound is made of what the goal already holds."""
    return any(any(map(is_transcendental, side.walk())) for side in sides if side not in found.logs)


def _plain(u: Term, v: Term) -> bool:
    """Two arguments that are likely to be comparable."""
    return v in (ZERO, ONE) or (bool(u.free) and bool(v.free) and "/" not in (u.op, v.op))


def bounds(found: Arguments) -> Iterator[list[Choice]]:
    """Small groups of stronger facts, the likeliest first."""
    exps, logs = found.exps, [u for u in found.logs if u.free]
    powers = [(b, e) for b, e in found.powers if b.free or e.free]
    for u in filter(lambda u: u.free, exps):
        yield [("exp tangent", (u, ZERO)), ("exp tangent", (-u, ZERO))]
    if found.matched:
        yield [("log tangent", pair[::side]) for pair in found.matched for side in (1, -1)]
    if found.weighted:
        yield [("log tangent", (v, ONE)) for u in found.weighted for v in (u, reciprocal(u))]
    written = [u for u in logs if u not in found.gathered]
    if len(written) == 2:
        yield [("log tangent", tuple(written[::side])) for side in (1, -1)]
    if len(written) > 1:
        yield [("log tangent", (v, ONE)) for u in written for v in (u, reciprocal(u))]
    for u in logs:
        yield [("log tangent", (u, ONE)), ("log tangent", (reciprocal(u), ONE))]
        yield [("logarithmic mean", (u,))]
    for (b, e), shift in product(powers, (0, 1, -1)):
        for base in (b, reciprocal(b)):
            yield [("Bernoulli", (base, e + shift if shift else e))]
    if len(exps) * len(logs) in range(2, 7):
        yield [("exp increases", (u, log(v))) for u, v in product(exps, logs)]
    for u, v in product([*exps, *(e * log(b) for b, e in powers)], found.logs):
        for level in (log(v), -log(v)):
            yield [("exp increases", (u, level))]
            yield [("exp tangent", (u, level))]
    for u in filter(lambda u: u.free, exps):
        yield [("exp tangent", (u, ONE)), ("exp tangent", (-u, ONE))]
        for name in ("exp Taylor 2", "exp Taylor 3"):
            yield [(name, (u,)), (name, (-u,))]
    for kind, terms in (("exp tangent", exps), ("log tangent", found.logs)):
        for u, v in combinations(terms, 2):
            yield [(kind, (u, v)), (kind, (v, u))]
        for u in terms if len(terms) > 2 else ():
            yield [(kind, (v, u)) for v in terms if v is not u]
    for (b, e), (c, f) in permutations(powers, 2):
        yield [("Bernoulli", (b / c, e))] if b is not c else [("Bernoulli", (b**f, e / f))]
    for c, e in powers:
        ratios = [b / c for b, f in powers if f is e and b is not c]
        if ratios:
            yield [("power against one", (ratio, e - 1)) for ratio in ratios]
            yield [("Bernoulli", (ratio, e)) for ratio in ratios]
    for b, e in powers:
        yield [("log tangent", (b, ONE)), ("exp tangent", (-e * log(b), ZERO))]
        yield [("log tangent", (b, ONE)), ("exp tangent", (-e * log(b), ONE))]
        for u in exps:
            both = [("log tangent", (base, ONE)) for base in (b, reciprocal(b))]
            yield [*both, ("exp increases", (e * log(b), u))]
    for u in logs:
        yield [("log tangent", (u ** number(Fraction(1, 2)), ONE))]
        yield [("log tangent", (u ** number(Fraction(-1, 2)), ONE))]
        yield [("log tangent", (u, _E))]
    for u in filter(lambda u: u.free, exps):
        yield [("exp tangent", (u / 2, ZERO)), ("exp tangent", (-u / 2, ZERO))]
    if exps and logs:
        tangents = [("log tangent", (v, ONE)) for u in logs for v in (u, reciprocal(u))]
        yield [*tangents, *(("exp tangent", (v, ZERO)) for u in exps for v in (u, -u))]


_E = Term("exp", (ONE,))


def constants(goal: Statement) -> list[Term]:
    """Transcendental numbers in a goal, such as log(2)."""
    terms = special(goal)
    bases = [log(t.args[0]) for t in terms if t.op == "^" and (constant(t.args[0]) or 0) > 0]
    logs = any(t.op == "log" for t in terms)
    more = [*(bases if logs else ()), *(pi() for t in terms if t.op in CIRCULAR)]
    closed = [t for t in (*terms, *more) if not t.free and t.op != "limit"]
    return list(dict.fromkeys(closed))[:6]
