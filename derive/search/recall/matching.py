"""Instances of earlier claims that speak of the same named terms as a goal."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from derive.check.meaning.unfolding import to_prove, unfold
from derive.core.statement import Statement
from derive.core.term import Label, Term, substitute, symbol
from derive.search.recall.earlier import Earlier, Outline
from derive.search.recall.subjects import Values, arguments, opened, outermost, subjects

ROUNDS = 3  # an instance brings new terms, which others may then match
MOST = 60  # instances
MOST_MATCHES = 200  # ways to match one theorem


@dataclass(frozen=True)
class Instance:
    """A theorem with some of its symbols set. The terms are unfolded."""

    id: str
    values: tuple[tuple[str, Term], ...]
    premises: tuple[Term, ...]
    claim: Term


class Names:
    """The named terms met so far, by what they unfold to: a goal has lost its names."""

    def __init__(self, theorems: Mapping[str, Statement]) -> None:
        self.theorems = theorems if isinstance(theorems, Earlier) else Earlier(theorems)
        self.of: dict[Term, list[Term]] = {}
        self._instances: dict[tuple[str, tuple[tuple[str, Term], ...]], Instance] = {}

    def learn(self, term: Term) -> None:
        """Note the names in a term, and those behind them."""
        for name in subjects(term):
            plain = unfold(name)
            if plain.is_formula:
                self.learn(opened(name))
            elif plain.args and name not in self.of.setdefault(plain, []):
                self.of[plain].append(name)
                self.learn(opened(name))

    def unguarded(self, terms: list[Term]) -> frozenset[str]:
        """Obligations speak of a value without its conditions. Where one stands so in these terms
        it gets a name, and its definitions are returned, to be opened down to it.
        """
        values = {plain.args[1]: plain for plain in self.of if plain.op == "guard"}
        found: list[Term] = []
        for term in outermost(terms, lambda t: t in values or t in self.of):
            if term in values and term.args:
                found += (names := self.of[values[term]])
                self.of[term] = [Term("name", (term,), Label(f"{names[0].value.name}_value"))]
        return frozenset(name.value.name for name in found)

    def occur_in(self, terms: Iterable[Term]) -> bool:
        return any(part in self.of for term in terms for part in term.walk())

    def instances(
        self, terms: list[Term], shown: Callable[[list[Term]], list[Term]]
    ) -> list[Instance]:
        """Those that match the named terms `shown` in a goal's terms, or in other instances.

        If there are too many, the theorems that match in the fewest ways are preferred.
        """
        symbols = frozenset().union(*(t.free for t in terms))
        found: dict[Instance, None] = {}
        targets: tuple[Term, ...] = ()
        for _ in range(ROUNDS):
            plain = shown([*terms, *(instance.claim for instance in found)])
            named = dict.fromkeys(s for t in plain for name in self.of[t] for s in subjects(name))
            if len(named) == len(targets):
                break
            targets = tuple(named)
            outlines = self.theorems.about({target.value.name for target in targets})
            ways = {id: _matches(outline, targets, symbols) for id, outline in outlines.items()}
            for id in sorted(ways, key=lambda id: len(ways[id])):
                if len(ways[id]) <= MOST:
                    more = found | dict.fromkeys(self._instance(id, values) for values in ways[id])
                    found = more if len(more) <= MOST else found
        return list(found)

    def _instance(self, id: str, values: Values) -> Instance:
        theorem = self.theorems[id]
        changed = tuple((k, unfold(v)) for k, v in sorted(values.items()) if v is not symbol(k))
        if (id, changed) not in self._instances:
            written = (theorem.claim, *theorem.assumptions)
            for formula in written:
                self.learn(substitute(formula, values))
            claim, *premises = (substitute(to_prove(f), dict(changed)) for f in written)
            self._instances[id, changed] = Instance(id, changed, tuple(premises), claim)
        return self._instances[id, changed]


@lru_cache(maxsize=4096)
def _matches(claim: Outline, targets: tuple[Term, ...], symbols: frozenset[str]) -> list[Values]:
    """Values under which a claim's named terms are among the targets, the deepest first.

    A symbol that is left without a value must be one of the goal's `symbols`. A claim may bring
    in new terms, but is not cited for a smaller one that it merely mentions.
    """
    patterns, largest, free = claim
    found: list[Values] = [{}]
    for place, pattern in enumerate(patterns):
        options = [target for target in targets if target.value.name == pattern.value.name]
        longer = []
        for values in found:
            taken = {unfold(substitute(earlier, values)) for earlier in patterns[:place]}
            fits = (_match(pattern, t, values) for t in options if unfold(t) not in taken)
            longer += [more for more in fits if more is not None] or [values]
        found = longer[:MOST_MATCHES]

    def is_apt(values: Values) -> bool:
        """Two terms that fall together say nothing, as in f(x) < f(x)."""
        placed = {pattern: unfold(substitute(pattern, values)) for pattern in patterns}
        apart = len(set(placed.values())) == len(set(map(unfold, patterns)))
        return apart and any(placed[pattern] in plain for pattern in largest)

    plain = set(map(unfold, targets))
    return [values for values in found if free <= symbols.union(values) and is_apt(values)]


def _match(pattern: Term, target: Term, values: Values) -> Values | None:
    values, given = dict(values), arguments(target)
    for own, part in arguments(pattern).items():
        if own not in given:
            return None
        if part.op == "sym":
            values.setdefault(part.value, given[own])
    return values if unfold(substitute(pattern, values)) is unfold(target) else None
