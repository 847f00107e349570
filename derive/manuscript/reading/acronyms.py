"""Capitals that are one name, as `CS` is, and no product."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from derive.manuscript.reading.layout import WORD, Node, walk
from derive.manuscript.reading.signs import EQUALITIES, MARKS


def join_acronyms(formulas: Sequence[list[Node]]) -> None:
    """They are, if some equation starts with them, and one of them is never seen otherwise."""
    levels = [*formulas, *(part for nodes in formulas for n in walk(nodes) for part in n.parts)]
    seen: dict[str, set[str]] = defaultdict(set)
    for nodes in levels:
        for _, word in _runs(nodes):
            for letter in word:
                seen[letter].add(word)
    words = set()
    for nodes in formulas:
        start, word = next(_runs(nodes), (1, ""))
        after = [node.text for node in nodes[len(word) : len(word) + 3] if node.text not in "&("]
        defined = start == 0 and after and after[0] in EQUALITIES
        if defined and len(word) > 1 and any(len(seen[letter]) == 1 for letter in word):
            words.add(word)
    for nodes in levels if words else ():
        for start, word in reversed(list(_runs(nodes))):
            if word in words:
                end = start + len(word)
                nodes[start:end] = [replace(nodes[end - 1], text=WORD, words=word)]


def _runs(nodes: Sequence[Node]) -> Iterator[tuple[int, str]]:
    """Each run of capitals with its start. Only the last may have a subscript or a mark."""
    word = ""
    for place, node in enumerate(nodes):
        capital = node.is_name and node.text.isupper() and len(node.text) == 1 and not node.accents
        raised = any(n.text not in MARKS for n in node.sup)
        if word and (raised or not capital):
            yield place - len(word), word
            word = ""
        word += node.text if capital else ""
        if word and (not node.is_bare or place == len(nodes) - 1):
            yield place + 1 - len(word), word
            word = ""
