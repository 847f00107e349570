"""What the text has said so far: definitions, other equations, and bounds."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from derive.core.term import Term
from derive.core.unknowns import CALLS, has
from derive.manuscript.reading.statements import Said
from derive.manuscript.steps import Place

RECENT = 5  # equations that a step may lean on without citing them
BOUNDS = 300
VERSIONS = 4  # of one definition


@dataclass(eq=False)
class Fact:
    """An equation or a bound. As a rule, an equation gives the value of its left side, for all
    values of its `parameters`."""

    formula: Term
    place: Place
    said: Said
    conditions: tuple[Term, ...] = ()
    parameters: tuple[str, ...] = ()
    rests_on: tuple["Fact", ...] = ()
    local: bool = False  # an example's value, which lasts for its paragraph
    excuse: bool = False  # no longer in force: it can spare a step an alarm, but proves nothing
    failed: bool = False  # it comes from a step that seems to be a slip

    @cached_property
    def numeric(self) -> bool:
        """It gives a mere number, as a starting value does."""
        named = self.formula.op == "=" and self.head.op in ("sym", "entry", "call")
        return named and not (self.body.free or has(CALLS, self.body))

    @property
    def head(self) -> Term:
        return self.formula.args[0]

    @property
    def body(self) -> Term:
        return self.formula.args[1]


def family(head: Term) -> tuple[str, str]:
    """What the rules for a symbol, a function or a sequence are filed under."""
    return ("call", head.value.partition("@")[0]) if head.op == "partial" else (head.op, head.value)


class Context:
    def __init__(self, slopes: dict[str, tuple[str, tuple[str, ...]]]) -> None:
        self.slopes = slopes
        # By family and then by pattern, the versions of each rule, the newest first.
        self.rules: dict[tuple[str, str], dict[tuple[Term | None, ...], list[Fact]]] = defaultdict(
            dict
        )
        self.derived: dict[Fact, list[Fact]] = defaultdict(list)
        self.equations: deque[Fact] = deque(maxlen=4 * RECENT)
        self.labelled: dict[str, list[Fact]] = defaultdict(list)
        self.bounds: deque[Fact] = deque(maxlen=BOUNDS)
        self.assumed: list[Fact] = []  # on the command line or in a comment, for good
        self.in_use: set[str] = set()  # the symbols in the bodies of functions
        self.integers: set[str] = set()
        self.now: Said | None = None

    @property
    def paragraph(self) -> int:
        return self.now.passage.paragraph if self.now else 0

    def holds(self, fact: Fact) -> bool:
        """Whether a fact reaches the present place."""
        then, now = fact.said.passage, (self.now or fact.said).passage
        if then.directive:
            return True
        if (
            fact.local
            and then.paragraph != now.paragraph
            and not (then.aside and then.aside == now.aside)
        ):
            return False
        if fact.numeric and then.part != now.part:
            return False
        return then.aside in (0, now.aside)

    def is_near(self, fact: Fact, level: int) -> bool:
        """Whether a fact is from this chapter (1), section (2) or subsection (3)."""
        then, now = fact.said.passage, (self.now or fact.said).passage
        return bool(then.directive) or then.part[:level] == now.part[:level]

    @staticmethod
    def pattern(head: Term, parameters: Iterable[str]) -> tuple[Term | None, ...]:
        general = set(parameters)
        bare = None if head.op != "partial" else Term("call", (), head.value.replace("@", "_"))
        return (bare, *(None if a.op == "sym" and a.value in general else a for a in head.args))

    def versions(self, head: Term) -> Iterator[list[Fact]]:
        """For each pattern that fits, from the most special, its rules."""
        if not (known := self.rules.get(family(head))):
            return
        wanted = self.pattern(head, ())
        if wanted in known:
            yield known[wanted]
        for pattern, rules in reversed(known.items()):
            if (
                pattern != wanted
                and len(pattern) == len(wanted)
                and pattern[0] is wanted[0]
                and None in pattern[1:]
            ) and all(p is None or p is a for p, a in zip(pattern[1:], head.args, strict=True)):
                yield rules

    def own_rules(self, head: Term, parameters: Iterable[str]) -> list[Fact]:
        rules = self.rules.get(family(head), {}).get(self.pattern(head, parameters), [])
        return [rule for rule in rules if self.holds(rule) and not (rule.excuse or rule.local)]

    def define(self, rule: Fact) -> None:
        known, pattern = self.rules[family(rule.head)], self.pattern(rule.head, rule.parameters)
        older = [old for old in known.pop(pattern, []) if self.holds(old)]
        lasting = [old for old in older if not (old.local or old.excuse or old.said.passage.aside)][
            :1
        ]
        known[pattern] = list(dict.fromkeys([rule, *older[: VERSIONS - 1], *lasting]))
        if len(known) > 10 * VERSIONS:
            del known[next((p for p in known if None not in p[1:]), pattern)]
        self.in_use |= rule.body.free if rule.parameters else set()
        for ground in rule.rests_on:
            self.derived[ground].append(rule)

    def forget(self, rules: Iterable[Fact]) -> None:
        """These lapse, with all that was derived from them. An aside changes nothing outside."""
        aside = self.now.passage.aside if self.now else 0
        waiting = [rule for rule in rules if not aside or rule.said.passage.aside == aside]
        while waiting:
            (rule := waiting.pop()).excuse = True
            waiting += self.derived.pop(rule, [])

    def reintroduce(self, head: Term) -> None:
        """A name has a new meaning."""
        facts = (*self.equations, *self.bounds)
        self.forget(rule for rules in self.versions(head) for rule in rules)
        self.forget(
            f for f in facts if not self.is_current(f) and any(t is head for t in f.formula.walk())
        )

    def is_current(self, fact: Fact) -> bool:
        return self.now is not None and fact.said.passage.sentence == self.now.passage.sentence

    def note(self, equation: Fact) -> None:
        self.equations.append(equation)
        for label in equation.said.labels:
            self.labelled[label].append(equation)
        for ground in equation.rests_on:
            self.derived[ground].append(equation)

    def candidates(self) -> list[Fact]:
        """The equations that the present step cites, and the latest of its section."""
        assert self.now
        cited = [
            fact
            for label in self.now.passage.cited[:4]
            for fact in self.labelled.get(label, [])[-3:]
        ]
        recent = [
            fact
            for fact in reversed(self.equations)
            if self.holds(fact) and self.is_near(fact, 2) and not fact.excuse
        ]
        assumed = [fact for fact in self.assumed if fact.formula.op == "="]
        return list(dict.fromkeys([*recent[:1], *cited, *recent[1:RECENT], *assumed]))

    def live_bounds(self) -> list[Fact]:
        """The newest first."""
        near = [
            fact
            for fact in reversed(self.bounds)
            if self.holds(fact) and self.is_near(fact, 1) and not fact.excuse
        ]
        return [fact for fact in self.assumed if fact.formula.op != "="] + near
