"""The symmetric Nash equilibria of two like players who each choose a number."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Or, conjuncts, defined, diff
from derive.core.operators import STRICTER, WEAKER
from derive.core.term import FALSE, Term, substitute
from derive.model.base.algebra import Case, implies, shortened, unused
from derive.model.base.interval import Span, feasible, unbroken
from derive.model.base.regime import Regime, regimes
from derive.model.base.samples import STEERING, counterexample, described
from derive.model.base.solution import Solution, surely
from derive.model.base.symbolic import Algebra, derivative, spelled
from derive.model.games import scan
from derive.model.games.course import Course, Courses, listed
from derive.model.games.sets import Equilibria, Finite, Member
from derive.model.optima.maximize import maximize
from derive.model.roots.ends import near
from derive.model.roots.pieces import Stretch, cut, settled, stretches
from derive.search.base.hints import Hint
from derive.search.context import Context

_FERMAT = (
    "Where the payoff is smooth, a best reply inside the range makes its derivative 0. With both "
    "players at one point, that derivative has this formula"
)


class Game:
    """`payoff` is that of the player who chooses `x` when the other chooses `y`."""

    def __init__(self, payoff: Term, span: Span, y: Term, context: Context) -> None:
        self.payoff, self.span, self.x, self.y = payoff, span, span[0], y
        # An end of a strict assumption may be an equilibrium, and so is a deviation too.
        closed = (
            Term(WEAKER[a.op], a.args) if a.op in WEAKER and a.free & (self.x + y).free else a
            for a in conjuncts(And(*context.assumptions))
        )
        self.context = Context(tuple(closed), context.integers)
        for player in (self.x, y):
            if player.value not in payoff.free:
                raise InputError(f"the payoff `{payoff}` does not depend on `{player}`")
        agreed = Context(tuple(map(self._agreed, context.assumptions)), context.integers)
        self.interval = feasible(self._agreed(payoff), span, agreed)
        self._formula = spelled(spelled(payoff, self.x), y)
        self._beside: list[Obligation] = []
        named = (payoff, self.interval.rival, self._allowed(self.x, y), *context.assumptions)
        taken = context.integers.union(*(term.free for term in named))
        self._t, self._other = self.interval.rival, unused("z w u v", taken)

    def equilibria(self, by: Sequence[Hint]) -> Equilibria:
        interval, x, t = self.interval, self.x, self._t
        courses = Courses(regimes(self._course, interval.context, interval.algebra), interval)
        cases: list[Case[Sequence[Member]]] = []
        for given, members in courses.members:
            tried = (self._tried(member, given) for member in members)
            cases.append((given, [member for member in tried if member.where is not FALSE]))
        solution = Solution(
            t,
            And(*interval.holds(t), self._unbeaten(t)),
            listed(cases),
            lemmas=(*interval.owed, *self._paid()),
            only=courses.owed((*self._stationary(courses), *self._beside), t),
            steps=(
                Step(f"Let both players choose ${x}$, and take the derivative of one's payoff."),
                *courses.steps,
                Step(
                    "An equilibrium is a zero of it, an end of the range or a point where the "
                    "formula changes. Each of these is compared with every deviation."
                ),
            ),
            assume=interval.conditions,
            everywhere=True,
            name="best-reply",
            text="At each equilibrium, no deviation that has a payoff does better.",
            by=by,
        )
        listing = scan.nash(self.payoff, self.y, interval, cases)
        return Finite(x, cases, courses.carry(solution, self._agreed(self.payoff)), listing)

    def _agreed(self, term: Term) -> Term:
        return substitute(term, {self.y.value: self.x})

    def _at(self, term: Term, own: Term, other: Term) -> Term:
        return substitute(term, {self.x.value: own, self.y.value: other})

    def _allowed(self, own: Term, other: Term) -> Term:
        x, low, high = self.span
        bounds = [*([] if low is None else [x >= low]), *([] if high is None else [x <= high])]
        assumed = (a for a in conjuncts(And(*self.context.assumptions)) if x.value in a.free)
        return self._at(And(*dict.fromkeys((*bounds, *assumed))), own, other)

    def _paid(self) -> tuple[Obligation, ...]:
        """A deviation that has no payoff by the formulas has none in the model."""
        x, y, inside = self.x, self.y, self.interval.holds(self.y, strictly=True)
        own = (
            Term(STRICTER.get(c.op, c.op), c.args, c.value) for c in conjuncts(self._allowed(x, y))
        )
        given = (*self.interval.conditions, *inside, *own)
        return unbroken(self.payoff, [x], given, self.context.integers)

    def _unbeaten(self, t: Term, rival: Term | None = None) -> Term:
        z = self._other if rival is None else rival
        deviation = self._at(self.payoff, z, t)
        allowed = And(surely(self._allowed(z, t)), defined(deviation))
        return Implies(allowed, deviation <= self._at(self.payoff, t, t))

    def _course(self, regime: Regime) -> Course:
        algebra, parts = Algebra(self.x + self.y), []
        for part in stretches(self._formula, self.interval, regime, self._agreed, self.y.free):
            slope = algebra.term(derivative(algebra.expr(part.formula), algebra.expr(self.x)))
            parts.append(Stretch(self._agreed(slope), part.interval))

        def rests(point: Term, sides: Sequence[int]) -> Term:
            return And(*(self._stays(point, side, regime) for side in sides))

        return Course(parts, regime, [end for end in self.interval.ends if end.closed], rests)

    def _stays(self, point: Term, side: int, regime: Regime) -> Term:
        """That a small step to one side of a point does not pay, to first order."""
        payoff, beyond = self._at(self._formula, self.x, point), cut(self.interval, point, -side)
        nearest = list(stretches(payoff, beyond, regime))[0 if side > 0 else -1]
        algebra, inside = beyond.algebra, nearest.interval.holds(self.x, strictly=True)
        own = self._at(self.payoff, point, point)
        level = algebra.expr(settled(self._at(self._formula, point, point), regime))
        gain = algebra.expr(nearest.formula) - level
        formula = Eq(self._at(self.payoff, self.x, point) - own, algebra.term(gain))
        text = f"Against ${point}$, a small deviation gains this much."
        self._beside.append(
            Obligation("beside", implies(And(*regime.given, *inside), formula), text)
        )
        return near(gain, point, -side, "<=", nearest.interval.assuming(*regime.given), 1)

    def _stationary(self, courses: Courses) -> Iterator[Obligation]:
        x = self.x
        slope = self._agreed(diff(self.payoff, x))
        for _, course in courses.cases:
            for part, chart in zip(course.stretches, course.charts, strict=True):
                plain = part.interval.algebra.term(part.interval.algebra.expr(part.formula))
                yield Obligation("slope", implies(chart.inside, Eq(slope, plain)), f"{_FERMAT}.")
                yield from chart.owed
                if not chart.implicit and not course.flat:
                    found = Or(*(And(z.exists, Eq(x, z.value)) for z in chart.zeros))
                    claim = Implies(And(chart.inside, Eq(plain, 0)), found)
                    yield Obligation("complete", claim, "The derivative has no other zero.")

    def _tried(self, member: Member, given: tuple[Term, ...]) -> Member:
        """A candidate is tried on numbers. If it fails, it must also beat the best reply to it."""
        if not self._flaw(member, given):
            return member
        point, context = member.value, self.interval.context.assuming(*given)
        assumed = [self._at(a, self.x, point) for a in self.context.assumptions]
        known = Context((*assumed, *given, *conjuncts(member.where)), context.integers)
        try:
            reply = maximize(self._at(self.payoff, self.x, point), self.span).resolve(known)
        except InputError as error:
            cause = f"{self._flaw(member, given)}, and no best reply to it was found: {error}"
            raise InputError(cause) from None
        beaten = self._unbeaten(point, reply.without_derivations())
        member = replace(member, where=shortened(And(member.where, beaten), context))
        if cause := self._flaw(member, given):
            raise InputError(cause)
        return member

    def _flaw(self, member: Member, given: tuple[Term, ...]) -> str:
        if member.where is FALSE:
            return ""
        claim = self._unbeaten(member.value)
        assumed = (*self.interval.conditions, *given, *conjuncts(member.where))
        known = Context(
            (*assumed, *conjuncts(self._allowed(self._other, member.value))), self.context.integers
        )
        point = counterexample(known, claim, screen=STEERING)
        if point is None:
            return ""
        place = described(point, self._other, self.x)
        return f"against `{member.value}`, a player does better with {place}"
