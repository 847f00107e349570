"""Turning what an author wrote into terms and names, or into a short error."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from types import FrameType
from typing import Any, TypeAlias, TypeVar

from derive.core.errors import InputError, brief
from derive.core.functions import constant
from derive.core.settings import suggestion
from derive.core.term import Term, TermLike, as_term, symbol_of
from derive.syntax import Reader, symbol_name

Written: TypeAlias = TermLike | str  # a formula or an expression, as an author gives it
Several: TypeAlias = Written | Iterable[Written]
Values: TypeAlias = Mapping[Any, Any]  # by a symbol or its name
Choice = TypeVar("Choice", bound=StrEnum)
_NAME = r"(?:\{[^}]*\}|[^\s,])+"
_PACKAGE = Path(__file__).parents[1]


class Scope(dict[str, Term]):
    """A paper's names, and the notes on how its text was read with them."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: list[str] = []
        self.settle: Callable[[Term], Term] = lambda term: term  # gives quantifiers their ranges
        self._about: dict[Term, tuple[str, ...]] = {}

    def attach(self, term: Term, since: int) -> Term:
        """The notes from this place on go with the term, into whatever holds it."""
        if notes := self.notes[since:]:
            self._about[term] = (*self._about.get(term, ()), *notes)
        return term

    def about(self, terms: Iterable[Term], since: int | None = None) -> tuple[str, ...]:
        """The notes from a place on, and those that go with any part of the terms."""
        parts = (part for term in terms for part in term.walk()) if self._about else ()
        inherited = (note for part in parts for note in self._about.get(part, ()))
        return tuple(dict.fromkeys((*(() if since is None else self.notes[since:]), *inherited)))


def _parsed(how: Callable[[Reader, str], Term], text: str, scope: Mapping[str, Term]) -> Term:
    reader = Reader(scope)
    found = how(reader, text)
    if isinstance(scope, Scope):
        scope.notes += reader.notes
    return found


def together(
    given: Sequence[Written], scope: Mapping[str, Term] | None = None
) -> tuple[list[Term], tuple[str, ...]]:
    """A claim and its assumptions, outside any paper, with the notes on how they were read."""
    items = [item if isinstance(item, str) else formula(item, {}) for item in given]
    reader = Reader(scope, together=items)
    formulas = [reader.formula(item) if isinstance(item, str) else item for item in items]
    return formulas, tuple(reader.notes)


def term(value: Written, scope: Mapping[str, Term]) -> Term:
    found = _parsed(Reader.term, value, scope) if isinstance(value, str) else as_term(value)
    return scope.settle(found) if isinstance(scope, Scope) else found


def formula(value: Written, scope: Mapping[str, Term]) -> Term:
    found = _parsed(Reader.formula, value, scope) if isinstance(value, str) else as_term(value)
    if not found.is_formula:
        raise InputError(f"`{found}` is an expression: compare it with something")
    return term(found, scope)


def stated(value: Written, scope: Mapping[str, Term]) -> Term:
    """A claim or an assumption. SymPy decides formulas by its own symbols' signs, unchecked."""
    if type(value).__name__ in ("BooleanTrue", "BooleanFalse"):
        raise InputError(f"SymPy has already reduced this formula to {value}: give it as text")
    return formula(value, scope)


def expression(value: Written, scope: Mapping[str, Term]) -> Term:
    found = _parsed(Reader.expression, value, scope) if isinstance(value, str) else as_term(value)
    if found.is_formula:
        raise InputError(f"expected an expression, found the formula `{found}`")
    return found


def name(key: Written) -> str:
    """The name of a symbol, given as a term or as text in any of its spellings."""
    if isinstance(key, str) and not (key.isascii() and key.isidentifier()):
        return symbol_name(key)
    return symbol_of(key)


def names(given: Several) -> list[str]:
    """Names in one string, with spaces or commas between, or in a list."""
    groups = (re.findall(_NAME, g) if isinstance(g, str) else [g] for g in several(given))
    return [name(one) for group in groups for one in group]


def point(values: Values | None, scope: Mapping[str, Term]) -> dict[str, Term]:
    """Numbers by symbol, such as `{x: 1, "mu": "3/2"}`."""
    if not isinstance(values, Mapping | None):
        raise InputError(f"expected a dict from symbols to values, found {brief(values)}")
    found = {name(key): expression(value, scope) for key, value in (values or {}).items()}
    for key, value in found.items():
        if value.free:
            raise InputError(f"the value of `{key}` must be a number, not `{str(value)[:60]}`")
    return found


def fraction(value: Any) -> Fraction:
    found = constant(expression(value, {}))
    if found is None:
        raise InputError(f"expected a rational number, found `{value}`")
    return found


def several(value: object) -> tuple[Any, ...]:
    """One thing or a list of things, as a tuple."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def choice(kind: type[Choice], value: str | None, what: str) -> Choice | None:
    if value is None:
        return None
    if value not in list(kind):
        advice = suggestion(str(value), map(str, kind))
        raise InputError(f"{what} is one of {', '.join(kind)}, not {brief(value)}{advice}")
    return kind(value)


def identifier(value: object, what: str) -> str:
    if not isinstance(value, str) or not value.strip() or len(value) > 200:
        raise InputError(f"{what} is text of 1 to 200 characters, not {brief(value)}")
    if not value.isprintable():
        raise InputError(f"{what} {value[:40]!r} holds a control character")
    return value


def file_name(value: object) -> str:
    """A paper's id names its files, so it must stay inside their folder."""
    id = identifier(value, "a paper's id")
    if re.search(r"[/:]|^[.-]|\.\.", id) or (sys.platform == "win32" and "\\" in id):
        raise InputError(f"the id {id!r} cannot name a file: no /, : or .., and no leading . or -")
    return id


def caller() -> str:
    """The file and line, outside the engine, that is being run."""
    frame: FrameType = sys._getframe()
    while frame.f_back is not None:
        path = Path(frame.f_code.co_filename)
        if not path.is_relative_to(_PACKAGE) or path.is_relative_to(_PACKAGE / "papers"):
            break
        frame = frame.f_back
    return f"{Path(frame.f_code.co_filename).name}, line {frame.f_lineno}"
