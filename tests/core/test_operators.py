"""Every row of the table of operators, in every evaluator and printer."""

import math
from contextlib import suppress
from fractions import Fraction
from string import ascii_lowercase

import numpy as np
import pytest
from flint import ctx

from derive import Derivation, Eq, InputError, Verdict, defined, derived, diff, parse, prove
from derive.check.meaning.calculus import UNKNOWN, continuous, derivative, finite
from derive.check.meaning.evaluate import Evaluation
from derive.check.meaning.series import parts
from derive.check.meaning.translate import translated
from derive.check.meaning.unfolding import to_prove, unfold
from derive.check.meaning.values import Undefined, ball
from derive.check.polynomials.algebraic import Undecided
from derive.check.versions import lowest_format
from derive.convert.latex import to_latex
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core import notation
from derive.core.errors import DeriveError, Rejected
from derive.core.functions import constant
from derive.core.operators import (
    BOUND,
    FORMULA,
    NUMBER,
    OPERATORS,
    OPPOSITE,
    TURNED,
    WEAKER,
    Holds,
    Operator,
)
from derive.core.term import ONE, Label, Term, number, rewrite, substitute, symbol
from derive.core.text import to_text
from derive.core.unknowns import body
from derive.model.base.places import uses
from derive.report import terminal
from derive.report.latex.layout import Layout
from derive.run.crosscheck import numeric
from derive.search.points.floats import Floats

x, y, i = map(symbol, "xyi")
POINT = {"x": number(Fraction(5, 2)), "y": number(3)}
BODIES = {"f": body("uv", parse("u^2*v")), "p": body("n", parse("2^n"))}

# For each row, a term that it heads, and the value of that term at x = 5/2, y = 3.
EXAMPLES = {
    "num": ("7/2", 3.5),
    "sym": ("x", 2.5),
    "oo": ("(oo)", math.inf),
    "+": ("(+ x y 1)", 6.5),
    "*": ("(* 2 x y)", 15),
    "neg": ("(neg x)", -2.5),
    "/": ("(/ y x)", 1.2),
    "^": ("(^ x y)", 15.625),
    "sqrt": ("(sqrt x)", math.sqrt(2.5)),
    "exp": ("(exp x)", math.exp(2.5)),
    "log": ("(log x)", math.log(2.5)),
    "abs": ("(abs (+ x -4))", 1.5),
    "min": ("(min y x 4)", 2.5),
    "max": ("(max x y 1)", 3),
    "floor": ("(floor x)", 2),
    "ceil": ("(ceil x)", 3),
    "diff": ("(diff (^ x 3) x)", 18.75),
    "sum": ("(sum (* i x) i 1 y)", 15),
    "product": ("(product (+ i x) i 1 y)", 3.5 * 4.5 * 5.5),
    "factorial": ("(factorial (+ y 1))", 24),
    "binomial": ("(binomial (+ y 2) y)", 10),
    "integral": ("(integral (* i x) i 1 y)", 10),
    "call": ("(call:f x y)", 18.75),
    "entry": ("(entry:p y)", 8),
    "partial": ("(partial:f@0 x y)", 15),
    "body": ("(body (* i x) i)", None),
    "forall": ("(forall:real (< i x) i)", False),
    "near": ("(near (< i y) i x)", True),
    "pi": ("(pi)", math.pi),
    "sin": ("(sin x)", math.sin(2.5)),
    "cos": ("(cos x)", math.cos(2.5)),
    "atan": ("(atan x)", math.atan(2.5)),
    "acos": ("(acos (/ x y))", math.acos(2.5 / 3)),
    "limit": ("(limit+ (+ i x) i 0)", 2.5),
    "root": ("(root (+ (^ i 2) (neg x)) i 0 y)", math.sqrt(2.5)),
    "first": ("(first (> (^ i 2) (* x y)) i 0)", 3),
    "if": ("(if (> x y) 1 x)", 2.5),
    "guard": ("(guard (< x y) x)", 2.5),
    "soft": ("(soft x)", 2.5),
    "name": ("(name:W:1:i (* i y) x)", 7.5),
    "=": ("(= x y)", False),
    "!=": ("(!= x y)", True),
    "<": ("(< x y)", True),
    "<=": ("(<= y x)", False),
    ">": ("(> x y)", False),
    ">=": ("(>= y 3)", True),
    "true": ("(true)", True),
    "false": ("(false)", False),
    "and": ("(and (> x 0) (> x y))", False),
    "or": ("(or (> x y) (> x 0))", True),
    "not": ("(not (> x y))", True),
    "->": ("(-> (> x 0) (> x y))", False),
    "<->": ("(<-> (< x 0) (> x y))", True),
    "entails": ("(entails (> x 0) (> x y))", False),
    "defined": ("(defined (log (+ x -4)))", False),
}
LANGUAGE = [op for op, row in OPERATORS.items() if row.since is not None]


