"""What a statement adds to the context, and what it makes a reader forget."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from derive.core.functions import Eq, conjuncts, constant
from derive.core.term import Term, number, substitute, symbol
from derive.core.unknowns import CALLS
from derive.manuscript.checking.context import Context, Fact, family
from derive.manuscript.checking.forms import atoms, called, is_head, is_quantity
from derive.manuscript.checking.trials import EVERY, NONE, Goal, tried
from derive.manuscript.reading import prose
from derive.manuscript.reading.layout import Node
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.signs import EQUALITIES
from derive.manuscript.reading.statements import Said

_INDICES = frozenset("ijklmnt")


@dataclass(frozen=True)
class Outcome:
    """How one link of a chain fared at the sample points."""

    sign: Node
    formula: Term
    holds: bool = False
    grounds: tuple[Fact, ...] = ()
    suspected: bool = False
    repaired: Term | None = None

    @property
    def is_news(self) -> bool:
        return not (self.holds or self.suspected)


def learn(context: Context, said: Said, outcomes: Sequence[Outcome | None]) -> None:
    """A link that was not read has no outcome."""
    if said.introduces is not None:
        context.reintroduce(said.introduces)
    context.integers |= said.integers
    if not prose.is_denied(said.passage):
        for formula in _bounds(said, outcomes):
            fact = Fact(formula, said.place, said)
            (context.assumed if said.passage.directive else context.bounds).append(fact)
    for equal, run in groupby(outcomes, lambda link: link and link.formula.op == "="):
        if equal:
            _equalities(context, said, list(filter(None, run)))
    if outcomes and outcomes[0] is None and said.relations[0].text in EQUALITIES:
        first = said.sides[0].term
        if first is not None and is_head(first):  # it may have been defined anew
            context.forget(context.own_rules(first, _parameters(first, first, said)))


def _bounds(said: Said, outcomes: Sequence[Outcome | None]) -> Iterator[Term]:
    if not outcomes:
        formulas = [part for condition in said.conditions for part in conjuncts(condition)]
    else:
        formulas = [o.formula for o in outcomes if o and not (o.suspected or said.conditions)]
    return (f for f in formulas if f.op != "=" and all(side.op != "oo" for side in f.args))


def _equalities(context: Context, said: Said, links: Sequence[Outcome]) -> None:
    """A run of equal sides."""
    first, last = links[0].formula.args[0], len(links) - 1

    def fact(left: Term, right: Term, upto: int) -> Fact:
        grounds = tuple(dict.fromkeys(g for link in links[: upto + 1] for g in link.grounds))
        example = not atoms(right) and (left.op == "sym" or is_quantity(left))
        made = Fact(Eq(left, right), links[upto].sign.place, said, tuple(said.conditions))
        made.rests_on, made.local = grounds, example or any(g.local for g in grounds)
        made.failed = any(link.suspected for link in links[: upto + 1])
        return made

    for place, link in enumerate(links):
        if link.is_news and (place or not last or not is_head(first)):
            context.note(fact(link.formula.args[0], link.formula.args[1], place))
    before, end = links[last].formula.args
    if (last or not links[0].is_news) and not (links[last].suspected and not is_head(first)):
        context.note(fact(first, end, last))
    if said.passage.directive:
        context.assumed.append(context.equations[-1])
    # In `f'(x) = a - b = 0` the last link is a condition, and no formula for f'(x).
    final = last - (last > 0 and links[last].is_news and (is_head(end) or not atoms(end)))
    derived = all(link.holds for link in links[: final + 1])
    for place in (final,) if derived or not final else (0, final):
        link = links[place]
        if link.repaired is not None:
            _define(context, replace(fact(first, link.repaired.args[1], place), excuse=True))
        _define(context, fact(first, link.formula.args[1], place), not place and link.is_news)
    for link in links[1 : final + 1]:  # as in `y = f(k) = k^a`
        if link.is_news and is_head(link.formula.args[0]):
            _define(context, fact(link.formula.args[0], links[final].formula.args[1], final), True)
    # As in `a - b =: c`, the name may come last.
    if is_head(end) and links[last].is_news and said.mood != Mood.SUPPOSES:
        marked = links[last].sign.text != "=" and (last or not is_head(first))
        if marked or (last and not context.own_rules(end, ())):
            _define(context, fact(end, before, last))


def _define(context: Context, fact: Fact, is_new: bool = False) -> None:
    """File an equation as a rule, if it has the form of one."""
    head, body, said = fact.head, fact.body, fact.said
    head = called(head, head.args, frozenset()) if head.op in CALLS else head
    if not is_head(head):
        return
    parameters = _parameters(head, body, said)
    rule = replace(fact, formula=Eq(head, body), parameters=parameters)
    if _is_recursive(rule) or _is_consequence(context, rule):
        return
    in_passing = said.mood == Mood.SUPPOSES and not said.passage.environment
    rule.local |= in_passing and prose.supposes(said.passage)
    # A condition such as `R = ...` binds a parameter that is in use, and does not define it.
    rule.local |= said.mood == Mood.SUPPOSES and head.op == "sym" and head.value in context.in_use
    rule.conditions = tuple(_widened(context, rule, condition) for condition in rule.conditions)
    if not (rule.local or rule.excuse):
        older = [old for old in context.own_rules(head, parameters) if old.said is not said]
        context.forget([old for old in older if _replaces(context, rule, old, is_new)])
    context.define(rule)


def _is_recursive(rule: Fact) -> bool:
    akin = (t for t in rule.body.walk() if (t.op, t.value) == (rule.head.op, rule.head.value))
    return any(t is rule.head or not t.free.isdisjoint(rule.parameters) for t in akin)


def _is_consequence(context: Context, rule: Fact) -> bool:
    """A derivative or a special value of a known function needs no rule; `f'(x) = 0` is none."""
    head = rule.head
    if head.op == "partial":
        known = any(context.versions(Term("call", head.args, family(head)[1])))
        return known or not atoms(rule.body) or rule.said.mood == Mood.SUPPOSES
    if head.value in context.slopes:
        return bool(rule.rests_on) or not atoms(rule.body)
    general = any(g.parameters and family(g.head) == family(head) for g in rule.rests_on)
    return general and not rule.parameters and not is_quantity(head)


def _replaces(context: Context, rule: Fact, old: Fact, is_new: bool) -> bool:
    """Whether a second formula for a name takes the place of the first, or stands beside it."""
    values = dict(zip(old.parameters, map(symbol, rule.parameters), strict=False))
    trial = tried(Goal(Eq(rule.body, substitute(old.body, values)), (), context), EVERY)
    if trial is None:
        return is_new
    if trial.holds or rule.failed:
        return False
    defines = rule.said.mood == Mood.DEFINES or rule.said.relations[0].text == ":="
    if (is_new and defines) or not (context.is_near(old, 2) or old in rule.rests_on):
        return True
    new, before = (set(atoms(side)) for side in trial.claim.args)
    return new <= before  # with a new quantity in it, it relates that to the old ones


def _parameters(head: Term, body: Term, said: Said) -> tuple[str, ...]:
    """The arguments for which a definition holds at every value."""
    names = [arg.value for arg in head.args if arg.op == "sym" and head.args.count(arg) == 1]
    if head.op == "entry":
        ranging = _INDICES.union(*(condition.free for condition in said.conditions))
        return tuple(name for name in names if name in ranging)
    if is_quantity(head):
        return tuple(n for n in names if n.islower() and len(n) == 1 and n in body.free)
    plain = tuple(name for name in names if "_" not in name)
    to_solve = said.mood == Mood.SUPPOSES and body.free.isdisjoint(plain)
    return () if to_solve or constant(body) == 0 else plain


def _widened(context: Context, rule: Fact, condition: Term) -> Term:
    """`p[n] = r^n p[0]` for `n >= 1` holds at 0 too."""
    index, least = condition.args[0], constant(condition.args[-1])
    if condition.op != ">=" or least is None or index.op != "sym":
        return condition
    if index.value not in _INDICES.intersection(rule.parameters):
        return condition
    trial = tried(
        Goal(substitute(rule.formula, {index.value: number(least - 1)}), (), context), NONE
    )
    return index >= least - 1 if trial and trial.share() == 1 else condition
