"""What `derive solve` needs to know about a model."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, get_args

from derive.core.errors import InputError
from derive.core.functions import defined
from derive.core.settings import likely, suggestion
from derive.core.term import Term
from derive.paper.audit import Audit, Outside, admit
from derive.paper.exhibits import Definition, Variable
from derive.paper.values import holds, value

Kind = Literal["number", "numbers", "integer", "text"]
Results = Mapping[str, object]
PATIENCE = 2.0  # seconds of the processor for the proofs of all the obligations at one point


@dataclass(frozen=True)
class Input:
    """A `number` arrives as a Fraction, `numbers` as a tuple of them, an `integer` as an int,
    and `text` as a string, one of `choices` if there are any. An optional input that is not
    given takes its `default`, or is left out if that is None.
    """

    name: str
    text: str = ""
    kind: Kind = "number"
    choices: tuple[str, ...] = ()
    optional: bool = False
    default: object = None

    def __post_init__(self) -> None:
        if self.kind not in (kinds := get_args(Kind)):
            advice = suggestion(str(self.kind), kinds)
            raise InputError(f"`kind` is one of {', '.join(kinds)}, not {self.kind!r}{advice}")
        if self.choices and self.kind != "text":
            raise InputError(f'`choices` of the input {self.name!r} needs kind="text"')
        if self.default is not None:
            object.__setattr__(self, "optional", True)


@dataclass(frozen=True)
class Request:
    """`progress(fraction)` tells the user how far a long search has come."""

    values: Mapping[str, Any]
    digits: int = 30
    progress: Callable[[float], None] = lambda fraction: None


@dataclass(frozen=True)
class Solver:
    """`run` returns results by name, or raises `InputError` with the violated condition.

    A result is a term without symbols (`oo` too), a Fraction, an mpmath number that is right to
    the digits asked for, an int (a count), a bool, None, text, or a list or dict of these.
    Each formula in `requires` whose symbols are all given is checked exactly before `run`.
    """

    inputs: tuple[Input, ...]
    run: Callable[[Request], Results]
    requires: tuple[Term, ...] = ()
    readings: tuple[str, ...] = ()  # the paper's notes on how its text was read

    def __post_init__(self) -> None:
        names = {wanted.name for wanted in self.inputs}
        symbols = frozenset().union(*(formula.free for formula in self.requires))
        for name in sorted(names - symbols):
            if len(name) > 1 and (meant := likely(name, symbols - names)):
                raise InputError(
                    f"`requires` has the symbol `{meant}`, but the input is called `{name}`, "
                    "so it would never be checked"
                )


def audited(solver: Solver) -> Solver:
    """The solver, refusing a point at which a derivation behind its results is refuted.

    If one is neither proved nor refuted there, a note on standard error says so.
    """
    audit, noted = Audit(brief=True), set[str]()

    def run(request: Request) -> Results:
        audit.attempts.patience = PATIENCE
        with audit.watching() as flaws:
            results = solver.run(request)
            _admit_all(results)
        for flaw in flaws:
            if flaw.refuted:
                raise InputError(f"no result is given, since {flaw}")
        if new := [text for text in dict.fromkeys(map(str, flaws)) if text not in noted]:
            noted.update(new)
            others = f", the first of {len(new)}" * (len(new) > 1)
            print(f"note: {new[0]}{others}; `derive verify` tries harder", file=sys.stderr)
        return results

    return replace(solver, run=run)


def _admit_all(results: Results) -> None:
    waiting: list[object] = [results]
    seen: set[int] = set()  # a list may hold itself
    while waiting:
        if isinstance(result := waiting.pop(), Term) and not result.free:
            admit(result, {})
        elif getattr(result, "dtype", None) == "object":  # an array may hold terms
            waiting += getattr(result, "flat", ())
        elif isinstance(result, Mapping | list | tuple) and id(result) not in seen:
            seen.add(id(result))
            waiting += result.values() if isinstance(result, Mapping) else result


def evaluating(
    variables: Mapping[str, Variable],
    assumptions: Sequence[Term],
    definitions: Sequence[Definition],
) -> Solver:
    """A solver whose results are the definitions that the given values determine.

    A definition that is undefined at those values gives None.
    """
    if not definitions:
        raise InputError("the paper has nothing to solve: it needs a definition or a solver")
    terms = {d.name: d.term if d.members is None else d.members.count for d in definitions}
    sets = {d.name: d.members for d in definitions if d.members is not None}
    symbols = dict(variables)
    for name in sorted(frozenset().union(*(term.free for term in terms.values()))):
        symbols.setdefault(name, Variable(name))

    def run(request: Request) -> Results:
        given = request.values
        known = {name: term for name, term in terms.items() if term.free.issubset(given)}
        idle = set(given).difference(*(term.free for term in known.values()))
        # A value that only an undetermined definition could use means that another was forgotten.
        blocked = [n for n, t in terms.items() if n not in known and (t.free & idle or not known)]
        if blocked:
            # With mu and R given, one that uses both is meant, and not one that uses mu alone.
            uses = {name: terms[name].free & idle for name in blocked}
            lacks: dict[str, str] = {}
            for name in sorted(blocked, key=lambda name: -len(uses[name])):
                if not any(set() < uses[name] < other for other in uses.values()):
                    lacks.setdefault(", ".join(sorted(terms[name].free.difference(given))), name)
            needs = [f"{name} needs a value for {gaps}" for gaps, name in lacks.items()]
            raise InputError("; ".join(needs[:3]))
        results = {name: _evaluated(term, request) for name, term in known.items()}
        for name, members in sets.items():
            if isinstance(count := results.get(name), Fraction):
                results[name] = members.listed(
                    int(count), lambda term: value(term, given, digits=request.digits)
                )
        return results

    inputs = tuple(
        Input(v.name, v.text, "integer" if v.integer else "number", optional=True)
        for v in symbols.values()
    )
    signs = [sign for v in symbols.values() for sign in v.signs]
    return Solver(inputs, run, (*signs, *assumptions))


def _evaluated(term: Term, request: Request) -> object:
    try:
        if term.is_formula:
            return holds(term, request.values)
        if holds(defined(term), request.values):
            return value(term, request.values, digits=request.digits)
    except Outside:
        pass
    return None