def example(op):
    assert op in EXAMPLES, f"the row `{op}` needs an example"
    term = notation.read(EXAMPLES[op][0])
    assert term.op == op
    return term


def cross_check(term):
    found = numeric.evaluate(term, POINT | BODIES)
    return found if term.is_formula else float(found)


def checker(term):
    with ctx.workprec(128):
        at, term = Evaluation(POINT | BODIES), unfold(term)
        return at.truth(term) if term.is_formula else float(ball(at.value(term)))


def floats(term):
    point = {name: np.array([float(value.value)]) for name, value in POINT.items()}
    (found,) = Floats(point, 1)(unfold(term))
    if np.isnan(found):
        raise Undecided("floats give no value")
    return bool(found > 0) if term.is_formula else found


def sympy_bridge(term):
    return cross_check(from_sympy(to_sympy(term, conditions=True)))


def translation(term):
    """The value is the cross-check's; the translation must at least know that there is one."""
    closed = unfold(substitute(term, POINT))
    if term.is_formula:
        truth = translated([], frozenset(), lambda t: t.holds(closed, True, hopeful=False))
        if not isinstance(truth, bool):
            raise Undecided("the translation knows nothing of it")
        return truth
    cases = translated([], frozenset(), lambda t: t.cases(closed))
    if all(value is None for _, value in cases):
        raise Undecided("the translation knows nothing of it")
    return cross_check(term)


