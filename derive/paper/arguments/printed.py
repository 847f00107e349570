"""What a claim with `printed=` states."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import permutations

from derive.core.derivation import derivations
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Iff, Implies, constant
from derive.core.term import Term, substitute, symbol
from derive.core.unknowns import prefix, quantified

_PERMUTED = 4  # quantifiers in a row whose order is only spelling
Sets = Mapping[str, Callable[[Term], Term]]  # the `has` of each set, by its name


def compared(own: Term, printed: Term, sets: Sets | None = None) -> tuple[Term, Term]:
    """The statement, and the part of it that is copied from the paper.

    A printed formula that only spells the statement again is that statement, and not a second
    one: the equivalence of the two would be proved whether or not they are true.
    For a name among the `sets`, `E(x)` spells `E.has(x)`.
    """
    shape = _Shapes(sets or {})
    if printed.is_formula:
        return (own, own) if shape(own) == shape(printed) else (Iff(own, printed), printed)
    if not own.is_formula:
        return Eq(own, printed), printed
    if printed in own.walk():
        return own, printed
    for part in own.walk():
        if shape(part) == shape(printed):
            return own, part
    raise InputError(f"the printed `{printed}` does not occur in the statement")


class _Shapes:
    """Numbers terms so that two get one number if they differ only in spelling.

    That is in how numbers and signs are written, in order and grouping, in the way round that a
    comparison stands, or in the letter of an index. Nothing is expanded or cancelled.
    """

    def __init__(self, sets: Sets) -> None:
        self._sets = sets
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[Term, int] = {}

    def __call__(self, term: Term) -> int:
        if term not in self._known:
            self._known[term] = self._number(self._shape(term))
        return self._known[term]

    def _number(self, shape: Hashable) -> int:
        return self._numbers.setdefault(shape, len(self._numbers))

    def _shape(self, term: Term) -> Hashable:
        op, args = term.op, term.args
        if op == "name" and term.value.name in self._sets:
            others = dict(zip(term.value.parameters[1:], args[2:], strict=True))
            spare = symbol("member0x") if others else args[1]
            member = self._sets[term.value.name](spare)
            return self._shape(substitute(member, {**others, "member0x": args[1]}))
        if op == "name" and term.is_formula and not term.value.name:  # `has` makes it afresh
            values = dict(zip(term.value.parameters, args[1:], strict=True))
            owed = frozenset(o for d in derivations(term) for o in d.obligations)
            return op, owed, self(substitute(args[0], values))
        if op == "->" and args[1].op == "->":
            return self._shape(Implies(And(args[0], args[1].args[0]), args[1].args[1]))
        if op == "forall" and 1 < len((split := prefix(term))[0]) <= _PERMUTED:
            orders = (quantified(order, split[1]) for order in permutations(split[0]))
            return frozenset(map(self._atom, orders))
        if term.is_formula and op in (">", ">="):
            return op.replace(">", "<"), None, tuple(map(self, reversed(args)))
        if op in ("=", "!=", "<->", "and", "or"):
            return op, _bag(map(self, _flat(term) if op in ("and", "or") else args))
        if op == "not" and args[0].op == "=":
            return "!=", _bag(map(self, args[0].args))
        return self._atom(term) if term.is_formula else _bag(self._summands(term, 1))

    def _summands(self, term: Term, sign: int) -> Iterator[Hashable]:
        if term.op in ("+", "neg") and constant(term) is None:
            for arg in term.args:
                yield from self._summands(arg, -sign if term.op == "neg" else sign)
        else:
            coefficient, factors = self._factors(term, 1)
            yield sign * coefficient, _bag(factors)

    def _factors(self, term: Term, power: int) -> tuple[Fraction, list[Hashable]]:
        op, args, fixed = term.op, term.args, constant(term)
        if fixed is not None and (fixed or power > 0):
            return fixed**power, []
        if op in ("*", "neg") or (op == "/" and power > 0):
            powers = (1, -1) if op == "/" else (power,) * len(args)
            coefficient = Fraction(-1 if op == "neg" else 1)
            factors: list[Hashable] = []
            for number, others in map(self._factors, args, powers):
                coefficient, factors = coefficient * number, factors + others
            return coefficient, factors
        if op == "^" and (times := constant(args[1]) or 0) in (2, 3, 4):
            coefficient, factors = self._factors(args[0], power)
            return coefficient ** int(times), factors * int(times)
        whole = self(term) if op in ("+", "/") else self._number(self._atom(term))
        return Fraction(1), [(whole, power)]

    def _atom(self, term: Term) -> Hashable:
        op, args = term.op, term.args
        if op == "^" and constant(args[1]) == Fraction(1, 2):
            return "sqrt", None, (self(args[0]),)
        if op in ("min", "max"):
            return op, _bag(map(self, _flat(term)))
        if op == "name":
            values = zip(term.value.parameters, map(self, args[1:]), strict=True)
            return op, term.value.name, term.value.source, self(args[0]), frozenset(values)
        if term.operator.binds:
            index = symbol(f"index{sum(t.operator.binds for t in args[0].walk())}x")
            args = (substitute(args[0], {args[1].value: index}), index, *args[2:])
        return op, term.value, tuple(map(self, args))


def _flat(term: Term) -> list[Term]:
    return [part for arg in term.args for part in (_flat(arg) if arg.op == term.op else [arg])]


def _bag(items: Iterable[Hashable]) -> Hashable:
    return frozenset(Counter(items).items())
