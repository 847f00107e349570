"""Reading the shape of a goal: its special subterms, its bounds, and its normal forms."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from derive.check.meaning.calculus import is_implicit
from derive.check.meaning.series import closed_form, polynomial
from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.atoms import MAX_ORDER
from derive.check.polynomials.formula import NEG, POS
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.errors import DeriveError
from derive.core.functions import constant, exp, factorial, floor, log, product, sqrt
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, ONE, ZERO, Term, fresh, number, symbol
from derive.core.unknowns import CALLS
from derive.search.base.numbers import signed_sum

CIRCULAR = ("pi", "sin", "cos", "atan", "acos")


class NoTerm(DeriveError):
    """A polynomial holds an atom that cannot be written as a term."""


def subterms(*terms: Term) -> list[Term]:
    """Children first, outside all binders, with each sum's closed form in place of its body."""
    found: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in found:
            closed = closed_form(term) if term.op == "sum" else None
            for arg in (closed,) if closed is not None else term.args[2 * term.operator.binds :]:
                visit(arg)
            found[term] = None

    for term in terms:
        visit(term)
    return list(found)


def is_rational(term: Term) -> bool:
    """Its own operation is plain arithmetic."""
    if term.op == "^":
        return (power := constant(term.args[1])) is not None and power.denominator == 1
    return term.operator.rational


def is_transcendental(term: Term) -> bool:
    if term.op == "^":
        exponent = constant(term.args[1])
        return exponent is None or exponent.denominator > MAX_ORDER
    return term.op in ("exp", "log", *CIRCULAR)


def is_opaque_sum(term: Term) -> bool:
    """A sum with no closed form, or a product."""
    return term.op == "product" or (term.op == "sum" and closed_form(term) is None)


def is_evasive(term: Term) -> bool:
    """At a point, evaluation may fail to give its value, or to show that it has none."""
    return term.op in ("limit", "integral", "soft") or is_opaque_sum(term)


def special(goal: Statement) -> list[Term]:
    """The subterms about which polynomial facts do not say everything."""
    terms = subterms(goal.claim, *goal.assumptions)
    return [
        t
        for t in terms
        if is_transcendental(t)
        or is_opaque_sum(t)
        or is_implicit(t)
        or t.op in ("limit", "integral", "factorial", "first", "forall", "near", *CALLS)
    ]


def new_name(stem: str, goal: Statement, *terms: Term) -> str:
    return fresh(stem, goal.integers.union(goal.symbols, *(t.free for t in terms)))


def gap(comparison: Term) -> Term:
    """What a comparison says is positive, or zero."""
    left, right = comparison.args[:: -1 if comparison.op in ("<", "<=") else 1]
    return left if right is ZERO else left - right


def solved(comparison: Term, name: str) -> Term | None:
    """The value of a symbol at which the two sides meet, if it enters them linearly."""
    if comparison.op not in COMPARISONS or name not in comparison.free:
        return None
    for side, other in (comparison.args, comparison.args[::-1]):
        if side is symbol(name) and name not in other.free:
            return other
    line = polynomial(gap(comparison), name)
    if line is None or len(line) != 2:
        return None
    value = -line[0] / line[1]
    return value if (fixed := constant(value)) is None else number(fixed)


def bounds(goal: Statement, name: str) -> list[Term]:
    """The values of a symbol at which an assumption is tight."""
    return list(dict.fromkeys(v for a in goal.assumptions if (v := solved(a, name)) is not None))


def plain_assumptions(goal: Statement) -> tuple[Term, ...]:
    """Those that are quick to translate, and that give signs."""
    return tuple(a for a in goal.assumptions if a.op in COMPARISONS)


def normal_form(goal: Statement, term: Term) -> Term:
    def work(translation: Translation) -> Term:
        value = generic(translation, term)
        return term if value is None else ratio_term(translation, value)

    symbols = sorted(term.free.union(goal.symbols))
    return translated(symbols, goal.integers, work, plain_assumptions(goal))


def generic(translation: Translation, term: Term) -> Ratio | None:
    """The normal form of a term in its first case, which is the usual one."""
    return next((value for _, value in translation.cases(term) if value is not None), None)


def depends(translation: Translation, places: Iterable[int], name: str) -> bool:
    return any(name in variable_term(translation, place).free for place in places)


