import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive import Paper
from derive.report.documents.appendix import render_appendix
from derive.report.latex.axes import Axis
from derive.report.sampling import plot


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(st.integers(-(10**15), 10**15), st.integers(1, 9999), st.integers(-30, 30))
def test_any_axis_is_drawn_with_few_digits_and_true_ticks(start, length, power):
    low, high = (end * Fraction(10) ** power for end in (start, start + length))
    axis = Axis.between(low, high)
    left, right = Fraction(axis(low)), Fraction(axis(high))
    assert max(abs(left), abs(right)) < 25 * (right - left) < 10**8
    assert len(axis.ticks()) != 1
    for place, label in axis.ticks().items():
        share = (Fraction(label.strip("$")) - low) / (high - low)
        assert abs((Fraction(place) - left) / (right - left) - share) < 1e-3 and 0 <= share <= 1


def test_close_heights_are_told_apart_and_rounding_is_not():
    paper = Paper("p")
    x = paper.real("x")
    paper.figure("rising", "", 10**20 + x, (x, 0, 1))
    paper.figure("level", "", {"y": lambda t: (float(t) + 0.1) - float(t)}, (x, 0, 1))
    rising, level = map(plot, paper.figures)
    ((stroke,),) = rising.curves.values()
    assert all(rising.base + Fraction(y) - 10**20 == pytest.approx(t) for t, y in stroke)
    assert rising.heights[1] - rising.heights[0] < 2
    assert level.heights == pytest.approx((0.05, 0.15))


def test_the_printed_ticks_of_a_narrow_figure_are_its_range(verify, clean_pages):
    paper = Paper("narrow")
    x = paper.real("x")
    paper.figure("a", "", 2 * x, (x, 1000.001, 1000.002))
    paper.figure("b", "", x - 9700, (x, 9700, 9900))
    paper.figure("c", "", x, (x, 10**20, 10**20 + 3))
    text = " ".join(clean_pages(render_appendix(verify(paper))))
    numbers = set(re.findall(r"[0-9][0-9.,]*", text))
    assert {"1000.0010", "1000.0020", "2000.0020", "2000.0040", "9700", "9900"} <= numbers
    assert "x − 1020" in text
