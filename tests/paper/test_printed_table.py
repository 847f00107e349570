import pytest

from derive import InputError, Paper, Piecewise, PrintedTable, holds, oo, parse, rounds_to

x, mu = parse("x"), parse("mu")
STAY = Piecewise((oo, x >= mu), (1 / (mu - x), True))


def table(text, **options):
    return PrintedTable(x, {"Stay": STAY}, text, {mu: 4}, **options)


@pytest.mark.parametrize(
    ("term", "digits", "rounded", "cut"),
    [
        ("2/3", "0.67", True, True),
        ("2/3", "0.66", False, True),
        ("2/3", "0.68", False, False),
        ("0.67", "0.66", False, False),
        ("1/3", "0.34", False, False),
        ("-2/3", "-0.66", False, True),
        ("-1/3", "-0.34", False, False),
        ("-0.007", "-0.00", False, True),
        ("sqrt(2)", "1.41", True, True),
        ("sqrt(2)", "1.410", False, False),
        ("1085.8", "1085", False, True),
    ],
)
def test_digits_are_rounded_or_cut_towards_zero(term, digits, rounded, cut):
    assert [holds(rounds_to(term, digits, cut=c)) for c in (False, True)] == [rounded, cut]


@pytest.mark.parametrize(
    ("row", "options", "shown"),
    [
        ("1 0.33", {}, "0.333 (0.33)"),
        ("1 0.3", {}, "0.33 (0.3)"),
        ("1 0.3", {"places": 2}, "0.333 (not 0.3)"),
        ("2.5 0.66", {}, "0.667 (not 0.66)"),
        ("2.5 0.66", {"cut": True}, "0.667 (cut to 0.66)"),
        ("2 =0.5", {}, "0.50 (0.5)"),
        ("1 =0.3", {}, "0.33 (not 0.3)"),
        ("4 inf", {}, r"$\infty$ ($\infty$)"),
        ("3 inf", {}, r"1.0 (not $\infty$)"),
        ("5 -1", {}, r"$\infty$ (not -1)"),
    ],
)
def test_the_regenerated_cell_and_the_formula_say_the_same(row, options, shown):
    printed = table(row, **options)
    headings, rows = printed.compared(Twice=lambda load: 2 * load)
    assert headings == ["$x$", "Stay", "Twice"]
    assert rows() == [[row.split()[0], shown, 2 * float(row.split()[0])]]
    assert holds(printed.agrees()) == ("not" not in shown)


def test_a_replaced_cell_leaves_the_printed_table_as_it_was():
    printed = table("1 0.33\n2 0.60")
    assert holds(printed.replaced("Stay", {"2": "0.50"}).agrees())
    assert holds(printed.replaced("Stay", {"2": "?"}).agrees("Stay"))
    assert not holds(printed.agrees()) and printed.rows == [["1", "0.33"], ["2", "0.60"]]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: rounds_to(x, 4.60), "as text"),
        (lambda: table("1 0.3 0.4"), "needs 2 cells"),
        (lambda: table("1 0,3"), "'0,3'"),
        (lambda: table("one 0.3"), "'one'"),
        (lambda: table("1 0.3\n1 0.4"), "twice"),
        (lambda: table(""), "needs a row"),
        (lambda: table(["1 0.3"]), "one text"),
        (lambda: table("1 ?").agrees(), "nothing to claim"),
        (lambda: table("1 0.3").agrees("Stays"), "no column 'Stays'"),
        (lambda: table("1 0.3").replaced("Stay", {"2": "1"}), "no row"),
        (lambda: PrintedTable(x, {"Stay": STAY}, "1 0.3"), "value for `mu`"),
        (lambda: PrintedTable(x, {"Stay": STAY}, "1 0.3", {mu: 4, x: 2}), "`x` is set twice"),
        (lambda: PrintedTable(x, {"Stay": STAY}, "1 0.3", {mu: 4, "nu": 2}), "no column has `nu`"),
    ],
)
def test_a_mistake_in_a_table_is_named(mistake, cause):
    with pytest.raises(InputError, match=cause):
        mistake()


def test_an_infinite_cell_is_never_refuted_for_the_way_its_column_is_written():
    paper = Paper("table")
    paper.positive("x")
    W = paper.define("W", Piecewise((oo, x >= 1), (1 / (1 - x), True)))
    assert holds(PrintedTable(x, {"W": W}, "0.5 2.0 \n 1 inf").agrees())
    with pytest.raises(InputError, match="say where it is infinite"):
        PrintedTable(x, {"W": 1 / (1 - x)}, "1 inf").agrees()
