"""A paper's symbols, assumptions and names: all that is needed to read one of its statements."""

from collections.abc import Callable, Iterable
from typing import Any

from derive.core import settings
from derive.core.errors import InputError, brief
from derive.core.statement import Statement
from derive.core.term import Term, TermLike, as_term, symbol
from derive.paper.arguments import reading
from derive.paper.arguments.functions import Indexed, Unknown
from derive.paper.arguments.reading import Several, Written
from derive.paper.arguments.repeats import Memory, same
from derive.paper.exhibits import Variable
from derive.paper.grounds import Grounds
from derive.search.context import Context
from derive.syntax import declared, symbol_name
from derive.syntax.source import refuse_unescaped

Symbols = Any  # one term for one name, and otherwise a tuple of them


class Setting(Memory):
    def __init__(self) -> None:
        super().__init__()
        self._symbols: set[str] = set()
        self.variables: dict[str, Variable] = {}
        self.assumptions: list[Term] = []
        self.scope = reading.Scope()
        self.scope.settle = Grounds(self.variables).ranged

    def real(self, names: str, *meanings: str) -> Symbols:
        """Symbols, named with spaces between; `meanings` go into the table of notation."""
        return self._declare(names, meanings, False, None)

    def positive(self, names: str, *meanings: str) -> Symbols:
        return self._declare(names, meanings, False, lambda x: x > 0)

    def nonnegative(self, names: str, *meanings: str) -> Symbols:
        return self._declare(names, meanings, False, lambda x: x >= 0)

    def probability(self, names: str, *meanings: str) -> Symbols:
        """Symbols between 0 and 1, ends included."""
        return self._declare(names, meanings, False, lambda p: (p >= 0) & (p <= 1))

    def integer(self, names: str, *meanings: str, least: TermLike | None = None) -> Symbols:
        bound = None if least is None else as_term(least)
        self._declared(frozenset() if bound is None else bound.free)
        return self._declare(names, meanings, True, None if bound is None else lambda n: n >= bound)

    def function(self, name: str, of: Several, assume: Several = (), text: str = "") -> Term:
        """An unknown function, at its own symbols: `V` is `V(x)`, and `V(a)` its value elsewhere.

        `assume` holds, and the function is smooth if it is differentiated, at all values of those
        symbols that their signs and the standing assumptions on them alone allow.
        """
        if not reading.several(of):
            raise InputError(f"name the arguments of `{name}`, as in of=x")
        return self._unknown(declared(functions=[symbol_name(name)]), of, assume, text)

    def sequence(
        self, name: str, of: Several = (), assume: Several = (), text: str = ""
    ) -> Indexed:
        """An unknown function of integers, written `p[n + 1]`. `of` and `assume` are as above."""
        return Indexed(self._unknown(declared(sequences=[symbol_name(name)]), of, assume, text))

    def assume(self, *formulas: Written) -> None:
        """Standing assumptions of every later claim."""
        for formula in list(map(self._assumption, formulas)):
            self._declared(formula.free)
            if not any(same(formula, earlier) for earlier in self.assumptions):
                self.assumptions.append(formula)

    def read(self, text: Written) -> Term:
        """A formula or an expression, in which the paper's definitions go by their names."""
        since = len(self.scope.notes)
        return self.scope.attach(reading.term(text, self.scope), since)

    @property
    def readings(self) -> tuple[str, ...]:
        """How the paper's text was read, wherever it is commonly meant in another way."""
        return tuple(dict.fromkeys(self.scope.notes))

    @property
    def context(self) -> Context:
        """What is assumed so far, for the model toolkit."""
        return self.grounds.context

    @property
    def grounds(self) -> Grounds:
        return Grounds(self.variables, tuple(self.assumptions))

    def statement(
        self, claim: Term, assume: Iterable[Term], alone: bool, integers: Iterable[str] = ()
    ) -> Statement:
        """The claim under the signs of its symbols, the standing assumptions and its own."""
        return self.grounds.statement(claim, assume, alone, integers)

    def _assumption(self, given: Written) -> Term:
        since = len(self.scope.notes)
        return self.scope.attach(reading.stated(given, self.scope), since)

    def _unknown(self, bare: dict[str, Term], of: Several, assume: Several, text: str) -> Term:
        ((name, head),), names = bare.items(), reading.names(of)
        self._declared(frozenset(names))
        for place, own in enumerate(names):
            if own in names[:place] or self.variables[own].unknown:
                raise InputError(f"`of` takes different symbols, which `{own}` is not")
            if head.op == "entry" and not self.variables[own].integer:
                raise InputError(f"the index `{own}` must be declared with paper.integer")
        formal, earlier = Term(head.op, tuple(map(symbol, names)), name), self.scope.get(name)
        if earlier is not formal:
            self._new(name)
        self.scope[name] = formal
        try:
            assumed = tuple(map(self._assumption, reading.several(assume)))
            self._declared(frozenset().union(*(formula.free for formula in assumed)))
            variable = Variable(name, text, unknown=Unknown(formal, assumed))
        finally:
            if earlier is None:
                del self.scope[name]
        if self.variables.get(name) != variable:
            self._new(name)
        self.variables[name], self.scope[name] = variable, formal
        return formal

    def _declare(
        self,
        names: str,
        meanings: tuple[str, ...],
        integer: bool,
        sign: Callable[[Term], Term] | None,
    ) -> Symbols:
        if not isinstance(names, str) or not names.strip():
            raise InputError(f'name symbols in one string, as in "x mu", not {brief(names)}')
        refuse_unescaped(names)
        found = [symbol_name(name.rstrip(",")) for name in names.split()]
        if meanings and len(meanings) != len(found):
            raise InputError(f"{names!r} has {len(found)} symbols but {len(meanings)} meanings")
        new: dict[str, Variable] = {}
        for name, text in zip(found, meanings or [""] * len(found), strict=True):
            if name in new:
                raise InputError(f"`{name}` is already declared")
            new[name] = Variable(name, text, integer, sign(symbol(name)) if sign else None)
            if self.variables.get(name) != new[name]:
                self._new(name)
        for name in new:
            self.variables[name], self.scope[name] = new[name], symbol(name)
            self._symbols.add(name)
            settings.record(symbol(name), self._symbols)
        symbols = tuple(map(symbol, found))
        return symbols if len(symbols) > 1 else symbols[0]

    def _new(self, name: str) -> None:
        if name in self.scope:
            raise InputError(f"`{name}` is already declared in another way")

    def _declared(self, names: frozenset[str]) -> None:
        """A misspelt name would be a new symbol, and a true claim would be refuted."""
        if unknown := sorted(names.difference(self.variables)):
            if unknown[0] in self.scope:
                raise InputError(f"`{unknown[0]}` is a definition, not a symbol")
            near = settings.likely(unknown[0], self.scope)
            advice = "use paper.positive, paper.real or paper.integer"
            advice = f"did you mean `{near}`? If not, {advice}" if near else advice
            raise InputError(f"`{unknown[0]}` is not declared: {advice}")
