"""The table of operators. A term can be built only if it fits one of these rows.

A row gives an operator's shape, and what rules may assume of it; no default grants anything.
Each evaluator and printer keeps its own cases, so that the cross-check stays independent.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property, partial


class Sort(Enum):
    """What may stand as an argument. The values are the words of an error message."""

    NUMBER = "an expression"
    FORMULA = "a formula"
    EITHER = "an expression or a formula"  # as a result: whichever the first argument is
    BOUND = "a symbol as its variable"  # always second, and bound in the first argument alone
    VARIABLE = "a symbol to vary"  # likewise, but it stays free


class Holds(Enum):
    """What a term's `value` is."""

    NOTHING = "no value"
    FRACTION = "a Fraction as its value"
    NAME = "a name as its value"
    SIDE = "a side, -1, 0 or 1, as its value"
    LABEL = "a Label with a parameter for each further argument"
    MARK = "no value, or the formula by which the checker marks it"


@dataclass(frozen=True, eq=False)
class Operator:
    name: str
    takes: tuple[Sort, ...]
    gives: Sort
    rest: Sort | None = None  # the sort of any number of further arguments
    holds: Holds = Holds.NOTHING
    total: bool = False  # it has a value exactly where all its arguments have one
    strict: bool = False  # it has a value only where all its arguments have one
    continuous: bool = False  # on its domain, as `calculus.continuous` narrows it
    finite: bool = False  # any value that it takes at real arguments is a real number
    rational: bool = False  # plain arithmetic, if an exponent is an integer
    lenient: bool = True  # an undefined argument may change its value, and not just undo it
    branching: bool = False  # it chooses between formulas for its value, so it may have kinks
    rounds: bool = False  # its value is an integer next to its argument
    folds: bool = False  # it joins a list, and a list of one prints as its member
    signs: tuple[int, ...] = ()  # a comparison holds where left - right has one of these
    since: int | None = 2  # the first evidence format that may hold it; None if none may
    # What it abbreviates, in the notation of evidence files, with its arguments as the symbols
    # a, b, c. The checker writes this out before any rule sees the operator.
    means: str = ""

    @cached_property
    def binds(self) -> bool:
        return Sort.BOUND in self.takes

    @cached_property
    def has_variable(self) -> bool:
        """Its second argument is a symbol for which no value can be put in the first."""
        return self.binds or Sort.VARIABLE in self.takes

    @cached_property
    def connective(self) -> bool:
        """It makes a formula of formulas, and of nothing else."""
        return self.gives is Sort.FORMULA and set(self.takes) == {Sort.FORMULA}


NUMBER, FORMULA, EITHER = Sort.NUMBER, Sort.FORMULA, Sort.EITHER
BOUND, VARIABLE = Sort.BOUND, Sort.VARIABLE

# The rows of evidence format 1, which never change.
_number = partial(Operator, gives=NUMBER, finite=True, lenient=False, since=1)
_formula = partial(Operator, gives=FORMULA, finite=True, lenient=False, since=1)
_partial = partial(_number, strict=True, continuous=True)
_total = partial(_partial, total=True)
_FORMAT_1 = (
    _total("num", (), holds=Holds.FRACTION, rational=True),
    _total("sym", (), holds=Holds.NAME, rational=True),
    _number("oo", (), finite=False),
    _total("+", (NUMBER,), rest=NUMBER, folds=True, rational=True),  # a - b is +(a, neg(b))
    _total("*", (NUMBER,), rest=NUMBER, folds=True, rational=True),
    _total("neg", (NUMBER,), rational=True),
    _partial("/", (NUMBER, NUMBER), rational=True),
    _partial("^", (NUMBER, NUMBER), rational=True),
    _partial("sqrt", (NUMBER,)),
    _total("exp", (NUMBER,)),
    _partial("log", (NUMBER,)),
    _total("abs", (NUMBER,), branching=True),
    _total("min", (NUMBER,), rest=NUMBER, folds=True, branching=True),
    _total("max", (NUMBER,), rest=NUMBER, folds=True, branching=True),
    _total("floor", (NUMBER,), continuous=False, rounds=True),
    _total("ceil", (NUMBER,), continuous=False, rounds=True),
    _number("diff", (NUMBER, VARIABLE), holds=Holds.MARK),
    # sum(f, i, a, b), where b may be oo
    _number("sum", (NUMBER, BOUND, NUMBER, NUMBER)),
    # limit(f, x, a)
    _number("limit", (NUMBER, BOUND, NUMBER), holds=Holds.SIDE, finite=False, lenient=True),
    # root(P, y, a, b): the least root y of the polynomial P strictly between a and b
    _number("root", (NUMBER, BOUND, NUMBER, NUMBER), continuous=True),
    # if(c, t, u): t where c holds, u where it fails
    _number("if", (FORMULA, NUMBER, NUMBER), continuous=True, branching=True),
    # guard(c, t): t where c holds, undefined elsewhere
    _number("guard", (FORMULA, NUMBER), continuous=True),
    # soft(t): t where t is defined, unknown elsewhere
    _number("soft", (NUMBER,), continuous=True),
    # name(t, v1, ...): t with the parameters of its label set to v1, ...
    _number("name", (EITHER,), gives=EITHER, rest=NUMBER, holds=Holds.LABEL),
    _formula("=", (NUMBER, NUMBER), signs=(0,)),
    _formula("!=", (NUMBER, NUMBER), signs=(-1, 1)),
    _formula("<", (NUMBER, NUMBER), signs=(-1,)),
    _formula("<=", (NUMBER, NUMBER), signs=(-1, 0)),
    _formula(">", (NUMBER, NUMBER), signs=(1,)),
    _formula(">=", (NUMBER, NUMBER), signs=(0, 1)),
    _formula("true", ()),
    _formula("false", ()),
    _formula("and", (FORMULA,), rest=FORMULA, folds=True),
    _formula("or", (FORMULA,), rest=FORMULA, folds=True),
    _formula("not", (FORMULA,)),
    _formula("->", (FORMULA, FORMULA)),
    _formula("<->", (FORMULA, FORMULA)),
    # entails(h1, ..., c): if every h is defined and true, so is c
    _formula("entails", (FORMULA,), rest=FORMULA, folds=True, lenient=True),
    # defined(t), which is never undefined itself
    _formula("defined", (NUMBER,), lenient=True),
)

