"""A paper's symbols, assumptions and names: all that is needed to read one of its statements."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from derive.core.errors import InputError
from derive.core.statement import Statement
from derive.core.term import Term, symbol
from derive.paper import reading
from derive.paper.exhibits import Variable
from derive.search.context import Context
from derive.search.direction import directed
from derive.syntax import symbol_name
from derive.syntax.source import refuse_unescaped


class Setting:
    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self.assumptions: list[Term] = []
        self.scope: dict[str, Term] = {}

    def real(self, names: str, *meanings: str) -> Any:
        """Symbols, named with spaces between; `meanings` go into the table of notation."""
        return self._declare(names, meanings, False, None)

    def positive(self, names: str, *meanings: str) -> Any:
        return self._declare(names, meanings, False, lambda x: x > 0)

    def nonnegative(self, names: str, *meanings: str) -> Any:
        return self._declare(names, meanings, False, lambda x: x >= 0)

    def probability(self, names: str, *meanings: str) -> Any:
        """Symbols between 0 and 1, ends included."""
        return self._declare(names, meanings, False, lambda p: (p >= 0) & (p <= 1))

    def integer(self, names: str, *meanings: str, least: int | None = None) -> Any:
        return self._declare(names, meanings, True, None if least is None else lambda n: n >= least)

    def assume(self, *formulas: Any) -> None:
        """Standing assumptions of every later claim."""
        for formula in [reading.stated(f, self.scope) for f in formulas]:
            self._declared(formula.free)
            self.assumptions.append(formula)

    def read(self, text: str) -> Term:
        """A formula or an expression, in which the paper's definitions go by their names."""
        return reading.term(text, self.scope)

    @property
    def context(self) -> Context:
        """What is assumed so far, for the model toolkit."""
        signs = [sign for v in self.variables.values() for sign in v.signs]
        integers = frozenset(name for name, v in self.variables.items() if v.integer)
        return Context((*signs, *self.assumptions), integers)

    def statement(
        self, claim: Term, assume: Iterable[Term], alone: bool, integers: Iterable[str] = ()
    ) -> Statement:
        """The claim under the signs of its symbols, the standing assumptions and its own.

        `integers` are the claim's own symbols: nothing that the paper says of their namesakes
        applies to them.
        """
        integers = frozenset(integers)
        standing = [a for a in self.assumptions if not alone and a.free.isdisjoint(integers)]
        assumptions = [*standing, *assume]
        limits = [t.args[1] for t in claim.walk() if t.op == "limit"]
        names = claim.free.union(*(t.free for t in (*assumptions, *limits)))
        own = [v for name, v in self.variables.items() if name in names - integers]
        signs = [sign for v in own for sign in v.signs]
        whole = integers.union(v.name for v in own if v.integer)
        return directed(Statement(claim, tuple(dict.fromkeys(signs + assumptions)), whole))

    def _declare(self, names: str, meanings: tuple[str, ...], integer: bool, sign: Any) -> Any:
        if not isinstance(names, str) or not names.strip():
            raise InputError(f'name symbols in one string, as in "x mu", not {repr(names)[:40]}')
        refuse_unescaped(names)
        found = [symbol_name(name.rstrip(",")) for name in names.split()]
        if meanings and len(meanings) != len(found):
            raise InputError(f"{names!r} has {len(found)} symbols but {len(meanings)} meanings")
        for name, text in zip(found, meanings or [""] * len(found), strict=True):
            self._new(name)
            self.variables[name] = Variable(name, text, integer, sign and sign(symbol(name)))
            self.scope[name] = symbol(name)
        symbols = tuple(map(symbol, found))
        return symbols if len(symbols) > 1 else symbols[0]

    def _new(self, name: str) -> None:
        if name in self.scope:
            raise InputError(f"`{name}` is already declared")

    def _declared(self, names: frozenset[str]) -> None:
        """A misspelt name would be a new symbol, and a true claim would be refuted."""
        if unknown := sorted(names.difference(self.variables)):
            near = get_close_matches(unknown[0], self.scope, 1, 0.7)
            advice = "use paper.positive, paper.real or paper.integer"
            advice = f"did you mean `{near[0]}`? If not, {advice}" if near else advice
            raise InputError(f"`{unknown[0]}` is not declared: {advice}")
