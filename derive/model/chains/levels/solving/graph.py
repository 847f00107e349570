"""Which states lead to which."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Graph = Mapping[Node, Sequence[Node]]
_CHOICES = 3  # the most rates in one of several sets that would each be enough


def reached(starts: Iterable[Node], after: Callable[[Node], Iterable[Node]]) -> dict[Node, None]:
    """In the order in which they are found, the nearest first."""
    found = dict.fromkeys(starts)
    waiting = list(found)
    for node in waiting:
        for other in after(node):
            if other not in found:
                found[other] = None
                waiting.append(other)
    return found


def leading_to(graph: Graph[Node], targets: Iterable[Node]) -> dict[Node, None]:
    before: dict[Node, list[Node]] = {}
    for node, others in graph.items():
        for other in others:
            before.setdefault(other, []).append(node)
    return reached(targets, lambda node: before.get(node, ()))


def closed_classes(graph: Graph[Node]) -> list[list[Node]]:
    """The least sets of nodes that cannot be left."""
    classes, left = [], list(graph)
    while left:
        ahead, behind = reached(left[:1], graph.__getitem__), leading_to(graph, left[:1])
        if further := [node for node in ahead if node not in behind]:
            left.insert(0, further[-1])
        else:
            classes.append([node for node in graph if node in ahead])
            left = [node for node in left if node not in behind]
    return classes


def least_sets(
    items: Sequence[Node], enough: Callable[[set[Node]], bool]
) -> tuple[list[Node], list[tuple[Node, ...]]]:
    """The items that every set needs to be `enough`, and the small sets that complete them."""
    needed = [item for item in items if not enough(set(items) - {item})]
    rest, found = [item for item in items if item not in needed], list[tuple[Node, ...]]()
    for size in range(min(len(rest), _CHOICES if len(rest) <= 8 else 1) + 1):
        for more in combinations(rest, size):
            if not any(set(other) <= set(more) for other in found) and enough({*needed, *more}):
                found.append(more)
    return needed, found or [tuple(rest)]
