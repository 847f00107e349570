import copy
import pickle
import subprocess
import sys

import pytest

from derive import Derivation, Piecewise, derived, limit, oo, parse, prove
from derive.core.derivation import derivations
from derive.core.errors import InputError
from derive.core.term import symbol

x, y = symbol("x"), symbol("y")


@pytest.mark.parametrize("slip", [lambda: x > 0 & y > 0, lambda: x > 0 | y > 0])
def test_comparisons_joined_without_brackets_are_explained(slip):
    with pytest.raises(InputError, match="bracket each comparison"):
        slip()


def test_numbers_that_outlive_the_fractions_module_end_quietly():
    code = (
        "import fractions, os, sys; from derive.core.term import number\n"
        "sys.cleared_in_turn = [fractions, os]\n"
        "os.kept = [number(10**400), number(-1), number(-2)]"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stderr == b""


def test_a_derived_term_is_copied_whole_and_pickled_only_once_it_is_bare():
    derivation = Derivation()
    term = 1 + derived(parse("x^2"), derivation)
    for twin in (copy.copy(term), copy.deepcopy([term])[0]):
        assert list(derivations(twin)) == [derivation]
    with pytest.raises(InputError, match="without_derivations"):
        pickle.dumps(term)
    bare = pickle.loads(pickle.dumps(term.without_derivations()))
    assert (str(bare), list(derivations(bare))) == ("1 + x^2", [])


def test_a_witness_may_be_a_derived_number():
    found = prove("x < 1", witness={"x": derived(parse("sqrt(7)"), Derivation())})
    assert str(found.witness["x"]) == "sqrt(7)"


def test_a_piece_that_could_never_count_is_refused():
    with pytest.raises(InputError, match="the piece `3` follows the condition True"):
        Piecewise((1, x < 0), (2, True), (3, x > 1))


def test_infinity_is_approached_only_from_its_one_side():
    for point, side, other in ((oo, "-", "+"), (-oo, "+", "-")):
        assert limit(1 / x, x, point, side).args[2] is point
        with pytest.raises(InputError, match="has no side"):
            limit(1 / x, x, point, other)
