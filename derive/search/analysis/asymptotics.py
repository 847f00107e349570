"""Limits by the checker's expansions. The search settles what those ask about their constants."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import combinations
from weakref import WeakKeyDictionary

from derive.check.asymptotics.germs import Nowhere, TooShort, Unclear, Unsigned
from derive.check.asymptotics.limits import approaches, reading_along, value_along
from derive.check.meaning.calculus import UNDEFINED
from derive.check.meaning.series import polynomial
from derive.check.meaning.unfolding import unfold
from derive.core.functions import Ne, floor, limit, pi, total
from derive.core.proof import Apart, Expand, Path
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, Term, substitute, symbol
from derive.search.analysis.asking import holds, tidied
from derive.search.base.shapes import new_name, normal_form
from derive.search.methods.prover import Prover

LENGTHS = (2, 4, 8, 14)
# The constants whose signs an expansion has asked for in vain.
UNSIGNED: WeakKeyDictionary[Prover, dict[Term, None]] = WeakKeyDictionary()


def variable_for(goal: Statement, term: Term) -> Term:
    """A binder's own variable, unless the goal uses that name."""
    return symbol(new_name(term.args[1].value, goal, term))


def body_in(term: Term, t: Term) -> Term:
    return unfold(substitute(term.args[0], {term.args[1].value: t}))


def expansion(
    prover: Prover,
    goal: Statement,
    term: Term,
    function: Term | None = None,
    nearby: tuple[Term, ...] = (),
) -> Expand | None:
    """A step that gives a limit its value. `function` equals its body where `nearby` holds."""
    t, facts = variable_for(goal, term), dict[Term, None]()
    body = body_in(term, t) if function is None else function

    @cache
    def known(fact: Term) -> bool:
        if found := holds(prover, goal, fact):
            facts[fact] = None
        return found

    for length in LENGTHS:
        values = []
        try:
            for side in approaches(term):
                prover.budget.spend(20 * length * body.depth)
                reading, (moved, *rest) = reading_along(
                    goal, side, t, (body, *nearby), known, length
                )
                if not all(map(reading.truth, rest)):
                    return None
                values.append(tidied(goal, value_along(reading, moved)))
        except TooShort:
            continue
        except (Unclear, Nowhere) as error:
            if isinstance(error, Unsigned):
                UNSIGNED.setdefault(prover, {})[error.constant] = None
            return None
        value, *others = {v: None for v in values if v is not UNDEFINED} or [UNDEFINED]
        return None if others else Expand(term, value, t.value, body, nearby, length, tuple(facts))
    return None


def eventually(prover: Prover, goal: Statement, term: Term, condition: Term) -> bool:
    """Whether a condition on `variable_for` a limit holds near its point."""
    t, known = variable_for(goal, term), partial(holds, prover, goal)
    with suppress(Unclear, Nowhere):
        found = (reading_along(goal, side, t, [condition], known, 4) for side in approaches(term))
        return all(reading.truth(moved) for reading, (moved,) in found)
    return False


def separation(prover: Prover, goal: Statement, term: Term) -> Apart | None:
    """Two paths to a limit's point, along which the function has different limits."""
    y, paths = symbol(new_name("y", goal, term)), []
    ways = {side: list(_growing(goal, body_in(term, side.at(y)), y)) for side in approaches(term)}
    for side, own in ways.items() if sum(map(len, ways.values())) > 1 else ():
        for large in own:
            step = expansion(prover, goal, limit(body_in(term, side.at(large)), y, INFINITY))
            if step and step.value is not UNDEFINED:
                paths.append(Path(side.side, large, step.value))
                if large is y:
                    break
    for a, b in combinations(paths, 2):
        if a.value is not b.value and holds(prover, goal, Ne(a.value, b.value)):
            return Apart(term, y.value, (a, b))
    return None


def _growing(goal: Statement, f: Term, y: Term) -> Iterator[Term]:
    """y itself; then sequences that keep in step with what is periodic in it."""
    yield y
    for part in f.walk():
        periodic = part.op in ("sin", "cos") or part.operator.rounds
        line = polynomial(tidied(goal, part.args[0]), y.value) if periodic else None
        if line and len(line) == 2:
            unit = ONE if part.operator.rounds else pi()
            for offset in (0, unit / 2, unit):
                yield total([2 * unit * floor(y), offset]) / normal_form(goal, abs(line[1]))
            return
