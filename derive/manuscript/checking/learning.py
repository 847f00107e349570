"""What a statement adds to the context, and what it makes a reader forget."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from derive.core.functions import Eq, conjuncts, constant
from derive.core.term import Term, number, substitute, symbol
from derive.core.unknowns import CALLS
from derive.manuscript.checking.context import Context, Fact, family
from derive.manuscript.checking.forms import atoms, called, is_head, is_quantity
from derive.manuscript.checking.trials import EVERY, NONE, Goal, tried
from derive.manuscript.reading import prose
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.signs import EQUALITIES
from derive.manuscript.reading.statements import Said

_INDICES = frozenset("ijklmnt")


@dataclass(frozen=True)
class Outcome:
    """How one link of a chain fared at the sample points. It has no formula if it was not read."""

    formula: Term | None = None
    holds: bool = False
    grounds: tuple[Fact, ...] = ()
    suspected: bool = False
    repaired: Term | None = None


def learn(context: Context, said: Said, outcomes: Sequence[Outcome]) -> None:
    if said.introduces is not None:
        context.reintroduce(said.introduces)
    context.integers |= said.integers
    bounds = [] if outcomes else [part for c in said.conditions for part in conjuncts(c)]
    bounds += [
        o.formula
        for o in outcomes
        if o.formula is not None and o.formula.op != "=" and not o.suspected
    ]
    for formula in bounds if not prose.is_denied(said.passage) else ():
        if (
            formula.op != "="
            and all(t.op != "oo" for t in formula.args)
            and not (outcomes and said.conditions)
        ):
            fact = Fact(formula, said.place, said)
            (context.assumed if said.passage.directive else context.bounds).append(fact)
    start = 0
    for end in range(len(outcomes) + 1):
        formula = outcomes[end].formula if end < len(outcomes) else None
        if formula is None or formula.op != "=":
            if end > start:
                _equalities(context, said, outcomes[start:end], start)
            start = end + 1
    first = said.sides[0].term if said.sides else None
    if (
        outcomes
        and outcomes[0].formula is None
        and said.relations[0].text in EQUALITIES
        and first is not None
        and is_head(first)
    ):
        context.forget(context.own_rules(first, _parameters(first, first, said)))


def _equalities(context: Context, said: Said, links: Sequence[Outcome], offset: int) -> None:
    """A run of equal sides."""
    formulas = [link.formula for link in links if link.formula is not None]
    sides = [said.sides[offset].term, *(formula.args[1] for formula in formulas)]
    places = [sign.place for sign in said.relations[offset : offset + len(links)]]
    first = sides[0]
    assert first is not None

    def fact(left: Term, right: Term, last: int) -> Fact:
        grounds = tuple(dict.fromkeys(g for link in links[: last + 1] for g in link.grounds))
        local = any(ground.local for ground in grounds)
        failed = any(link.suspected for link in links[: last + 1])
        return Fact(
            Eq(left, right),
            places[last],
            said,
            tuple(said.conditions),
            (),
            grounds,
            local,
            failed=failed,
        )

    last = len(links) - 1
    # In `f'(x) = a - b = 0` the last link is a condition, and no formula for f'(x).
    closing = (
        last > 0
        and not links[last].holds
        and not links[last].suspected
        and (is_head(formulas[last].args[1]) or not atoms(formulas[last].args[1]))
    )
    for place in range(last + 1):
        if not links[place].holds and (place or last == 0 or not is_head(first)):
            context.note(fact(*formulas[place].args, place))
    if last or links[0].holds:
        context.note(fact(first, formulas[last].args[1], last))
    if said.passage.directive:
        context.assumed.append(context.equations[-1])
    ends = [
        k
        for k in dict.fromkeys((0, last - closing))
        if not (
            k == 0
            and last - closing > 0
            and all(link.holds for link in links[1 : last - closing + 1])
            and links[0].holds
        )
    ]
    for count, place in enumerate(ends):
        if (repaired := links[place].repaired) is not None:
            _define(
                context, replace(fact(first, repaired.args[1], place), excuse=True), False, said
            )
        _define(
            context,
            fact(first, formulas[place].args[1], place),
            not count and not links[0].holds and not links[0].suspected,
            said,
        )
    name = formulas[last].args[1]
    if (
        is_head(name)
        and not links[last].holds
        and (not is_head(first) or last)
        and said.mood != Mood.SUPPOSES
    ) and (
        said.relations[offset + last].text != "="
        or (last and not context.own_rules(name, ()) and name not in atoms(formulas[last].args[0]))
    ):
        _define(context, fact(name, formulas[last].args[0], last), False, said)


def _define(context: Context, fact: Fact, is_new: bool, said: Said) -> None:
    """File an equation as a rule, if it has the form of one."""
    head, body = fact.head, fact.body
    head = called(head, head.args, frozenset()) if head.op in CALLS else head
    if not is_head(head):
        return
    parameters = _parameters(head, body, said)
    if any(
        t is head
        or (
            parameters
            and t.op == head.op
            and t.value == head.value
            and not t.free.isdisjoint(parameters)
        )
        for t in body.walk()
    ):
        return
    example = not atoms(body) and (
        head.op == "sym" or is_quantity(head) or bool(said.passage.aside)
    )
    supposed = said.mood == Mood.SUPPOSES and (not said.passage.environment or head.op == "partial")
    rule = replace(
        fact,
        formula=Eq(head, body),
        parameters=parameters,
        local=fact.local or example or (supposed and prose.supposes(said.passage)),
    )
    if head.op == "partial" and (
        not atoms(body)
        or any(context.versions(Term("call", head.args, family(head)[1])))
        or supposed
    ):
        return
    if head.op == "sym" and head.value in context.slopes and (fact.rests_on or not atoms(body)):
        return
    if (
        not parameters
        and head.args
        and fact.rests_on
        and not is_quantity(head)
        and any(family(g.head) == family(head) for g in fact.rests_on if g.parameters)
    ):
        return
    rule.conditions = tuple(_widened(context, rule))
    if not (rule.local or rule.excuse):
        older = [old for old in context.own_rules(head, parameters) if old.said is not said]
        context.forget(old for old in older if _replaces(context, rule, old, is_new))
    context.define(rule)


def _replaces(context: Context, rule: Fact, old: Fact, is_new: bool) -> bool:
    """Whether a second formula for a name takes the place of the first, or stands beside it."""
    values = dict(zip(old.parameters, map(symbol, rule.parameters), strict=False))
    goal = Goal(Eq(rule.body, substitute(old.body, values)), (), context, frozenset())
    trial = tried(goal, EVERY)
    if trial is None or trial.holds or rule.failed:
        return trial is None and is_new
    if is_new and (
        rule.said.mood == Mood.DEFINES
        or rule.said.relations[0].text == ":="
        or not context.is_near(old, 2)
    ):
        return True
    new, before = (set(atoms(side)) for side in trial.claim.args)
    return new <= before or (
        not is_new and old not in rule.rests_on and not context.is_near(old, 2)
    )


def _parameters(head: Term, body: Term, said: Said) -> tuple[str, ...]:
    """The arguments for which a definition holds at every value."""
    ranging = {name for condition in said.conditions for name in condition.free} | _INDICES
    names = [arg.value for arg in head.args if arg.op == "sym" and head.args.count(arg) == 1]
    if head.op == "entry":
        return tuple(name for name in names if name in ranging)
    if is_quantity(head):
        return tuple(
            name for name in names if name.islower() and len(name) == 1 and name in body.free
        )
    plain = [name for name in names if "_" not in name]
    constant_in = [name for name in plain if name not in body.free]
    if said.mood == Mood.SUPPOSES and constant_in == plain or constant(body) == 0:
        return ()
    return tuple(plain)


def _widened(context: Context, rule: Fact) -> Iterator[Term]:
    """`p[n] = r^n p[0]` for `n >= 1` holds at 0 too."""
    for condition in rule.conditions:
        index, least = condition.args[0], constant(condition.args[-1])
        if (
            condition.op == ">="
            and index.op == "sym"
            and index.value in rule.parameters
            and least is not None
            and rule.head.op != "partial"
        ):
            before = substitute(rule.formula, {index.value: number(least - 1)})
            trial = tried(Goal(before, (), context, frozenset()), NONE)
            if (
                trial
                and trial.share() == 1
                and (rule.head.op == "entry" or index.value in _INDICES)
            ):
                condition = index >= least - 1
        yield condition
