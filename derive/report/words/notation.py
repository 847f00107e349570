"""The letters and names in which one claim and its proof are told."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain, count

from derive.check.meaning.unfolding import unfold
from derive.core.functions import Eq, binomial
from derive.core.statement import Statement
from derive.core.term import Label, Term, substitute, symbol
from derive.core.unknowns import has
from derive.report import formulas
from derive.report.prose import Code, Prose, say

REPEATED = 15  # the size from which a part that recurs in a claim is given a name
MOST_NAMES = 4


class Notation:
    """The checker unfolds definitions and derivatives; this puts the author's names back.

    `theorems` are as their authors wrote them, and `home` is the evidence file that holds whatever
    is too long to print. So far the proof has introduced the letters in `atoms` for radicals,
    powers and roots, and has had `steps` numbered steps and the parts in `told`.
    """

    def __init__(
        self,
        taken: Iterable[str] = (),
        home: str = "",
        theorems: Mapping[str, Statement] | None = None,
    ) -> None:
        self.taken, self.home, self.theorems = set(taken), home, theorems or {}
        self.atoms: dict[Term, Term] = {}
        self.steps = 0
        self.told: list[Prose] = []
        self.aliases: dict[str, Term] = {}
        self._names: dict[Term, Term] = {}
        self._abbreviations: dict[Term, Term] = {}
        self._lets: dict[Term, Term] = {}
        self._learnt: set[Term] = set()
        self._floors: dict[object, Term] = {}

    @property
    def certificate(self) -> Prose:
        return say("{}", Code(self.home) if self.home else "the certificate")

    def learn(self, terms: Iterable[Term]) -> None:
        done: dict[Term, Term] = {}
        for term in terms:
            self._learn(term, done)
            for part in formulas.visible(term):
                if part in self._learnt:
                    continue
                self._learnt.add(part)
                if part.op == "sym" or (part.op == "name" and part.value.name):
                    self.taken.add(part.value if part.op == "sym" else part.value.name)
                for piece in (part, *formulas.parts(part)):
                    self._learn(piece, done)

    def _learn(self, term: Term, done: dict[Term, Term]) -> None:
        if term.args and (plain := unfold(term)).args and plain not in self._names:
            self._names[plain] = replaced(term, self._abbreviations, done)

    def call(self, term: Term, name: Term) -> None:
        if term.args:
            self._names[term] = name

    def define(self, name: Term) -> None:
        """A root or a floor goes by its name even where a hint or a rule writes it out."""
        body = formulas.shown(name.args[0])
        if body.op in ("root", "floor"):
            self.call(unfold(body), name)
        if body.op == "root":
            self._abbreviations[body] = name
        if body.op == "floor":
            self._floors[_unordered(unfold(body))] = name

    def learn_at(self, values: Mapping[str, Term], terms: Iterable[Term]) -> None:
        """Know these unfolded terms again when some of their symbols have been set."""
        named = {name: self.folded(value) for name, value in values.items()}
        self.learn([substitute(self.folded(term), named) for term in terms])

    @contextmanager
    def letting(self, name: str, value: Term, alias: Term | None) -> Iterator[None]:
        """While the proof has a symbol for a value, which is shown as `alias` if there is one."""
        self.taken.add(name)
        self._lets[symbol(name)] = restored(value, dict(self._lets))
        if alias is not None:
            self.aliases[name] = alias
            self.call(unfold(alias), alias)
        yield
        self.aliases.pop(name, None)
        self._lets.pop(symbol(name), None)

    def folded(self, term: Term) -> Term:
        if not term.free.isdisjoint(self.aliases):
            term = substitute(term, {name: unfold(t) for name, t in self.aliases.items()})
        done: dict[Term, Term] = {}
        valued, lets = dict(self._lets), {letter.value for letter in self._lets}

        def visit(t: Term) -> Term:
            if t in self._names or not t.args or t.op == "name":
                return self._names.get(t, t)
            if t.op == "guard" and t.args[1] in self._names:
                return self._names[t.args[1]]
            if t.op == "floor" and (name := self._floors.get(_unordered(t))) is not None:
                return name
            if not t.free.isdisjoint(lets):
                name = self._names.get(restored(t, valued))
                if name is not None and name.op == "name":
                    return name
            if t not in done:
                kept = 2 if t.operator.binds else 0
                done[t] = Term(t.op, t.args[:kept] + tuple(map(visit, t.args[kept:])), t.value)
            return done[t]

        return with_binomials(visit(term))

    def letter(self, choices: str, used: set[str]) -> Term:
        """A letter that means nothing in the paper, nor among those `used` nearby."""
        numbered = (f"{choices[0]}_{k}" for k in count(1))
        name = next(n for n in chain(choices, numbered) if n not in self.taken and n not in used)
        used.add(name)
        return symbol(name)

    def abbreviated(self, claim: Term, defined: Iterable[Term]) -> tuple[Term, list[Term]]:
        """The claim with names for the long parts that recur, and equations for the new names.

        A part that is one of the `defined` quantities goes by the name that it already has.
        """
        self.taken |= {t.value for t in formulas.visible(claim) if t.op == "sym"}
        known = {formulas.shown(term.args[0]): term for term in defined}
        equations, whole, before = [], claim, (dict(self._names), dict(self._abbreviations))
        for _ in range(MOST_NAMES if formulas.size(claim) > 2 * REPEATED else 0):
            uses = _uses(claim)
            recurring = [t for t in uses if uses[t] > 1 and formulas.size(t) >= REPEATED]
            if not recurring:
                break
            part = max(recurring, key=lambda t: (t in known, (uses[t] - 1) * formulas.size(t)))
            if part not in known:
                name = self.letter("XYZ", self.taken).value
                known[part] = named(name, part)
                equations.append(Eq(known[part], part))
            self.call(unfold(part), known[part])
            self._abbreviations[part] = known[part]
            claim = replaced(claim, self._abbreviations, {})
        if formulas.too_long(claim):  # names would explain a formula that is not there
            self._names, self._abbreviations = before
            return whole, []
        return claim, equations


@lru_cache(maxsize=4096)
def with_binomials(term: Term) -> Term:
    """The term with each binomial coefficient as such, and not as the checker writes it out."""
    if term.op == "name" or not has(["factorial"], term):
        return term
    inner = term.args[1] if term.op == "guard" else term
    if inner.op == "if" and inner.args[0].op == "and" and inner.args[0].args[-1].op == "<=":
        k, n = inner.args[0].args[-1].args
        if unfold(binomial(n, k)).args[1] is inner:
            return binomial(with_binomials(n), with_binomials(k))
    return Term(term.op, tuple(map(with_binomials, term.args)), term.value)


def named(letter: str, term: Term) -> Term:
    """The term, to be printed as a letter."""
    return Term("name", (term,), Label(letter))


def restored(term: Term, done: dict[Term, Term]) -> Term:
    """The term with the values in `done` in place of their letters."""
    if term not in done:
        inner = done
        if term.operator.has_variable and done.get(bound := term.args[1], bound) is not bound:
            inner = {x: value for x, value in done.items() if x.op == "sym" and x is not bound}
        args = tuple(restored(a, inner if k < 2 else done) for k, a in enumerate(term.args))
        done[term] = Term(term.op, args, term.value)
    return done[term]


def _unordered(term: Term) -> object:
    """A key that is the same however sums and products are ordered."""
    term = formulas.shown(term)
    if formulas.size(term) > 40 or not term.args or term.op == "name":
        return term
    keys = tuple(map(_unordered, term.args))
    return term.op, frozenset(Counter(keys).items()) if term.op in ("+", "*") else keys


def _uses(claim: Term) -> Counter[Term]:
    """How often each expression is printed, outside the reach of a bound variable."""
    uses: Counter[Term] = Counter()
    stack, left = [claim], 20 * formulas.LONGEST
    while stack and (left := left - 1):
        term = formulas.shown(stack.pop())
        uses[term] += not term.is_formula
        stack.extend(reversed(term.args[2:] if term.operator.binds else formulas.parts(term)))
    return uses


def replaced(term: Term, names: Mapping[Term, Term], done: dict[Term, Term]) -> Term:
    if names and term not in done:
        shown = formulas.shown(term)
        kept = 2 if shown.operator.binds else len(shown.args) - len(formulas.parts(shown))
        args = shown.args[:kept] + tuple(replaced(a, names, done) for a in shown.args[kept:])
        rebuilt = Term(shown.op, args, shown.value)
        done[term] = names.get(shown, names.get(rebuilt, term if rebuilt is shown else rebuilt))
    return done.get(term, term)