def inside(translation: Translation, place: int) -> Ratio:
    """An atom's argument; for a root or a logarithm, with the sign that makes it positive."""
    atom = translation.atoms.atoms[place]
    u = atom.arguments[0]
    return -u if atom.kind in ("root", "log") and not translation.facts.possible(u.top) & POS else u


def variable_term(translation: Translation, place: int) -> Term:
    atom = translation.atoms.atoms.get(place)
    if atom is None:
        return symbol(translation.ring.names[place])
    if atom.kind == "call":
        assert isinstance(atom.detail, Term)
        arguments = tuple(ratio_term(translation, u) for u in atom.arguments)
        return Term(atom.detail.op, arguments, atom.detail.value)
    if atom.kind in (
        "zero",
        "sum",
        "flag",
        "product",
        "product flag",
        "integral",
        "integral flag",
        "first",
        "first flag",
    ):
        raise NoTerm
    inner = ratio_term(translation, inside(translation, place))
    if atom.kind in CIRCULAR:
        return Term(atom.kind, () if atom.kind == "pi" else (inner,))
    if (
        atom.kind in ("root", "log")
        and translation.facts.possible(inside(translation, place).top) & NEG
    ):
        inner = abs(inner)
    if atom.kind == "root":
        assert isinstance(atom.detail, int)
        return {1: inner, 2: sqrt(inner)}.get(atom.detail, inner ** Fraction(1, atom.detail))
    if atom.kind == "parity":
        return number(-1) ** inner
    return {"exp": exp, "log": log, "floor": floor, "factorial": factorial}[atom.kind](inner)


def polynomial_term(translation: Translation, raw: Raw) -> Term:
    names = {v: variable_term(translation, v) for v in Poly(raw).variables}

    def factors(powers: tuple[int, ...]) -> list[Term]:
        return [x if powers[v] == 1 else x ** int(powers[v]) for v, x in names.items() if powers[v]]

    return signed_sum([(int(c), factors(powers)) for powers, c in raw.terms()])


def ratio_term(translation: Translation, value: Ratio) -> Term:
    if value.constant is not None:
        return number(value.constant)
    side = -1 if translation.facts.possible(value.bottom) == NEG else 1
    top = _factored(translation, side * value.top)
    return top if value.bottom.is_one() else top / _factored(translation, side * value.bottom)


def _factored(translation: Translation, raw: Raw) -> Term:
    content, factors = Poly(raw).factors
    raws: list[tuple[Raw, int]] = []
    for factor, k in factors:  # each is written the way round in which it is positive, if known
        turn = len(factor.raw) > 1 and not translation.facts.sign(factor) & POS
        content, raws = (
            -content if turn and k % 2 else content,
            [*raws, (-factor.raw if turn else factor.raw, k)],
        )
    doubtful = [
        i
        for i, (f, k) in enumerate(raws)
        if k % 2 and len(f) > 1 and translation.facts.possible(f) & NEG
    ]
    if content < 0 and doubtful:
        content, raws[doubtful[-1]] = -content, (-raws[doubtful[-1]][0], raws[doubtful[-1]][1])
    terms = [(polynomial_term(translation, f), k) for f, k in raws]
    whole = product([number(abs(content)), *(t if k == 1 else t**k for t, k in terms)])
    return -whole if content < 0 else whole


def grouped(raw: Raw, places: list[int]) -> dict[tuple[int, ...], Raw]:
    """The coefficient of each monomial in some of the variables."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
    for powers, c in raw.terms():
        rest = tuple(0 if v in places else k for v, k in enumerate(powers))
        groups.setdefault(tuple(int(powers[v]) for v in places), {})[rest] = c
    return {key: raw.context().from_dict(terms) for key, terms in groups.items()}


def comparisons(formula: Term) -> Iterator[Term]:
    return (t for t in subterms(formula) if t.op in COMPARISONS)


def atom_places(translation: Translation, raw: Raw, kind: str) -> list[int]:
    atoms = translation.atoms.atoms
    return [v for v in Poly(raw).variables if v in atoms and atoms[v].kind == kind]


def reciprocal(term: Term) -> Term:
    if term.op == "/":
        return term.args[1] if term.args[0] is ONE else term.args[1] / term.args[0]
    return 1 / term
