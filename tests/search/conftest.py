import pytest

from derive.core.statement import Statement
from derive.search.decide import decide
from derive.search.direction import directed
from derive.syntax import parse


def _statement(claim, *assume, integer=""):
    return directed(Statement(parse(claim), tuple(map(parse, assume)), frozenset(integer.split())))


@pytest.fixture
def statement():
    return _statement


@pytest.fixture
def decided():
    def finding(claim, *assume, integer="", by=(), theorems=None, seconds=60):
        hints = tuple(hint.read(lambda text: parse(str(text))) for hint in by)
        read = _statement(claim, *assume, integer=integer)
        return decide(read, hints, theorems, seconds=seconds)

    return finding
