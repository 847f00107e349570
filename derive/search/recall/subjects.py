"""The named terms that a formula speaks of."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from derive.core.term import Term, substitute, symbol

Values = dict[str, Term]


def outermost(terms: Iterable[Term], wanted: Callable[[Term], bool]) -> list[Term]:
    """The wanted subterms that occur outside all others, from left to right."""
    found, seen, stack = [], set(), list(terms)[::-1]
    while stack:
        if (term := stack.pop()) not in seen:
            seen.add(term)
            if wanted(term):
                found.append(term)
            else:
                stack += term.args[::-1]
    return found


@lru_cache(maxsize=4096)
def subjects(term: Term) -> list[Term]:
    """The named terms that a term shows when it is printed, those in their arguments included."""
    found = []
    for name in outermost([term], lambda t: t.op == "name"):
        inner = name.args[1:] if name.value.name else [opened(name)]
        found += [name] * bool(name.value.name) + [s for part in inner for s in subjects(part)]
    return list(dict.fromkeys(found))


def opened(name: Term) -> Term:
    body = name.args[0]
    if body.operator.has_variable and not body.operator.binds:
        return body.args[0].subs(arguments(name))
    return substitute(body, arguments(name))


@lru_cache(maxsize=4096)
def arguments(name: Term) -> Values:
    """What each symbol of a definition stands for in one use of it."""
    unset = {own: symbol(own) for own in sorted(name.args[0].free)}
    return unset | dict(zip(name.value.parameters, name.args[1:], strict=True))