READERS = {
    "checker": checker,
    "translation": translation,
    "cross-check": cross_check,
    "floats": floats,
    "sympy": sympy_bridge,
    "text": lambda term: cross_check(parse(to_text(term))),
    "latex": lambda term: cross_check(parse(f"${to_latex(term)}$")),
}
# Where a reader is meant to have no case. It must then refuse.
GAPS = {
    "oo": {"checker", "translation", "text", "latex"},  # it stands only as a bound
    "limit": {"checker", "translation", "floats"},  # the rule `squeeze` removes it
    "name": {"text", "latex"},  # only a paper can read its own names
    "root": {"latex"},  # it is set as the least member of a set, which is not read
    "first": {"latex", "sympy"},
    "defined": {"sympy"},
    "body": set(READERS),  # it stands only in a point
    **dict.fromkeys(("call", "entry", "partial"), {"floats", "text", "latex"}),  # need a scope
    "forall": {"checker", "translation", "floats", "sympy"},  # it takes a proof
    "near": set(READERS) - {"checker", "floats"},  # only a root's derivative holds it
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("op", LANGUAGE)
def test_each_reader_gives_each_operator_its_value(op, reader):
    term = example(op)
    if reader not in GAPS.get(op, ()):
        assert READERS[reader](term) == pytest.approx(EXAMPLES[op][1], rel=1e-9)
    elif op != "name":
        with pytest.raises(DeriveError):
            READERS[reader](term)


@pytest.mark.parametrize("op", LANGUAGE)
def test_each_operator_is_written_as_evidence_and_shown_in_reports(op):
    term = example(op)
    assert notation.write(term) == EXAMPLES[op][0]
    assert lowest_format(term) >= OPERATORS[op].since
    for shown in (terminal.formula(term), "".join(Layout(frozenset()).rows(term, 400)[0])):
        assert all(name in shown for name in term.free) or op in ("name", "guard")


@pytest.mark.parametrize("op", [op for op in LANGUAGE if OPERATORS[op].gives is not FORMULA])
def test_both_ways_of_differentiating_agree_on_each_operator(op):
    slope = diff(example(op), x)
    if op != "first" and "checker" not in GAPS.get(op, ()):  # no rule says where it jumps
        assert checker(slope) == pytest.approx(cross_check(slope), rel=1e-9)


@pytest.mark.parametrize("op", [op for op in LANGUAGE if OPERATORS[op].binds])
def test_no_binder_captures_a_symbol_or_lets_its_variable_be_set(op):
    term = example(op)
    bound = term.args[1]
    assert bound.value not in term.free and term.bound == bound.free
    assert substitute(term, {bound.value: ONE}) is term is rewrite(term, bound, ONE)
    moved = substitute(term, {"x": bound})
    assert bound.value in moved.free
    if "cross-check" not in GAPS.get(op, ()):
        assert cross_check(substitute(moved, {bound.value: x})) == pytest.approx(cross_check(term))


@pytest.mark.parametrize("op", OPERATORS)
def test_each_row_is_consistent(op):
    row = OPERATORS[op]
    assert row.strict or not row.total
    assert not row.has_variable or (row.takes[1] not in (NUMBER, FORMULA) and not row.strict)
    assert not row.strict or {*row.takes, row.rest} <= {NUMBER, None}
    if row.means:
        assert {*row.takes} <= {NUMBER} and row.rest is None and row.holds is Holds.NOTHING
        meant = notation.read(row.means)
        assert meant.free == set(ascii_lowercase[: len(row.takes)])
        assert meant.is_formula == (row.gives is FORMULA)
        assert lowest_format(meant) <= row.since


def test_the_operators_of_format_1_never_change():
    released = (
        "num sym oo + * neg / ^ sqrt exp log abs min max floor ceil diff sum limit root if guard "
        "soft name = != < <= > >= true false and or not -> <-> entails defined"
    )
    assert {op for op, row in OPERATORS.items() if row.since == 1} == set(released.split())


@pytest.mark.parametrize("op", OPPOSITE)
def test_comparisons_are_negated_turned_and_weakened(op):
    for a in map(number, (0, 1, 2)):
        truth = cross_check(Term(op, (a, ONE)))
        assert cross_check(Term(OPPOSITE[op], (a, ONE))) != truth
        assert cross_check(Term(TURNED[op], (ONE, a))) == truth
        if op in WEAKER:
            assert cross_check(Term(WEAKER[op], (a, ONE))) == (truth or a is ONE)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (("gamma_function", (x,)), "unknown operation 'gamma_function'"),
        ((["+"], (x,)), "unknown operation"),
        (("exp", (x, y)), "`exp` takes 1 argument, not 2"),
        (("+", ()), "`\\+` takes at least 1 argument, not 0"),
        (("exp", [x]), "needs a tuple"),
        (("exp", (5,)), "needs terms as its arguments, found 5"),
        (("exp", (x > 0,)), "needs an expression, found `x > 0`"),
        (("and", (x > 0, y)), "needs a formula, found `y`"),
        (("sum", (x, ONE, ONE, y)), "needs a symbol as its variable, found `1`"),
        (("diff", (x, x + y)), "needs a symbol"),
        (("exp", (x,), 2), "needs no value, found 2"),
        (("num", (), 1.0), "needs a Fraction"),
        (("num", (), (1, 1)), "needs a Fraction"),
        (("sym", (), "x + y"), "needs a name"),
        (("sym", (), "5"), "needs a name"),
        (("limit", (x, x, y)), "needs a side"),
        (("limit", (x, x, y), 2), "needs a side"),
        (("diff", (x, x), y), "the formula by which"),
        (("name", (x, y), Label("W")), "a parameter for each"),
        (("name", (x, y, y), Label("W", ("x", "x"))), "a parameter for each"),
        (("name", (x, y), Label("W", ("x",), 2)), "a parameter for each"),
    ],
)
def test_a_term_that_fits_no_row_is_refused(parts, message):
    with pytest.raises(InputError, match=message):
        Term(*parts)


@pytest.mark.parametrize(
    "text",
    [
        *("(group x)", "(sym:x)", "(num)", "(exp+ x)", "(exp: x)", "(exp:f x)", "(++ x)", "()"),
        *("(limit: x x 0)", "(limit++ x x 0)", "(name x)", "(name+:W:0 x)", "(diff:1 x x)"),
    ],
)
def test_evidence_has_one_spelling_for_each_operator(text):
    with pytest.raises(InputError):
        notation.read(text)


def test_a_term_cannot_be_changed():
    term = x + y
    for change in (lambda: setattr(term, "op", "*"), lambda: delattr(term, "args")):
        with pytest.raises(AttributeError, match="cannot be changed"):
            change()
    assert str(term) == "x + y"


