"""The claims that a proof may cite, and a note of what the search learnt of them."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from derive.check.meaning.unfolding import unfold
from derive.core.statement import Statement
from derive.core.term import Term
from derive.search.recall.subjects import subjects


class Outline(NamedTuple):
    """All that matching knows of a claim."""

    patterns: tuple[Term, ...]  # its named terms, the deepest first
    largest: tuple[Term, ...]  # those with the deepest definition: it is cited only for these
    symbols: frozenset[str]


class Earlier(Mapping[str, Statement]):
    """A search that gets the same answers from here finds the same proof, as the cache needs."""

    def __init__(self, theorems: Mapping[str, Statement]) -> None:
        self.theorems = theorems
        self.read: set[str] = set()  # ids
        self.asked: set[str] = set()  # names

    def __getitem__(self, id: str) -> Statement:
        self.read.add(id)
        return self.theorems[id]

    def __iter__(self) -> Iterator[str]:
        return iter(self.theorems)

    def __len__(self) -> int:
        return len(self.theorems)

    def about(self, names: Collection[str]) -> dict[str, Outline]:
        self.asked.update(names)
        outlines = ((id, _outline(theorem.claim)) for id, theorem in self.theorems.items())
        return {id: o for id, o in outlines if any(p.value.name in names for p in o.largest)}


@lru_cache(maxsize=1024)
def _outline(claim: Term) -> Outline:
    patterns = sorted(subjects(claim), key=lambda pattern: -unfold(pattern).depth)
    sizes = {pattern: unfold(pattern.args[0]).depth for pattern in patterns}
    largest = [pattern for pattern in patterns if sizes[pattern] == max(sizes.values())]
    return Outline(tuple(patterns), tuple(largest), claim.free)
