"""docs/language.md says what the parser does."""

import re
from pathlib import Path

import pytest

from derive.core import limits
from derive.core.errors import ParseError
from derive.syntax import Reader, parse, sizes
from derive.syntax.lexing import scanner

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")


def rows(heading):
    tables = re.findall(rf"\| {heading} \|.*\n\|.*\n((?:\|.*\n)+)", PAGE)
    found = re.findall(r"\| `(.*?)` \| `(.*?)` \|", "".join(tables))
    assert found
    return found


@pytest.mark.parametrize(("typed", "read"), rows("Typed"))
def test_an_example_is_read_as_the_page_says(typed, read):
    assert str(parse(typed)) == read


@pytest.mark.parametrize(("refused", "remedy"), rows("Refused"))
def test_what_is_refused_has_a_spelling_that_is_read(refused, remedy):
    parse(remedy)
    with pytest.raises(ParseError):
        parse(refused)


@pytest.mark.parametrize(("typed", "read"), rows("Noted"))
def test_what_is_noted_is_read_as_the_page_says(typed, read):
    reader = Reader()
    assert str(reader.term(typed)) == read
    assert reader.notes


def test_every_limit_is_stated():
    values = [value for name, value in vars(limits).items() if name.isupper()]
    values += [scanner.TOKENS, sizes.WRITTEN_PARTS]
    assert [value for value in values if f"| {value:,} |" not in PAGE] == []
