"""Terms in a form in which equal quantities look alike, and with those quantities as symbols."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from derive.core.functions import constant, product, total
from derive.core.notation import write
from derive.core.term import ONE, Term, number, substitute, symbol
from derive.core.unknowns import CALLS, has
from derive.manuscript.reading.quantities import EXPECTATION, QUANTITY

Monomials = dict[tuple[Term, ...], Fraction]
_MONOMIALS = 100


def is_quantity(term: Term) -> bool:
    return term.op == "call" and bool(QUANTITY.fullmatch(term.value))


def is_head(term: Term) -> bool:
    return term.op == "sym" or term.op in CALLS


@lru_cache(maxsize=1 << 14)
def monomials(term: Term) -> Monomials:
    """A term multiplied out, as far as that is short."""
    if (value := constant(term)) is not None:
        return {(): value} if value else {}
    op, args = term.op, term.args
    exponent = constant(args[1]) if op == "^" else None
    if op == "+":
        return _collected(item for arg in args for item in monomials(arg).items())
    if op == "neg":
        args = (number(-1), *args)
    elif op == "/" and args[0] is not ONE:
        args = (args[0], 1 / args[1])
    elif op == "/" and args[1].op == "*":
        args = tuple(1 / factor for factor in args[1].args)
    elif exponent in (1, 2, 3, 4):
        args = args[:1] * int(exponent)
    elif op != "*":
        return {(term,): Fraction(1)}
    result: Monomials = {(): Fraction(1)}
    for factor in map(monomials, args):
        if len(result) * len(factor) > _MONOMIALS:
            return {(term,): Fraction(1)}
        pairs = ((a + b, c * d) for a, c in result.items() for b, d in factor.items())
        result = _collected((tuple(sorted(factors, key=write)), c) for factors, c in pairs)
    return result


def _collected(items: Iterable[tuple[tuple[Term, ...], Fraction]]) -> Monomials:
    result: Monomials = {}
    for factors, coefficient in items:
        result[factors] = result.get(factors, Fraction(0)) + coefficient
    return {factors: c for factors, c in result.items() if c}


def _multiplied(factors: Iterable[Term]) -> Term:
    listed = list(factors)
    counts = {factor: listed.count(factor) for factor in listed}
    return product(factor if count == 1 else factor**count for factor, count in counts.items())


@lru_cache(maxsize=1 << 14)
def expanded(term: Term) -> Term:
    items = sorted(
        monomials(term).items(), key=lambda item: (not item[0], list(map(write, item[0])))
    )
    parts = ((product((number(abs(c)), _multiplied(factors))), c) for factors, c in items)
    return total(part if c > 0 else -part for part, c in parts)


@lru_cache(maxsize=1 << 14)
def called(head: Term, arguments: tuple[Term, ...], fixed: frozenset[str]) -> Term:
    """A call with its arguments multiplied out. An expectation, or a sum over a set, is split by
    linearity; the symbols in `fixed` are known not to be random."""
    body, *others = map(expanded, arguments)
    expectation = head.op == "call" and EXPECTATION.fullmatch(head.value)
    if not (expectation or (head.value.startswith(("sum_over", "int_over")) and others)):
        return Term(head.op, (body, *others), head.value)
    bound = frozenset().union(*(other.free for other in others))

    def is_constant(factor: Term) -> bool:
        if not expectation:
            return bound.isdisjoint(factor.free)
        return (
            factor.value == "E"
            and factor.op == "call"
            or (factor.free <= fixed and not has(CALLS, factor))
        )

    parts = []
    for factors, coefficient in monomials(body).items():
        inside = _multiplied(f for f in factors if not is_constant(f))
        mean = ONE if expectation and inside is ONE else Term("call", (inside, *others), head.value)
        parts.append(product((number(coefficient), *filter(is_constant, factors), mean)))
    return total(parts)


def outside(term: Term) -> frozenset[str]:
    """The symbols that stand outside every expectation and probability."""
    if not has(("call",), term):
        return term.free
    return (
        frozenset()
        if is_quantity(term)
        else frozenset().union(*map(outside, term.args)) & term.free
    )


def is_opaque(term: Term) -> bool:
    """A call, or a sum or the like of a call that varies with it."""
    if term.operator.binds:
        return any(t.op in CALLS and not term.bound.isdisjoint(t.free) for t in term.args[0].walk())
    return term.op in CALLS


@lru_cache(maxsize=1 << 14)
def atoms(term: Term) -> tuple[Term, ...]:
    """The symbols and the opaque quantities that a term is made of."""
    if term.op == "sym" or is_opaque(term):
        return (term,)
    inner = [atoms(arg) for arg in term.args]
    if term.operator.binds:
        inner[:2] = [tuple(a for a in inner[0] if a is not term.args[1])]
    return tuple(dict.fromkeys(atom for part in inner for atom in part))


@lru_cache(maxsize=1 << 14)
def unordered(term: Term) -> Term:
    """The same for terms that differ only in order, in ones and in the names of bound symbols."""
    if term.operator.binds:
        index = symbol(f"bound{sum(t.operator.binds for t in term.walk())}")
        term = Term(
            term.op,
            (substitute(term.args[0], {term.args[1].value: index}), index, *term.args[2:]),
            term.value,
        )
    args = list(map(unordered, term.args))
    if term.op in ("+", "*"):
        flat = (part for arg in args for part in (arg.args if arg.op == term.op else (arg,)))
        return (total if term.op == "+" else product)(sorted(flat, key=write))
    if term.op in ("/", "^") and args[1] is ONE:
        return args[0]
    return Term(term.op, tuple(map(expanded, args) if term.op in CALLS else args), term.value)


class Abstraction:
    """Puts a new symbol for each opaque quantity. What is then proved holds of the quantities.

    An opaque sum or integral is first split by linearity.
    """

    def __init__(self) -> None:
        self.symbols: dict[Term, Term] = {}
        self.meanings: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if not has(CALLS, term):
            return term
        if not is_opaque(term):
            return Term(term.op, tuple(map(self, term.args)), term.value)
        if term.op not in ("sum", "integral"):
            return self.named(term)
        parts = []
        for factors, coefficient in monomials(term.args[0]).items():
            inside = _multiplied(f for f in factors if term.bound & f.free)
            constants = (self(f) for f in factors if not term.bound & f.free)
            whole = Term(term.op, (inside, *term.args[1:]))
            parts.append(
                product(
                    (
                        number(coefficient),
                        *constants,
                        self.named(whole) if is_opaque(whole) else self(whole),
                    )
                )
            )
        return total(parts)

    def restored(self, term: Term) -> Term:
        return substitute(term, {name.value: meaning for name, meaning in self.meanings.items()})

    def named(self, term: Term) -> Term:
        name = self.symbols.setdefault(unordered(term), symbol(f"quantity__{len(self.symbols)}"))
        self.meanings.setdefault(name, term)
        return name


def counts(*terms: Term) -> frozenset[str]:
    """The symbols that must be integers for these terms to be defined."""
    places = {
        "sum": slice(2, 4),
        "product": slice(2, 4),
        "factorial": slice(1),
        "binomial": slice(2),
        "entry": slice(None),
    }
    found: set[str] = set()
    for term in terms:
        for part in term.walk() if has(places, term) else ():
            for argument in part.args[places.get(part.op, slice(0))]:
                found.update(
                    f[0].value
                    for f, c in monomials(argument).items()
                    if len(f) == 1 and f[0].op == "sym" and abs(c) == 1
                )
    return frozenset(found)
