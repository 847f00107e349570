"""Where a goal can be cut into smaller ones: its cases, and the formulas that it turns on."""

from collections.abc import Iterator
from itertools import combinations

from derive.check.meaning.series import closed_form
from derive.check.meaning.translate import counterexample
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    SIGNS,
    Sign,
    flipped,
    polynomials,
    sign_of,
)
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import Eq
from derive.core.operators import COMPARISONS, INEQUALITIES
from derive.core.proof import Chart, Combine, Proof, Split
from derive.core.readable.appearance import opposite, positively
from derive.core.readable.argument import is_sign_of_letter
from derive.core.term import Term
from derive.search.readable.moves import products_of, stages
from derive.search.readable.products import Product
from derive.search.readable.setting import Setting
from derive.search.readable.summands import Splitter, is_open

LONGEST_SIGN = 6  # terms of a denominator or a radicand whose sign is sought first
MOST_COMPARISONS = 40  # of a goal, that are looked at


def branches(
    formula: Term, setting: Setting, path: tuple[Term, ...] = ()
) -> Iterator[tuple[Term, ...]]:
    """The conditions, as they were written, of each way through a formula's `if`, `min`, `max`
    and `abs` that begins with this path.
    """
    if not any(term.operator.branching or term.op == "sum" for term in formula.walk()):
        return
    holds = setting.translation.holds
    facts = setting.facts.copy().assume(*(holds(condition, True, True) for condition in path))
    splitter, seen = Splitter(facts), set[Term]()

    def truth(condition: Term) -> bool | None:
        if condition in path or opposite(condition) in path:
            return condition in path
        possible = [splitter.simplified(holds(condition, value, True)) for value in (False, True)]
        return next((not k for k, where in enumerate(possible) if where is False), None)

    def undecided(term: Term) -> Iterator[Term]:
        if term.op == "sum" and (closed := closed_form(term)) is not None:
            yield from undecided(closed)
        elif term not in seen and not term.operator.binds:
            seen.add(term)
            inner = {"guard": term.args[1:], "if": term.args[:1]}.get(term.op, term.args)
            yield from (condition for part in inner for condition in undecided(part))
            yield from (condition for condition in _conditions(term) if truth(condition) is None)
            if term.op == "if":
                yield from undecided(term.args[1 if truth(term.args[0]) else 2])

    if facts.impossible:
        return
    if (condition := next(undecided(formula), None)) is None:
        yield path
        return
    for case in (condition, opposite(condition)):
        yield from branches(formula, setting, (*path, case))


def _conditions(term: Term) -> list[Term]:
    if term.op in ("min", "max"):
        return [a <= b if term.op == "min" else a >= b for a, b in combinations(term.args, 2)]
    return [term.args[0]] if term.op == "if" else [term.args[0] >= 0] if term.op == "abs" else []


def unsaid(setting: Setting) -> list[Term]:
    """The signs of denominators and radicands that the hypotheses give, but only in two steps."""
    goal, splitter = setting.goal, Splitter(setting.facts)
    terms = dict.fromkeys(t for formula in (goal.claim, *goal.assumptions) for t in formula.walk())
    inner = (t.args[-1] for t in terms if t.op in ("/", "sqrt") and t.free <= set(goal.symbols))
    values = (value for term in inner for _, value in setting.translation.cases(term) if value)
    factors = dict.fromkeys(
        f for value in values if value.constant is None for f in Product.of(value).powers
    )
    blocked = {
        f
        for formula in setting.facts.pending
        for p in polynomials(formula)
        for f, _ in p.factors[1]
    }
    found = []
    for factor in (f for f in factors if is_open(setting.facts.sign(f))):
        if not is_open(splitter.sign(factor)):
            found.append(factor)
        elif (
            factor in blocked
            and len(factor.raw) <= LONGEST_SIGN
            and (split := splitter.either(factor))
        ):
            splitter.facts.assume(sign_of(factor.raw, split.signs))
            found.append(factor)
    return setting.signs(found, splitter.facts)


def multiple_of(claim: Term, setting: Setting) -> Term | None:
    """The hypothesis that says the same as a claim, but only once other factors are cancelled."""

    def factors(comparison: Term) -> set[Poly]:
        value = setting.value(comparison.args[0] - comparison.args[1])
        powers = Product.of(value).powers if value and value.constant is None else {}
        return {factor for factor in powers if not factor.is_variable}

    if not setting.knows(claim) or len(own := factors(claim)) != 1:
        return None
    given = (a for a in setting.goal.assumptions if a.op in INEQUALITIES and claim.free <= a.free)
    sources = {a: found for a in given if own <= (found := factors(a))}
    hidden = all(any(len(f.raw) > 2 for f in found - own) for found in sources.values())
    return next(iter(sources), None) if hidden else None


