"""The slips that a hand makes: each term that is one small edit from a given one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from derive.convert.latex import to_latex
from derive.core.functions import constant, product
from derive.core.term import INFINITY, Term, number, substitute
from derive.core.unknowns import CALLS
from derive.manuscript.checking.forms import atoms, expanded, is_quantity

Path = tuple[int, ...]


@dataclass(frozen=True)
class Edit:
    old: Term
    new: Term
    whole: Term

    def __str__(self) -> str:
        new, old = (
            to_latex(t).replace(r"\left", "").replace(r"\right", "") for t in (self.new, self.old)
        )
        return f"{new} for {old}"


def edits(equation: Term, known: Sequence[Term]) -> Iterator[Edit]:
    """The likeliest first. `known` are the symbols and quantities that may have been meant."""
    left, right = equation.args
    places = list(_places(right, (1,), None))
    places += () if left.op == "sym" or left.op in CALLS else _places(left, (0,), None)
    for kind in (_signs, _leading_signs, _numbers, _swaps, _extra, _missing, _names):
        for path, part, parent in places:
            for new in kind(part, parent, path[-1], known):
                whole = _put(equation, path, new)
                short_sum = parent is not None and parent.op == "+" and len(str(parent)) < 30
                small = short_sum or (part.depth < 3 and parent is not None and parent.op != "name")
                shown = path[:-1] if small else path
                yield Edit(_get(equation, shown), _get(whole, shown), whole)


def _places(
    term: Term, path: Path, parent: Term | None
) -> Iterator[tuple[Path, Term, Term | None]]:
    if not is_quantity(term):
        for place, arg in enumerate(term.args):
            if not (
                arg.is_formula or arg is INFINITY or (term.operator.has_variable and place == 1)
            ):
                yield from _places(arg, (*path, place), term)
    yield path, term, parent


def _get(term: Term, path: Path) -> Term:
    return _get(term.args[path[0]], path[1:]) if path else term


def _put(term: Term, path: Path, new: Term) -> Term:
    if not path:
        return new
    args = list(term.args)
    args[path[0]] = _put(args[path[0]], path[1:], new)
    return Term(term.op, tuple(args), term.value)


def _is_index(parent: Term | None, place: int) -> bool:
    if parent is None:
        return False
    bound = parent.op in ("sum", "product") and place > 1
    return bound or parent.op in (*CALLS, "factorial", "binomial") or (parent.op, place) == ("^", 1)


def _signs(part: Term, parent: Term | None, place: int, known: Sequence[Term]) -> Iterator[Term]:
    if part.op == "neg":
        yield part.args[0]
    elif parent is not None and parent.op == "+" and place:
        yield -part


def _leading_signs(
    part: Term, parent: Term | None, place: int, known: Sequence[Term]
) -> Iterator[Term]:
    if part.op != "neg" and (
        parent is None or (parent.op, place) in (("+", 0), ("exp", 0), ("^", 1), ("/", 0))
    ):
        yield -part


def _numbers(part: Term, parent: Term | None, place: int, known: Sequence[Term]) -> Iterator[Term]:
    """An exponent, an index or a number that is off."""
    value = constant(part)
    exponent = parent is not None and (parent.op, place) == ("^", 1)
    if part.op == "num":
        near = (
            part.value + 1,
            part.value - 1,
            part.value * 2,
            part.value / 2,
            *map(Fraction, range(1, 3 if _is_index(parent, place) else 10)),
        )
        yield from (
            number(n)
            for n in near
            if n.denominator == 1 and n >= (not _is_index(parent, place) or exponent)
        )
    elif _is_index(parent, place):
        yield from (expanded(part + step) for step in (1, -1))
    if part.op == "^" and constant(part.args[1]) == 2 or part.op == "sqrt":
        yield part.args[0]
    if (
        value is None
        and (part.op in ("sym", "+") or part.op in CALLS)
        and not (parent is not None and parent.op == "^")
    ):
        yield part**2


def _swaps(part: Term, parent: Term | None, place: int, known: Sequence[Term]) -> Iterator[Term]:
    if part.op == "/":
        yield part.args[1] / part.args[0]
    if part.op in ("+", "*", "/"):
        for a, b in combinations([x for x in atoms(part) if x.op == "sym"][:6], 2):
            yield substitute(part, {a.value: b, b.value: a})
        leaves = [(path, t) for path, t, _ in _places(part, (), None) if t.op == "sym"]
        for (here, a), (there, b) in combinations(leaves, 2) if len(leaves) < 9 else ():
            if a is not b and here[0] != there[0]:
                yield _put(_put(part, here, b), there, a)


def _extra(part: Term, parent: Term | None, place: int, known: Sequence[Term]) -> Iterator[Term]:
    if part.op == "*":
        yield from (product(part.args[:k] + part.args[k + 1 :]) for k in range(len(part.args)))
    if part.op == "/":
        yield from (part.args[0], 1 / part.args[1])


def _missing(part: Term, parent: Term | None, place: int, known: Sequence[Term]) -> Iterator[Term]:
    if parent is None or parent.op in ("neg", "+", "exp", "sqrt", "/") and part.op != "neg":
        for factor in (*map(number, (2, 3, 4)), *known):
            yield product((factor, *(part.args if part.op == "*" else (part,))))
            if parent is None or parent.op != "/":
                yield part / factor


def _names(part: Term, parent: Term | None, place: int, known: Sequence[Term]) -> Iterator[Term]:
    if part.op == "sym" or part.op in CALLS:
        yield from (other for other in known if other is not part and other.op != "+")
