"""Following a paper's hints."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from derive.check.goal import formula
from derive.check.meaning.unfolding import marked, unfold
from derive.core.functions import conjuncts
from derive.core.proof import (
    Axioms,
    Cases,
    Induction,
    Instance,
    Keep,
    Lemma,
    Let,
    Monotone,
    Proof,
    StrongInduction,
    Suppose,
    Use,
)
from derive.core.statement import Statement
from derive.core.term import Term, rewrite, substitute, symbol
from derive.core.unknowns import has, has_calls
from derive.search.analysis.limits import squeezed
from derive.search.base.hints import Hint
from derive.search.base.shapes import new_name
from derive.search.functions import hinted
from derive.search.methods.prover import Attempt, Prover
from derive.search.methods.structure import hidden
from derive.search.recall.recall import Recall


@dataclass(frozen=True)
class Guide:
    """`names` are the terms renamed so far, and `values` the symbols that a step has set."""

    prover: Prover
    recall: Recall
    names: tuple[tuple[Term, Term], ...] = ()
    values: Mapping[str, Term] = field(default_factory=dict)
    chosen: bool = False  # whether `keep` has been applied

    def following(self, hints: tuple[Hint, ...], doubt: str = "") -> Attempt:
        """`doubt` is what the user is told if the attempt fails."""

        def attempt(goal: Statement) -> Proof | None:
            proof = self._follow(goal, *hints) if hints else self._finish(goal)
            if proof is None and doubt:
                self.prover.remarks[doubt] = None
            return proof

        return attempt

    def _finish(self, goal: Statement, depth: int | None = None) -> Proof | None:
        """Nothing is added once the author has chosen the facts, or renamed their terms."""
        if self.names or self.chosen:
            return self.prover.prove(goal, depth)
        return self.recall.prove(goal, self.values, depth)

    def _with(self, values: Mapping[str, Term]) -> "Guide":
        return replace(self, values={**self.values, **values})

    def _term(self, term: Term) -> Term:
        # A derivative inside a quantified formula or a root must look as it does in the goal.
        term = marked(term) if has(("forall", "root"), term) and _is_general(term) else term
        term = unfold(substitute(term, self.values))
        for old, new in self.names:
            term = rewrite(term, old, new)
        return term

    def _follow(self, goal: Statement, hint: Hint, *later: Hint) -> Proof | None:
        prover, rest, kind = self.prover, self.following(later), hint.kind
        inducting = kind.endswith("induction") and hint.names[0] in goal.symbols
        if hinted.is_closed(goal.claim) and not inducting:
            return hinted.opened(
                prover, goal, lambda new: self._with(new).following((hint, *later))
            )
        terms = [self._term(term) for term in hint.terms]
        side = self.following(hint.branches[0] if hint.branches else (), _doubt(hint))
        if kind == "lemma":
            return prover.apply(goal, Lemma(terms[0]), side, rest)
        if kind == "suppose":  # the toolkit's own: later hints may use an implication's condition
            return prover.apply(goal, Suppose(), prover.prove, rest) or rest(goal)
        if kind == "axiom":
            return prover.apply(goal, Axioms((Instance(hint.names[0], tuple(terms)),)), rest)
        if kind == "use":
            return self._use(goal, hint, rest)
        if kind == "cases":
            branches = [self.following(branch + later) for branch in hint.branches]
            if len(terms) == 1:
                terms, branches = [*terms, ~terms[0]], [*branches, rest]
            cover = self.following((), _doubt(hint))
            return prover.apply(goal, Cases(tuple(terms)), cover, *branches)
        if kind == "let":
            renamed = replace(self, names=(*self.names, (terms[0], symbol(hint.names[0]))))
            return prover.apply(goal, Let(hint.names[0], terms[0]), side, renamed.following(later))
        if kind == "hide" and not terms:
            return rest(goal)
        if kind == "hide":
            others = (Hint(kind, hint.terms[1:], hint.names[1:]),) if terms[1:] else ()
            renamed = replace(self, names=(*self.names, (terms[0], symbol(hint.names[0]))))
            then = renamed.following(others + later)
            return hidden(prover, goal, hint.names[0], terms[0], side, then)
        if kind == "keep":
            rest = replace(self, chosen=True).following(later)
            return self._keep(goal, [part for t in terms for part in conjuncts(t)], rest)
        if kind == "induction":
            step = Induction(hint.names[0], terms[0])
            return prover.apply(goal, step, self.following((), _doubt(hint)), side, rest)
        if kind == "strong induction":
            strong = StrongInduction(hint.names[0], terms[0], hint.names[1:])
            return prover.apply(goal, strong, self.following((), _doubt(hint)), rest)
        if kind == "instance":
            values = dict(zip(hint.names, terms[1:], strict=True))
            if not (taking := hinted.named(goal, terms[0], values, self._term)).taken:
                prover.remarks[f"no `forall` has the variables {', '.join(values)}"] = None
                return rest(goal)
            return prover.apply(goal, taking, rest)
        if kind == "squeeze":
            return self._squeeze(goal, hint, rest)
        return self._monotone(goal, hint, rest)

    def _use(self, goal: Statement, hint: Hint, rest: Attempt) -> Proof | None:
        prover, id = self.prover, hint.names[0]
        written = dict(zip(hint.names[1:], hint.terms, strict=True))
        given = {name: self._term(term) for name, term in written.items()}
        if id not in prover.trust.theorems:
            prover.remarks[f"{id} is not proved, so it cannot be used"] = None
            return rest(goal)
        self.recall.names.learn(substitute(prover.trust.theorems[id].claim, written))
        moved = {k: self._term(symbol(k)) for k in prover.trust.theorems[id].symbols}
        values = {k: v for k, v in (moved | given).items() if v is not symbol(k)}
        proof = prover.apply(
            goal, Use(id, values, conditional=False), partial(self._finish, depth=0), rest
        )
        return proof or prover.apply(goal, Use(id, values, conditional=True), rest)

    def _keep(self, goal: Statement, wanted: list[Term], rest: Attempt) -> Proof | None:
        wanted = list(map(formula, wanted))
        for term in wanted:
            if term not in goal.assumptions:
                side = self.following((), f"`{_short(term)}` could not be proved, to be kept")
                step = Lemma(term)
                return self.prover.apply(goal, step, side, lambda g: self._keep(g, wanted, rest))
        places = sorted({goal.assumptions.index(term) for term in wanted})
        return self.prover.apply(goal, Keep(tuple(places)), rest)

    def _monotone(self, goal: Statement, hint: Hint, rest: Attempt) -> Proof | None:
        t = symbol(new_name("t", goal, *map(self._term, hint.terms)))
        inside = replace(self, values={**self.values, hint.names[0]: t})
        low, high = map(self._term, hint.terms[1:])
        strict = hint.kind == "monotone"
        step = Monotone(inside._term(hint.terms[0]), t.value, low, high, strict)
        side = inside.following(hint.branches[0], _doubt(hint))
        return self.prover.apply(goal, step, lambda g: self.prover.prove(g) or side(g), side, rest)

    def _squeeze(self, goal: Statement, hint: Hint, rest: Attempt) -> Proof | None:
        def between(x: str, approach: Term) -> Attempt:
            inside = replace(self, values={**self.values, x: approach})
            return inside.following(hint.branches[0], _doubt(hint))

        lower, upper = map(self._term, hint.terms)
        return squeezed(self.prover, goal, rest, (lower, upper), between)


def _is_general(term: Term) -> bool:
    return has_calls(term) or has(("forall",), term)


def _short(term: Term) -> str:
    text = str(term)
    return text if len(text) < 60 else text[:57] + "..."


def _doubt(hint: Hint) -> str:
    about = ", ".join(map(_short, hint.terms[:2]))
    return f"the hint {hint.kind}({about}) could not be confirmed"