def is_for_chart(split: Split) -> bool:
    """Whether it only sets aside the point where the next change of variable would fail."""
    return any(isinstance(s, Chart) and s.bottom == split.polynomial for s in split.then)


def first_split(setting: Setting, moves: Proof) -> tuple[Term, Proof, Proof] | None:
    """The condition on which the moves first split, with the moves for it and for its opposite."""
    for stage in stages(counterexample(setting.goal).facts, moves):
        if isinstance(step := stage.step, Split):
            break
        before = stage
    else:
        return None
    whole, signs = Product.of(stage.original(stage.facts.ring.read(step.polynomial))), POS
    doubtful = []
    for factor, k in whole.factors:
        image = before.image(Ratio(factor.raw, stage.facts.ring.one))
        own = Product.of(image).signs(before.facts.sign)
        doubtful += [factor] * (own not in (POS, NEG))
        signs = flipped(signs) if own == NEG and k % 2 else signs
    if len(doubtful) != 1:
        return None
    wanted = SIGNS[step.sign] if (signs == POS) == (whole.scale > 0) else flipped(SIGNS[step.sign])
    return _written(doubtful[0], wanted, setting), _taking(moves, step, 0), _taking(moves, step, 1)


def _taking(moves: Proof, split: Proof, branch: int) -> Proof:
    if moves is split:
        return moves.then[branch]
    return moves.followed_by(_taking(rest, split, branch) for rest in moves.then)


def _written(factor: Poly, signs: int, setting: Setting) -> Term:
    """That a factor has these signs, in the goal's own words if it has any."""
    possible, goal = setting.facts.sign(factor), setting.goal
    if setting.speller.length(spelt := setting.speller.comparison(factor.raw, signs)) <= 6:
        return spelt
    terms = dict.fromkeys(t for f in (goal.claim, *goal.assumptions) for t in f.walk())
    written = (c for t in terms for c in ([t] if t.op in COMPARISONS else _conditions(t)))
    for comparison in (c for c in written if c.op in COMPARISONS and c.free <= set(goal.symbols)):
        said = setting.facts.simplified(setting.translation.holds(comparison, True, True))
        if isinstance(said, Sign) and said.factors == ((factor, 1),):
            for term, own in ((comparison, said.signs), (opposite(comparison), ANY ^ said.signs)):
                if own & possible == signs & possible:
                    return term
    return spelt


def culprits(setting: Setting, moves: Proof) -> list[Term]:
    """The comparisons of a counterexample that the moves end by denying, the likeliest first."""
    goal, ending = setting.goal, set[Poly]()
    for stage in stages(counterexample(goal).facts, moves):
        added = products_of(stage.step, stage.facts) if isinstance(stage.step, Combine) else []
        ending = {*ending, *map(Poly, added)} if added else set()
    ending.update(polynomials(stage.facts.clash or False))
    factors = {factor for poly in ending if poly.variables for factor, _ in poly.factors[1]}
    written = [
        *_comparisons(goal.claim, False),
        *(own for a in reversed(goal.assumptions) for own in _comparisons(a, True)),
    ]
    known = [
        *(Eq(y**2, y.args[0]) for y in setting.atoms.values() if y.op == "sqrt"),
        *(setting.speller.comparison(p.raw, s) for p, s in setting.facts.signs.items()),
    ]

    def shared(comparison: Term) -> int:
        value = setting.value(comparison.args[0] - comparison.args[1])
        if value is None or value.constant is not None or (top := stage.image(value).top).is_zero():
            return 0
        return max((len(f.raw) for f in factors if (top % f.raw).is_zero()), default=0)

    longest = max((len(factor.raw) for factor in factors), default=0)
    scores = {own: shared(own) for own in list(dict.fromkeys(written))[:MOST_COMPARISONS]}
    if max(scores.values(), default=0) < longest:  # it may be what a root or a floor means
        scores |= {own: shared(own) for own in known}
    least = 1 + (longest > 1 and not added)
    found = sorted((own for own in scores if scores[own] >= least), key=lambda own: -scores[own])
    # If the moves end at a fact that they have derived, any of the hypotheses may have led to it.
    assumed = map(positively, reversed(goal.assumptions))
    return found or [a for a in assumed if a.op in INEQUALITIES and not is_sign_of_letter(a)]


def _comparisons(formula: Term, truth: bool) -> Iterator[Term]:
    """Those that may have to hold, for the formula to have this truth value."""
    op, args = formula.op, formula.args
    if op in COMPARISONS:
        yield formula if truth else opposite(formula)
    elif op == "entails":  # the premises of a cited fact make a poor contradiction
        yield from _comparisons(args[-1], truth)
    elif op in ("not", "->", "and", "or", "<->"):
        for place, part in enumerate(args):
            turned = op == "not" or (op == "->" and not place)
            for value in (True, False) if op == "<->" else (truth != turned,):
                yield from _comparisons(part, value)
