"""Options of a claim that would have no effect."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from derive.check.axioms import AXIOMS
from derive.core.errors import InputError
from derive.core.settings import suggestion
from derive.core.statement import Statement
from derive.core.term import TRUE, Term
from derive.paper.arguments import reading
from derive.paper.claim import Claim
from derive.search.base.hints import Hint, Hints, all_hints, as_hints
from derive.search.ranges import ranged

_AXIOMS = (*AXIOMS, "last term", "split")


def occurring(*terms: Term) -> set[str]:
    """The symbols of some terms, those that a sum or a limit binds included."""
    return {part.value for term in terms for part in term.walk() if part.op == "sym"}


def refuse_absent(names: Collection[str], among: Collection[str], role: str, place: str) -> None:
    for name in sorted(set(names).difference(among)):
        raise InputError(f"{role} `{name}` does not occur in {place}{suggestion(name, among)}")


def read_hints(
    by: Hints, statement: Statement, scope: Mapping[str, Term], claims: Mapping[str, Claim]
) -> tuple[Hint, ...]:
    """The hints with their text read. Each name in them must name something."""

    def term(given: reading.Written) -> Term:
        return ranged(reading.term(given, scope), statement.integers, {})

    hints = tuple(_named(hint.read(term)) for hint in as_hints(by))
    every = list(all_hints(hints))
    terms = (statement.claim, *statement.assumptions, *(t for hint in every for t in hint.terms))
    for hint in every:
        if hint.kind == "use" and hint.names[0] in claims:
            _check_use(hint, claims[hint.names[0]], scope)
        elif hint.kind == "axiom":
            _check_axiom(hint)
        elif hint.kind == "instance":
            _check_instance(hint, terms, any(h.kind in ("use", "strong induction") for h in every))
        elif hint.kind.endswith("induction"):
            new = {name for h in every if h.kind in ("let", "hide") for name in h.names}
            refuse_absent(hint.names, occurring(*terms) | new, "the variable", "the statement")
        elif hint.kind.endswith("monotone"):
            refuse_absent(hint.names, occurring(*terms), "the variable", f"`{hint.terms[0]}`")
        elif hint.kind == "squeeze" and all(t.op != "limit" for f in terms for t in f.walk()):
            raise InputError("hints.squeeze bounds a limit, and the statement has none")
    return hints


def _named(hint: Hint) -> Hint:
    """A symbol's name may be typed in any of its spellings."""
    kept = hint.kind in ("use", "axiom")
    names = (*hint.names[:kept], *map(reading.name, hint.names[kept:]))
    branches = tuple(tuple(map(_named, branch)) for branch in hint.branches)
    return replace(hint, names=names, branches=branches)


def _check_use(hint: Hint, used: Claim, scope: Mapping[str, Term]) -> None:
    if used.statement is None:
        if not used.problem:
            raise InputError(f"{used.id!r} is not a formula, so hints.use cannot assume it")
        return
    symbols = used.statement.symbols
    for name in hint.names[1:]:
        if name not in symbols and (name not in scope or scope[name].op != "sym"):
            advice = suggestion(name, symbols)
            raise InputError(f"the claim {used.id!r} has no symbol `{name}` to set{advice}")


def _check_instance(hint: Hint, terms: Collection[Term], gains: bool) -> None:
    """`gains`: other hints may bring formulas with other variables."""
    formula = hint.terms[0]
    if formula is TRUE and gains:
        return
    among, place = (terms, "any `forall`") if formula is TRUE else ([formula], f"`{formula}`"[:80])
    bound = {t.args[1].value for term in among for t in term.walk() if t.op == "forall"}
    if not bound:
        raise InputError("hints.instance needs a formula with `forall`")
    refuse_absent(hint.names, bound, "the variable", place)


def _check_axiom(hint: Hint) -> None:
    name = str(hint.names[0])
    if name not in _AXIOMS:
        advice = suggestion(name, _AXIOMS) or f": there are {', '.join(_AXIOMS)}"
        raise InputError(f"no axiom is called `{name[:40]}`{advice}")
    wanted = AXIOMS[name].__code__.co_argcount if name in AXIOMS else 1 + (name == "split")
    if len(hint.terms) != wanted:
        raise InputError(f"the axiom `{name}` takes {wanted} arguments, not {len(hint.terms)}")