def test_brackets_for_printing_are_no_part_of_a_statement():
    found = prove(Eq(Term("group", (x,)), x))
    assert found.verdict == Verdict.OPEN and "`group` is not part" in found.note


@pytest.fixture
def added(monkeypatch):
    """A term of a row that has just been added, and has no case anywhere."""

    def add(row, *args, value=None):
        monkeypatch.setitem(OPERATORS, row.name, row)
        return Term(row.name, args, value)

    return add


NOWHERE = 1 / (x - x)
STRANGERS = [
    (Operator("new_constant", (), NUMBER), (), None),
    (Operator("new_function", (NUMBER,), NUMBER), (x,), None),
    (Operator("new_strict", (NUMBER, NUMBER), NUMBER, strict=True), (x, y), None),
    (Operator("new_lenient", (NUMBER,), NUMBER), (NOWHERE,), None),
    (Operator("new_binder", (NUMBER, BOUND, NUMBER), NUMBER), (i * x, i, y), None),
    (Operator("new_named", (), NUMBER, rest=NUMBER, holds=Holds.NAME), (x,), "f"),
    (Operator("new_relation", (NUMBER, NUMBER), FORMULA), (x, y), None),
    (Operator("new_connective", (FORMULA, FORMULA), FORMULA), (x > 0, y > 0), None),
    (Operator("new_quantifier", (FORMULA, BOUND), FORMULA), (i < x, i), None),
]
strangers = pytest.mark.parametrize(
    ("row", "args", "value"), STRANGERS, ids=[row.name for row, *_ in STRANGERS]
)


@strangers
@pytest.mark.parametrize("reader", READERS)
def test_a_reader_with_no_case_for_an_operator_refuses_it(added, row, args, value, reader):
    term = added(row, *args, value=value)
    with pytest.raises(DeriveError) as refusal:
        READERS[reader](term) if reader != "latex" else to_latex(term)
    assert not isinstance(refusal.value, (Undefined, numeric.Undefined))


@strangers
def test_no_rule_assumes_anything_of_an_operator_that_it_does_not_know(added, row, args, value):
    term = added(row, *args, value=value)
    assert notation.read(notation.write(term)) is term
    assert lowest_format(term) == 2
    assert constant(term) is None and not finite(term)
    if "x" in term.free and not term.is_formula:
        assert derivative(term, "x") is UNKNOWN and parts(term, "x") is None
        with pytest.raises(Rejected):
            continuous(term, frozenset("x"))


@strangers
def test_nothing_is_proved_or_refuted_of_an_operator_with_no_rule(added, row, args, value):
    term = added(row, *args, value=value)
    for claim in (term, ~term) if term.is_formula else (Eq(term, 3), defined(term)):
        with suppress(InputError):
            found = prove(claim, [Eq(symbol(k), v) for k, v in POINT.items()])
            assert found.verdict == Verdict.OPEN


def test_a_derived_term_under_any_binder_does_not_see_what_is_assumed_outside(added):
    quantifier = Operator("new_quantifier", (FORMULA, BOUND), FORMULA)
    term = added(quantifier, derived(i + 1, Derivation()) > 0, i)
    ((_, place),) = uses([term], bool)
    assert place.read(i).free == place.bound and "i" not in place.bound


TRIANGLE = Operator("triangle", (NUMBER,), NUMBER, means="(guard (>= a 0) (sum i i 1 a))")


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (lambda t: Eq(t(number(4)), 10), Verdict.PROVED),
        (lambda t: Eq(t(t(number(2))), 6), Verdict.PROVED),
        (lambda t: Eq(t(i), i * (i + 1) / 2), Verdict.PROVED),  # its own index is renamed
        (lambda t: Eq(t(number(4)), 4), Verdict.REFUTED),
        (lambda t: t(i - 5) >= 0, Verdict.REFUTED),  # undefined below 0
    ],
)
def test_an_operator_is_decided_by_what_it_means(added, claim, verdict):
    found = prove(claim(lambda n: added(TRIANGLE, n)), i >= 0, "i")
    assert found.verdict == verdict


def test_a_derivative_inside_an_abbreviation_is_marked_as_any_other(added):
    kinked = Operator("kinked", (NUMBER,), FORMULA, means="(not (defined a))")
    slope = diff(abs(x), x)
    assert (
        to_prove(added(kinked, slope)) is to_prove(~defined(slope)) is not unfold(~defined(slope))
    )
