"""The gate that every printed proof passes: a formula is shown only if the checked tree has it.

It may differ from the tree's in its names, in the order of sums and products, in which way round
a comparison stands, by zeros and ones, and by arithmetic on plain numbers. Nothing else is
multiplied out, cancelled or collected.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache

from derive.check.integration import rewriting
from derive.check.meaning.calculus import INFINITIES
from derive.check.meaning.unfolding import unfold
from derive.check.replay import Checked
from derive.core.functions import Eq, conjuncts, constant, product, total
from derive.core.operators import COMPARISONS, TURNED
from derive.core.proof import (
    Algebra,
    Antiderivative,
    Crossing,
    Cut,
    Expand,
    Induction,
    Instances,
    Let,
    MeanValue,
    Monotone,
    Pointwise,
    Proof,
    Root,
    Share,
    Slope,
    Squeeze,
    Substitution,
    Tabulated,
    Use,
)
from derive.core.readable.appearance import positively, visible
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term, number, symbol
from derive.core.unknowns import has_calls
from derive.report.prose import Prose, terms
from derive.report.words.notation import restored


def strays(prose: Prose, proof: Checked) -> list[Term]:
    """The formulas and expressions of the prose that are in no goal and no step of the proof."""
    keys = _Keys()
    shown = (unfold(_ungrouped(term)) for term in dict.fromkeys(terms(prose)))
    found = [part for term in shown for part in conjuncts(term)]
    found = [term for term in found if term.args and constant(term) is None]
    scopes = [(proof, dict[Term, Term]())]
    while found and scopes:
        top, letters = scopes.pop()
        scope = _Scope(keys, letters)
        for node in _until_renamed(top):
            scope.add(node)
            if isinstance(node.step, Let | Root):
                meaning = scope.written_out(unfold(node.step.value))
                scopes.append((node.children[1], {**letters, symbol(node.step.variable): meaning}))
        found = [term for term in found if not scope.has(term)]
    return found


class _Keys:
    """Two terms have the same key if one may be shown for the other."""

    def __init__(self) -> None:
        self._keys: dict[object, int] = {}
        self._done: dict[Term, int] = {}

    def __call__(self, term: Term) -> int:
        if term not in self._done:
            self._done[term] = self._key(positively(tidy(term)))
        return self._done[term]

    def _key(self, term: Term) -> int:
        op, args = term.op, term.args
        if op in (">", ">="):
            op, args = TURNED[op], args[::-1]
        keys = list(map(self, _flat(term) if op in ("+", "*") else args))
        ordered = sorted(keys) if op in ("+", "*", "=", "!=") else keys
        return self._keys.setdefault((op, term.value, *ordered), len(self._keys))


class _Scope:
    """The terms of a part of the proof, throughout which each of its `letters` has one meaning."""

    def __init__(self, key: _Keys, letters: Mapping[Term, Term]) -> None:
        self.key, self._letters = key, dict(letters)
        self._added: set[Term] = set()
        self._known: set[int] = set()

    def written_out(self, term: Term) -> Term:
        return restored(term, self._letters) if self._letters else term

    def add(self, node: Checked) -> None:
        assert isinstance(node.goal, Statement)
        own = (node.goal.claim, *node.goal.assumptions, *map(unfold, _settings(node.step)))
        if isinstance(step := node.step, Cut | Substitution | Tabulated):
            own += (unfold(Eq(step.integral, rewriting(node.goal, step)[1])),)
        stack = list(map(self.written_out, own))
        while stack:
            if (term := stack.pop()) not in self._added:
                self._added.add(term)
                self._known.add(self.key(term))
                stack += term.args
                if term.op in COMPARISONS:
                    left, right = term.args
                    self._known.update(map(self.key, (left - right, right - left)))

    def has(self, term: Term) -> bool:
        """An equation between a name and what it stands for says nothing more than that."""
        term = self.written_out(term)
        if term.op == "=" and self.key(term.args[0]) == self.key(term.args[1]):
            term = term.args[0]
        return self.key(term) in self._known


def _until_renamed(top: Checked) -> Iterator[Checked]:
    """The steps on statements, but for those under a `let`."""
    stack = [top]
    while stack:
        yield (node := stack.pop())
        if not isinstance(node.step, Algebra):
            stack += node.children[:1] if isinstance(node.step, Let | Root) else node.children


def _settings(step: Proof) -> list[Term]:
    """What a step holds that its goals may not: the values that it gives to symbols."""
    match step:
        case Use():
            return [Eq(symbol(name), value) for name, value in step.values.items()]
        case Induction():
            return [Eq(symbol(step.variable), step.base), symbol(step.variable) + 1]
        case Instances():
            return [value for taken in step.taken for value in taken.values]
        case MeanValue():
            return [step.low, step.high]
        case Slope():
            return [step.point, step.toward]
        case Crossing():
            return [step.start]
        case Monotone():
            return [step.function, *(Eq(symbol(step.variable), x) for x in (step.low, step.high))]
        case Expand():
            return [Eq(step.limit, step.value), step.function]
        case Antiderivative():
            return [step.primitive, step.value, *_shared(step.shares)]
        case Pointwise():
            return [step.low, step.high, *_shared(step.shares)]
        case Squeeze():
            y, (_, x, point) = symbol(step.variable), unfold(step.limit).args
            ways = [-y] if point in INFINITIES else [point + 1 / y, point - 1 / y]
            return [Eq(step.limit, step.value), *(Eq(x, way) for way in ways)]
    return []


def _shared(shares: tuple[Share, ...]) -> list[Term]:
    return [total(product((share.factor, share.function)) for share in shares)]


@lru_cache(maxsize=1 << 16)
def _ungrouped(term: Term) -> Term:
    args = tuple(map(_ungrouped, term.args))
    return args[0] if term.op == "group" else Term(term.op, args, term.value)


def _flat(term: Term) -> list[Term]:
    return [t for arg in term.args for t in (_flat(arg) if arg.op == term.op else [arg])]


@lru_cache(maxsize=1 << 12)
def neat(term: Term) -> Term:
    """Tidied if a general form has left its marks, as in `f(i + 1 - 1)`, and else as written."""

    def is_marked(part: Term) -> bool:
        if part.op == "+":
            return sum(constant(summand) is not None for summand in _flat(part)) > 1
        idle = {"^": (ZERO, ONE), "*": (ZERO,)}.get(part.op, ())
        return any(a in idle for a in part.args[part.op == "^" :])

    return tidy(term) if has_calls(term) or any(map(is_marked, visible(term))) else term


def plain_truth(formula: Term) -> bool | None:
    """That of a comparison between numbers, or of a term with itself."""
    if formula.op not in COMPARISONS:
        return None
    left, right = (
        Fraction(0) if len(set(formula.args)) == 1 else constant(a) for a in formula.args
    )
    if left is None or right is None:
        return None
    return (left > right) - (left < right) in formula.operator.signs


def _quotient(top: Term, bottom: Term) -> Term:
    """`2*x/sqrt(2)` is `sqrt(2)*x`."""
    if top.op == "neg" and not top.free and not bottom.free:
        return -_quotient(top.args[0], bottom)
    first, *others = _flat(top) if top.op == "*" else [top]
    if bottom.op == "sqrt" and bottom.args[0] is first and first.op == "num" and first.value > 0:
        return product([bottom, *others])
    return top if bottom is ONE else top / bottom


def _summed(summands: tuple[Term, ...]) -> Term:
    """Its numbers are added up, if it has several, as in the argument `n + 1 - 1`."""
    flat = _flat(Term("+", summands))
    numbers = [value for value in map(constant, flat) if value is not None]
    if len(flat) == 2 and flat[0] is flat[1] and not flat[0].free and flat[0].op == "/":
        return flat[0].args[0] if flat[0].args[1] is number(2) else total(flat)
    if len(numbers) < 2:
        return total(summands)
    whole = sum(numbers, Fraction(0))
    last = number(whole) if whole >= 0 else -number(-whole)
    return total([*(term for term in flat if constant(term) is None), last])


@lru_cache(maxsize=1 << 16)
def tidy(term: Term) -> Term:
    """Without the zeros, the ones and the negative exponents that the general forms leave."""
    if term.op in ("guard", "soft"):
        return tidy(term.args[-1])
    op, args = term.op, tuple(map(tidy, term.args))
    if not term.free and (value := constant(Term(op, args, term.value))) is not None:
        return number(value) if value >= 0 else -number(-value)
    if op == "*" and args[0] is -ONE:
        return -product(args[1:])
    if op in ("+", "*"):
        return _summed(args) if op == "+" else ZERO if ZERO in args else product(args)
    if op == "if" and (truth := plain_truth(args[0])) is not None:
        return args[1 if truth else 2]
    if op == "neg" and args[0].op == "neg":
        return args[0].args[0]
    if op == "/":
        return _quotient(*args)
    if (op, *args) in (("exp", ZERO), ("log", ONE), ("factorial", ZERO)):
        return ZERO if op == "log" else ONE
    if op == "^" and (exponent := constant(args[1])) is not None and exponent <= 1:
        if exponent in (0, 1):
            return args[0] if exponent else ONE
        return 1 / tidy(args[0] ** -exponent) if exponent < 0 else args[0] ** args[1]
    return Term(op, args, term.value)
