"""Writing out the definitions in a term."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from derive.check.meaning.calculus import derivative
from derive.check.meaning.evaluate import meets
from derive.check.meaning.unfolding import unfold
from derive.core.errors import DeriveError
from derive.core.term import INFINITY, Term, substitute, symbol
from derive.core.unknowns import CALLS, places_of
from derive.manuscript import limits
from derive.manuscript.checking.context import Context, Fact
from derive.manuscript.checking.forms import atoms, called, is_quantity
from derive.manuscript.reading.scope import call

Names = frozenset[str]


class Unusable(DeriveError):
    """With these rules, the term cannot be written out."""


@dataclass(frozen=True, eq=False)
class Choice:
    """Which rules to apply: the newest that is in force, if `every`, unless it is `swapped`."""

    every: bool = True
    swapped: Mapping[Fact, Fact | None] = field(default_factory=dict)
    local: bool = False

    def but(self, rule: Fact, other: Fact | None = None) -> "Choice":
        earlier = next((key for key, value in self.swapped.items() if value is rule), rule)
        return Choice(self.every, {**self.swapped, earlier: other}, self.local)


class Unfolding:
    """`used` has each rule that was applied, with its versions; `conditions`, what they ask."""

    def __init__(self, context: Context, choice: Choice, fixed: Names = frozenset()) -> None:
        self.context, self.choice, self.fixed = context, choice, fixed
        self.used: dict[Fact, list[Fact]] = {}
        self.conditions: list[Term] = []
        self.active: list[list[Fact]] = []
        self.passed: dict[Fact, list[Fact]] = {}  # rules that fitted, but were not applied
        self.summed: Names = frozenset()
        self.done: dict[Term, Term] = {}
        self.room = 0

    def copy(self) -> "Unfolding":
        other = Unfolding(self.context, self.choice, self.fixed)
        other.used, other.passed, other.done = dict(self.used), dict(self.passed), dict(self.done)
        other.conditions = list(self.conditions)
        return other

    def __call__(self, term: Term) -> Term:
        self.room = limits.PARTS
        return self.visit(term, frozenset())

    def visit(self, term: Term, varying: Names) -> Term:
        """A symbol that is `varying` is bound, or a parameter, so no rule gives its value."""
        self.room -= 1
        if self.room < 0:
            raise Unusable("it is too long once its definitions are written out")
        if varying or self.active:
            return self.rebuilt(term, varying)
        if term not in self.done:
            self.done[term] = self.rebuilt(term, varying)
        return self.done[term]

    def rebuilt(self, term: Term, varying: Names) -> Term:
        op, args = term.op, term.args
        if op == "sym" and term.value in varying or not (args or op == "sym"):
            return term
        if op == "sym" or op in CALLS:
            return self.head(term, varying)
        if op == "name":
            values = [self.visit(arg, varying) for arg in args[1:]]
            return self.at(args[0], dict(zip(term.value.parameters, values, strict=True)), varying)
        if op == "diff":
            return self.slope(
                args[0], [args[1].value], {args[1].value: self.visit(args[1], varying)}, varying
            )
        if term.operator.binds:
            span, mark = [self.visit(arg, varying) for arg in args[2:]], len(self.conditions)
            outer, self.summed = self.summed, self.summed | term.bound
            body = self.visit(args[0], varying | term.bound)
            self.summed = outer
            self.conditions[mark:] = [
                end for c in self.conditions[mark:] for end in _at_ends(c, args[1].value, span)
            ]
            return Term(op, (body, args[1], *span), term.value)
        return Term(op, tuple(self.visit(arg, varying) for arg in args), term.value)

    def at(self, body: Term, values: Mapping[str, Term], varying: Names) -> Term:
        return self.slope(body, [], values, varying)

    def slope(
        self, body: Term, order: list[str], values: Mapping[str, Term], varying: Names
    ) -> Term:
        """A term, differentiated in these symbols in turn, at these values."""
        mark = len(self.conditions)
        term = self.visit(body, varying.union(values, order))
        for x in order:
            hidden = (rule.body.free for rule in self.context.own_rules(symbol(x), ()))
            through = any(is_quantity(t) and x in t.free for t in term.walk())
            if (
                through
                or (x not in term.free and term.free and len(order) == 1)
                or (x not in term.free and any(hidden))
            ):
                raise Unusable(f"it is not known how this depends on {x}")
            term = derivative(unfold(term), x)
            self.room -= sum(1 for _ in term.walk())
            if self.room < 0:
                raise Unusable("its derivative is too long")
        self.conditions[mark:] = [substitute(c, values) for c in self.conditions[mark:]]
        result = substitute(term, values)
        return result if result is term else self.calls_again(result, varying)

    def calls_again(self, term: Term, varying: Names) -> Term:
        """New arguments may bring other rules to bear."""
        return (
            self.visit(term, varying | term.free)
            if any(t.op in CALLS for t in term.walk())
            else term
        )

    def head(self, term: Term, varying: Names) -> Term:
        written = called(term, term.args, self.fixed) if term.args else term
        if written.op != term.op or written.value != term.value:
            return self.visit(written, varying)
        if (value := self.by_rule(written, varying)) is not None:
            return value
        if term.args:
            plain = called(term, tuple(self.visit(a, varying) for a in term.args), self.fixed)
            if plain is not written:
                return self.calls_again(plain, varying)
        return self.by_meaning(written, varying)

    def by_rule(self, head: Term, varying: Names) -> Term | None:
        for versions in self.context.versions(head):
            live = [r for r in versions if self.context.holds(r)]
            usual = next(
                (r for r in live if not r.excuse and (self.choice.local or not r.local)), None
            )
            if (
                not live
                or any(versions is other for other in self.active)
                or not self.reaches(live[0])
            ):
                continue
            rule = self.choice.swapped.get(usual or live[0], usual if self.choice.every else None)
            # Under a derivative or a sum, a symbol that varies with it is never left as a constant.
            needed = rule is None and usual is not None and bool(varying) and head.op == "sym"
            if (rule := usual if needed else rule) is None:
                self.passed.setdefault(usual or live[0], live)
                continue
            pairs = zip(rule.head.args, head.args, strict=True)
            places = [
                (p.value, a) for p, a in pairs if p.op == "sym" and p.value in rule.parameters
            ]
            values = {name: self.visit(a, varying) for name, a in places}
            if any(
                not atoms(c := substitute(each, values)) and not meets(c, {})
                for each in rule.conditions
            ):
                continue
            saved = dict(self.used), list(self.conditions)
            self.active.append(versions)
            try:
                value = self.at(rule.body, values, varying)
                self.conditions += [self.at(c, values, varying) for c in rule.conditions]
            finally:
                self.active.pop()
            if needed and varying.isdisjoint(value.free):
                self.used, self.conditions = saved
                return None
            self.used.setdefault(rule, live)
            return value
        return None

    def reaches(self, rule: Fact) -> bool:
        """What is said of `p(n)` for one `n` is not said of the `p(n)` under a sum."""
        return self.summed.isdisjoint(rule.head.free.difference(rule.parameters))

    def by_meaning(self, head: Term, varying: Names) -> Term:
        """A derivative of what the text defines, or a variance."""
        if head.op == "partial":
            function = call(head.value.partition("@")[0], *head.args)
            places = places_of(head)
            general = [
                v
                for v in self.context.versions(function)
                if all(
                    v[0].head.args[k].op == "sym" and v[0].head.args[k].value in v[0].parameters
                    for k in places
                )
            ]
            if general:
                stand = [
                    symbol(f"place__{k}") if k in places else a for k, a in enumerate(head.args)
                ]
                values = {stand[k].value: head.args[k] for k in places}
                mark = len(self.conditions)
                if (
                    inner := self.by_rule(call(function.value, *stand), varying.union(values))
                ) is not None:
                    self.conditions[mark:] = [substitute(c, values) for c in self.conditions[mark:]]
                    return self.slope(
                        inner, [stand[k].value for k in places], values, varying | inner.free
                    )
        elif head.op in ("sym", "call") and head.value in self.context.slopes:
            return self.named_slope(head, varying)
        elif (head.op, head.value, len(head.args)) == ("call", "Var", 1) and self.choice.every:
            return self.visit(call("E", head.args[0] ** 2) - call("E", head.args[0]) ** 2, varying)
        return head

    def named_slope(self, head: Term, varying: Names) -> Term:
        """`dS/dx`, where `S` is a function of `x` or a symbol with a formula in `x`."""
        name, order = self.context.slopes[head.value]
        functions = [
            r for rules in self.context.rules.get(("call", name), {}).values() for r in rules[:1]
        ]
        fitting = [
            r.head
            for r in functions
            if set(order) <= set(r.parameters)
            and len(head.args) in (0, len(r.head.args))
            and len(r.parameters) == len(r.head.args)
        ]
        for whole in (*fitting[-1:], *[symbol(name)] * (not head.args)):
            names = [a.value for a in whole.args] or list(order)
            mark = len(self.conditions)
            inner = self.by_rule(whole, varying.union(names))
            if inner is not None and inner.free.issuperset(order):
                given = head.args or [self.visit(symbol(x), varying) for x in names]
                values = dict(zip(names, given, strict=True))
                self.conditions[mark:] = [substitute(c, values) for c in self.conditions[mark:]]
                return self.slope(inner, list(order), values, varying | inner.free)
        return head


def _at_ends(condition: Term, x: str, span: list[Term]) -> list[Term]:
    """A bound on the variable of a sum or an integral holds throughout if it does at the ends."""
    if x not in condition.free:
        return [condition]
    if (
        condition.op not in ("<", "<=", ">", ">=")
        or symbol(x) not in condition.args
        or len(span) != 2
    ):
        raise Unusable("a definition may not hold over the whole range")
    upward = (condition.args[0] is symbol(x)) == (condition.op[0] == "<")
    end = span[upward]
    if end in (INFINITY, -INFINITY) or all(x in side.free for side in condition.args):
        raise Unusable("a definition does not hold over the whole range")
    at_end = substitute(condition, {x: end})
    if not atoms(at_end) and not meets(at_end, {}):
        raise Unusable("a definition does not hold over the whole range")
    return [at_end] if atoms(at_end) else []
