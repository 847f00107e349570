"""Unknown functions and sequences, what may be assumed of them, and the bodies of a witness.

A function's name is the value of a `call`, `entry` or `partial` term, so it is not among the
term's free symbols. A call with no arguments stands for the function itself.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from derive.core.errors import InputError
from derive.core.functions import And, Implies, constant, defined, partial
from derive.core.term import INFINITY, TRUE, Term, TermLike, as_term, fresh, symbol, symbol_of

CALLS = ("call", "entry", "partial")
# A quantifier's range. `like_x` is that of the symbol x, until a statement settles what that is.
REAL, INTEGER, LIKE = "real", "integer", "like_"
SHAPES = ("increasing", "decreasing", "convex", "concave", "smooth")


def function(name: str) -> Term:
    return Term("call", (), name)


def sequence(name: str) -> Term:
    return Term("entry", (), name)


def name_of(call: Term) -> str:
    return str(call.value).partition("@")[0]


def places_of(call: Term) -> list[int]:
    """The arguments in which a call is differentiated, counted from 0: `W@0@1` is W_12."""
    _, *places = call.value.split("@")
    known = [str(place) for place in range(len(call.args))]
    if bool(places) != (call.op == "partial") or not set(places).issubset(known):
        raise InputError(f"{call.value[:40]!r} names no function of {len(known)} arguments")
    return list(map(int, places))


@lru_cache(maxsize=1 << 16)
def operators(term: Term) -> frozenset[str]:
    return frozenset((term.op,)).union(*map(operators, term.args))


def has(ops: Iterable[str], *terms: Term) -> bool:
    """Whether any of the terms holds one of these operators."""
    wanted = frozenset(ops)
    return any(not wanted.isdisjoint(operators(term)) for term in terms)


def has_calls(*terms: Term) -> bool:
    return has(CALLS, *terms)


def calls(*terms: Term) -> list[Term]:
    """Every call, those under a binder too."""
    found = (t for term in terms if has_calls(term) for t in term.walk() if t.op in CALLS)
    return list(dict.fromkeys(found))


def functions(*terms: Term) -> list[str]:
    return sorted(set(map(name_of, calls(*terms))))


def is_whole(term: Term, integers: Collection[str]) -> bool:
    """By its form alone, any value that the term has is an integer."""
    if term.op == "sym":
        return term.value in integers
    if (value := constant(term)) is not None:
        return value.denominator == 1
    if term.op in ("+", "*", "neg", "abs", "min", "max", "if"):
        return all(arg.is_formula or is_whole(arg, integers) for arg in term.args)
    return term.operator.rounds


def ForAll(variables: TermLike | Sequence[TermLike], formula: TermLike) -> Term:
    """The formula is defined and holds at every value of a symbol, or of several.

    A symbol ranges over what it is declared to be, or else over the reals.
    """
    names = list(map(symbol_of, variables if isinstance(variables, Sequence) else [variables]))
    if len(set(names)) < len(names) or not names:
        raise InputError(f"ForAll needs symbols, each once, not ({', '.join(names)})")
    return quantified([(name, LIKE + name) for name in names], as_term(formula))


def quantified(variables: Sequence[tuple[str, str]], formula: Term) -> Term:
    """`variables` are names, each with its range."""
    for name, kind in reversed(variables):
        formula = Term("forall", (formula, symbol(name)), kind)
    return formula


def prefix(formula: Term) -> tuple[list[tuple[str, str]], Term]:
    """The inverse of `quantified`."""
    variables = []
    while formula.op == "forall":
        variables.append((formula.args[1].value, formula.value))
        formula = formula.args[0]
    return variables, formula


def body(variables: Sequence[str], value: Term) -> Term:
    """A function as a witness gives it."""
    for name in reversed(variables):
        value = Term("body", (value, symbol(name)))
    return value


def opened(term: Term) -> tuple[list[str], Term]:
    """The inverse of `body`."""
    variables = []
    while term.op == "body":
        variables.append(term.args[1].value)
        term = term.args[0]
    return variables, term


class Shape(NamedTuple):
    """`convex(f, low, high)` and the like. They abbreviate formulas, and print as typed."""

    word: str
    function: Term  # a call with no arguments
    low: Term = -INFINITY
    high: Term = INFINITY

    @property
    def arguments(self) -> tuple[Term, ...]:
        whole = self.low is -INFINITY and self.high is INFINITY
        return (self.function,) if whole else (self.function, self.low, self.high)

    def formula(self, domain: Callable[[Term], Term] = lambda x: TRUE) -> Term:
        """The interval is closed, but for `smooth` it is open."""
        word, f, low, high = self
        count = 1 if word == "smooth" else 3 if word.startswith("con") else 2
        taken = low.free | high.free | {f.value}
        names = [fresh(name, taken) for name in ("ijk" if f.op == "entry" else "rst")[-count:]]
        xs = list(map(symbol, names))
        order = [a < b for a, b in zip(xs, xs[1:], strict=False)]
        ends = "<" if word == "smooth" else "<="
        order = [Term(ends, (low, xs[0]))] * (low is not -INFINITY) + order
        order += [Term(ends, (xs[-1], high))] * (high is not INFINITY)
        if count == 1:
            holds = defined(partial(f(*xs), 0))
        elif count == 2:
            holds = f(xs[0]) <= f(xs[1]) if word == "increasing" else f(xs[0]) >= f(xs[1])
        else:
            r, s, t = xs
            sides = (t - r) * f(s), (t - s) * f(r) + (s - r) * f(t)
            holds = Term("<=" if word == "convex" else ">=", sides)
        condition, kind = And(*order, *map(domain, xs)), INTEGER if f.op == "entry" else REAL
        return quantified(
            [(name, kind) for name in names],
            holds if condition is TRUE else Implies(condition, holds),
        )


def smooth_at(call: Term) -> Term:
    return defined(partial(call, 0))


@lru_cache(maxsize=256)
def shape_of(formula: Term) -> Shape | None:
    """The shape that a formula is, letter for letter, if it is one."""
    inside = prefix(formula)[1]
    links = inside.args[0] if inside.op == "->" else TRUE
    sides = [s for link in (links.args if links.op == "and" else [links]) for s in link.args]
    for call in calls(formula)[-1:]:
        f = (sequence if call.op == "entry" else function)(name_of(call))
        ends = [(a, b) for a in (-INFINITY, *sides[:1]) for b in (INFINITY, *sides[-1:])]
        for low, high in (pair for pair in ends if not any(end.is_formula for end in pair)):
            for word in SHAPES:
                if Shape(word, f, low, high).formula() is formula:
                    return Shape(word, f, low, high)
    return None


def shaped(word: str, f: TermLike, *ends: TermLike) -> Term:
    given = as_term(f)
    formal = all(arg.op == "sym" for arg in given.args)
    if given.op not in ("call", "entry") or len(given.args) > 1 or not formal:
        raise InputError(f"`{word}` takes an unknown function of one argument, not `{given}`")
    if word == "smooth" and given.op == "entry":
        raise InputError(f"the sequence `{given.value}` has no derivative")
    if len(ends) not in (0, 2):
        raise InputError(f"write {word}(f), or {word}(f, a, b) for an interval")
    shape = Shape(word, Term(given.op, (), given.value), *map(as_term, ends))
    if shape.low is INFINITY or shape.high is -INFINITY:
        raise InputError(f"the interval of `{word}` runs upward, from its first end to its second")
    return shape.formula()


def increasing(f: TermLike, *interval: TermLike) -> Term:
    """`f` never falls: on all the reals, or with `increasing(f, a, b)` from `a` to `b`."""
    return shaped("increasing", f, *interval)


def decreasing(f: TermLike, *interval: TermLike) -> Term:
    return shaped("decreasing", f, *interval)


def convex(f: TermLike, *interval: TermLike) -> Term:
    """`f` lies on or below its chords: on all the reals, or from `a` to `b`."""
    return shaped("convex", f, *interval)


def concave(f: TermLike, *interval: TermLike) -> Term:
    return shaped("concave", f, *interval)
