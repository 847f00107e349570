"""One goal as polynomial facts: our own search, branches on integers, and then z3."""

from contextlib import suppress

from flint import fmpq

from derive.check.format_1 import write_proof
from derive.check.meaning.translate import Translation, counterexample
from derive.check.polynomials.algebra import query
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import Some, sign_of
from derive.check.polynomials.polynomial import Raw, TooLarge
from derive.core.proof import Proof, Solver
from derive.core.statement import Statement
from derive.core.term import Term
from derive.search.algebra import solver
from derive.search.algebra.charts import Style
from derive.search.algebra.cuts import cuts
from derive.search.algebra.models import Model
from derive.search.algebra.search import Search, pruned
from derive.search.base.budget import Budget
from derive.search.base.numbers import exact_term
from derive.search.base.plans import AT_LEAST, AT_MOST, CLASH, Planner, all_polynomials, size

FIRST_TURN = 7_000
MAX_BRANCHING = 8
MAX_QUERY_TERMS = 20_000


class Problem:
    """`model` meets the facts, and so may be a counterexample; then no proof is possible here."""

    def __init__(self, translation: Translation, facts: Facts | None = None, depth: int = 0):
        self.translation, self.facts, self.depth = translation, facts or translation.facts, depth
        self._searches = [Search(self.facts, style) for style in _styles(self.facts)]
        self.search = self._searches[0]  # the one that has succeeded, if any has
        self.proof: Proof | None = CLASH if self.facts.impossible else None
        self.model: Model | None = None
        self.reserve: Proof | None = None  # by z3
        self.spent = 0.0
        self._branches: tuple[Raw, Problem, Problem] | None = None
        self._asked: set[object] = set()

    def work(self, budget: Budget, units: float) -> None:
        """Search until `units` have been spent on this problem in all."""
        if self.proof or self.model or self.spent >= units:
            return
        with budget.limited(units - self.spent) as part:
            self._work(part)
        self.spent = units

    def _work(self, budget: Budget) -> None:
        turn = min(FIRST_TURN, max(budget.units / 5, 1000))
        while not (self.search.root.proof or self.search.root.model):
            if not self._searches:
                return
            for search in list(self._searches):
                with budget.limited(turn * (2 if search is self.search else 1)) as part:
                    search.run(part)
                    self._searches.remove(search)
                if search.root.proof or search.root.model:
                    self.search = search
                    break
            turn *= 2
        root = self.search.root
        if root.proof:
            self.proof = root.proof
            if size(self.facts) < 400 and len(str(write_proof(root.proof))) < 1500:
                self.proof = pruned(self.facts, root.proof, budget)
        elif root.model:
            self._branch(root.model, budget)

    def _branch(self, model: Model, budget: Budget) -> None:
        """Cut off a model in which an integer has a fractional value."""
        if self._branches is None:
            cut = self._cut(model)
            if cut is None:
                self.model = model
            if cut is None or self.depth == MAX_BRANCHING:
                return
            sides = sign_of(cut, AT_MOST), sign_of(cut - 1, AT_LEAST)
            halves = (self.facts.copy().assume(side) for side in sides)
            low, high = (Problem(self.translation, half, self.depth + 1) for half in halves)
            self._branches = cut, low, high
        cut, low, high = self._branches
        for child in (high, low):
            if not (child.proof or child.model):
                child._work(budget)
            self.model = self.model or child.model
            if self.model:
                return
        if low.proof and high.proof:
            self.proof = Planner(self.facts.ring).split(cut, AT_MOST, low.proof, high.proof)

    def _cut(self, model: Model) -> Raw | None:
        return next(cuts(self.translation, model), None)

    def consult(self, budget: Budget, effort: int, *strategies: str) -> None:
        """A short question to z3. Its proof is kept in reserve, in the hope of a certificate."""
        for strategy in strategies if self.proof is None and self.reserve is None else ():
            self.ask(budget, strategy, effort, 1)
            if self.proof is not None:
                self.proof, self.reserve = None, self.proof
                return

    def ask(self, budget: Budget, strategy: str, effort: int | None, seconds: float) -> None:
        self.proof = self.proof or self.reserve
        if self.proof or self.model or size(self.facts) > MAX_QUERY_TERMS:
            return
        integers = self.search.root.model is not None
        for whole in dict.fromkeys((integers, bool(self.facts.integers))):
            if (strategy, effort, whole) not in self._asked or effort is None:
                self._asked.add((strategy, effort, whole))
                budget.spend(1000 + (effort or 0) / 40)
                text = query(self.facts, whole)
                answer = solver.ask(text, strategy, effort, min(seconds, budget.seconds))
                if answer.unsatisfiable:
                    self.proof = Solver(text, whole)
                    return
                if answer.model is not None:
                    model = dict.fromkeys(range(len(self.facts.variables)), fmpq(1)) | answer.model
                    if whole or self._cut(model) is None:
                        self.model = model
                        return


def _styles(facts: Facts) -> list[Style]:
    if len(facts.signs) + len(facts.pending) <= 1:
        return [Style.CLEANEST]
    polys = all_polynomials(facts)
    linear = sum(poly.raw.total_degree() <= 1 for poly in polys)
    choices = sum(isinstance(formula, Some) for formula in facts.pending)
    logic_first = choices > 2 or (len(polys) > 4 and linear == len(polys))
    first = [Style.LOGIC, Style.CLEANEST] if logic_first else [Style.CLEANEST, Style.LOGIC]
    return [*first[: 2 if choices or logic_first else 1], Style.EQUATIONS, Style.LONGEST]


def problem(goal: Statement, budget: Budget) -> Problem | None:
    terms = sum(1 for formula in (goal.claim, *goal.assumptions) for _ in formula.walk())
    budget.spend(100 + 8 * terms)  # first, since a short try may not afford the translation
    with suppress(TooLarge):
        translation = counterexample(goal)
        budget.spend(size(translation.facts))
        return Problem(translation)
    return None


def point_of(model: Model | None, symbols: list[str]) -> dict[str, Term] | None:
    with suppress(Undecided):
        if model:
            return {name: exact_term(model[place]) for place, name in enumerate(symbols)}
    return None