_BINOMIAL = """(guard (and (>= a 0) (= (floor a) a) (= (floor b) b))
    (if (and (>= b 0) (<= b a)) (/ (factorial a) (* (factorial b) (factorial (+ a (neg b))))) 0))"""

_unknown = partial(
    Operator, takes=(), gives=NUMBER, rest=NUMBER, holds=Holds.NAME, strict=True, finite=True
)

_ROWS = (
    *_FORMAT_1,
    # integral(f, x, a, b), where a and b may be infinite
    _number("integral", (NUMBER, BOUND, NUMBER, NUMBER), since=2),
    # product(f, i, a, b), of finitely many factors
    _number("product", (NUMBER, BOUND, NUMBER, NUMBER), since=2),
    _partial("factorial", (NUMBER,), continuous=False, since=2),
    Operator("binomial", (NUMBER, NUMBER), NUMBER, means=_BINOMIAL),
    _total("pi", (), since=2),
    _total("sin", (NUMBER,), since=2),
    _total("cos", (NUMBER,), since=2),
    _total("atan", (NUMBER,), since=2),
    _partial("acos", (NUMBER,), since=2),
    # An unknown function at some arguments; a sequence; and a derivative: see `unknowns.py`.
    _unknown("call", total=True),
    _unknown("entry", total=True),
    _unknown("partial"),
    # body(t, x): the function that takes x to t, which only a witness holds
    Operator("body", (NUMBER, BOUND), NUMBER),
    # forall(c, x): c is defined and true at every x of a range. It is never undefined itself.
    Operator("forall", (FORMULA, BOUND), FORMULA, holds=Holds.NAME, finite=True),
    # near(c, x, a): likewise at every x of some interval around a
    Operator("near", (FORMULA, BOUND, NUMBER), FORMULA, finite=True),
    # first(c, n, a): the least integer n >= a at which c is defined and true
    Operator("first", (FORMULA, BOUND, NUMBER), NUMBER, finite=True),
    # Brackets that a report keeps. They are only ever printed.
    Operator("group", (EITHER,), EITHER, since=None),
)

OPERATORS = {row.name: row for row in _ROWS}

_BY_SIGNS = {frozenset(row.signs): row.name for row in _ROWS if row.signs}
COMPARISONS = tuple(_BY_SIGNS.values())
# For `<`: the comparison that holds where it fails, `>=`; with its sides swapped, `>`; with
# equality allowed, `<=`. STRICTER undoes the last.
OPPOSITE = {op: _BY_SIGNS[frozenset((-1, 0, 1)) - signs] for signs, op in _BY_SIGNS.items()}
TURNED = {op: _BY_SIGNS[frozenset(-s for s in signs)] for signs, op in _BY_SIGNS.items()}
WEAKER = {_BY_SIGNS[frozenset((s,))]: _BY_SIGNS[frozenset((s, 0))] for s in (-1, 1)}
STRICTER = {weak: strict for strict, weak in WEAKER.items()}
INEQUALITIES = tuple(op for op in COMPARISONS if op in WEAKER or op in STRICTER)
