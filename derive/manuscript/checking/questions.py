"""What the checker is asked about a step, and its answer. This part runs in the workers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from derive.check.meaning.evaluate import decided
from derive.check.meaning.series import summand_parts
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import ball
from derive.check.replay import Trust, confirm
from derive.core.errors import DeriveError, InputError, Rejected
from derive.core.functions import And, constant, defined
from derive.core.statement import Evidence, Finding, Point, Statement, Verdict
from derive.core.term import INFINITY, Term, symbol
from derive.core.unknowns import has
from derive.manuscript.checking.context import Fact
from derive.manuscript.checking.forms import Abstraction, atoms, expanded
from derive.manuscript.checking.samples import Samples, samples
from derive.manuscript.checking.suspicion import Suspect
from derive.manuscript.checking.trials import EVERY, Goal, Trial, tried
from derive.manuscript.steps import Place
from derive.search.base.budget import Budget
from derive.search.decide import Inquiry
from derive.search.direction import directed

UNITS = 4_000  # of search for each second of the time limit, which leaves room for a busy machine
_BINDERS = ("sum", "product", "integral", "limit")


@dataclass(frozen=True)
class Attempt:
    statement: Statement
    uses: tuple[Place, ...]
    provided: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Question:
    """Does one of the `proofs` hold? If there is a `doubt`, they are of the repaired step, and
    the doubt is to be refuted; `shown` are then the terms whose values make up the witness."""

    number: int
    seconds: float
    proofs: tuple[Attempt, ...]
    doubt: Attempt | None = None
    shown: tuple[tuple[str, Term], ...] = ()


@dataclass(frozen=True)
class Answer:
    proved: Attempt | None = None
    witness: dict[str, str] | None = None
    sides: tuple[str, ...] = field(default=())


def _places(facts: Sequence[Fact]) -> tuple[Place, ...]:
    return tuple(sorted({fact.place for fact in facts if fact.place.line}))


def _statement(trial: Trial, more: Sequence[Term], abstraction: Abstraction) -> Statement:
    claim = abstraction(trial.claim)
    given = map(abstraction, (*trial.conditions, *trial.assumed, *more))
    assumptions = tuple(dict.fromkeys((*given, *_domain(claim))))
    return Statement(claim, assumptions, trial.integers & And(claim, *assumptions).free)


def _domain(term: Term, bound: frozenset[str] = frozenset()) -> Iterator[Term]:
    """That the parts of a term have values. Whether a sum or the like has one is left to prove."""
    if not (term.is_formula or has(_BINDERS, term) or term.free & bound or term.op == "oo"):
        yield from [defined(term)] * bool(term.args and term is not -INFINITY)
    elif term.op not in ("if", "guard"):
        for arg in term.args:
            yield from _domain(arg, bound | term.bound)


def _provisos(claim: Term) -> Iterator[Term]:
    """What goes without saying: a range runs upward, a series converges, a base is positive."""
    for term in claim.walk():
        found = []
        if term.op == "^" and constant(term.args[1]) is None and term.args[0].op != "neg":
            found = [term.args[0] > 0]
        elif term.op in ("sum", "product") and term.args[3] is not INFINITY:
            found = [term.args[3] >= term.args[2]]
        elif term.op == "sum":
            found = [expanded(ratio) < 1 for ratio, _ in summand_parts(term) or ()]
        if term.op in ("integral", "limit") and INFINITY in term.args:
            found = [symbol(name) > 0 for name in sorted(term.free)]
        yield from (f for f in found if f.free and f.free <= claim.free)
    yield from (
        x >= 0
        for t in claim.walk()
        if t.op == "sum" and (x := t.args[2]).op == "sym" and x.free <= claim.free
    )


def _written_out(lean: Trial) -> Trial | None:
    """With every further definition too, but for those by sums, cases and the like."""
    choice = EVERY
    for _ in range(4):
        trial = tried(lean.goal, choice, lean.equations, lean.renamed)
        further = [rule for rule in trial.unfolding.used if rule not in lean.facts] if trial else []
        if not (hard := [rule for rule in further if has((*_BINDERS, "if", "guard"), rule.body)]):
            return trial
        for rule in hard:
            choice = choice.but(rule)
    return None


def attempts(trial: Trial) -> tuple[Attempt, ...]:
    """With no bounds, with the text's, with every definition written out, and with provisos."""
    ways = [(trial, False, False)] * (trial.claim.op == "=") + [(trial, True, False)]
    full = _written_out(trial)
    if full and full.holds and full.region[0]:
        ways.append((full, True, False))
    found: dict[Statement, Attempt] = {}
    for each, bounded, lenient in (*ways, (trial, True, True)):
        bounds = each.region[0] if bounded else []
        uses = _places([*each.facts, *(fact for _, facts in bounds for fact in facts)])
        abstraction, stated = Abstraction(), [formula for formula, _ in bounds]
        provisos = _provisos(abstraction(each.claim)) if lenient else ()
        more = [abstraction.restored(p) for p in dict.fromkeys(provisos) if p not in stated]
        statement = _statement(each, stated + more, abstraction)
        provided = tuple(c for c in (*each.conditions, *more) if c not in each.goal.conditions)
        found.setdefault(statement, Attempt(statement, uses, provided))
    return tuple(found.values())


def doubting(number: int, seconds: float, suspect: Suspect) -> Question | None:
    """The witness must meet the definitions, the bounds and the equations in force."""
    lean, goal = suspect.trial, suspect.trial.goal
    full = _written_out(lean)
    trial = full if full and full.share() == 0 and not lean.equations else lean
    inside = {a for term in (trial.claim, *trial.assumed) for a in atoms(term)}
    more = [formula for formula, _ in trial.region[0]]
    for fact in goal.context.candidates() if not lean.equations else ():
        if fact.said.passage.paragraph == goal.context.paragraph or fact.said.passage.directive:
            with suppress(DeriveError):
                equation = trial.unfolding(fact.formula)
                binds = inside.issuperset(atoms(equation)) and (trial.share(equation) or 0) < 0.9
                more += [equation] * (binds and not fact.failed)
    abstraction = Abstraction()
    plain = And(*map(abstraction, (trial.claim, *trial.assumed)))
    more += [*_provisos(plain), *(symbol(name) > 0 for name in sorted(plain.free))]
    statement = _statement(trial, more, abstraction)
    names = [a for term in (goal.formula, lean.claim, *lean.assumed) for a in atoms(term)]
    shown = {}
    for atom in names:
        with suppress(DeriveError):
            if atom.op == "sym" or atom in inside or atom in atoms(lean.claim):
                shown[str(atom)] = abstraction(trial.unfolding(atom))
    repaired = None
    if suspect.repaired is not None:
        repaired = tried(
            Goal(suspect.repaired, goal.conditions, goal.context, goal.fixed),
            lean.choice,
            lean.equations,
            lean.renamed,
        )
    doubt = Attempt(statement, _places(lean.facts))
    return Question(
        number, seconds, attempts(repaired) if repaired else (), doubt, tuple(shown.items())
    )


def answer(question: Question) -> Iterator[Answer]:
    """A witness is reported before its repair is sought, so that a deadline cannot lose it."""
    found = Answer()
    if question.doubt is not None:
        statement = question.doubt.statement
        finding = _decided(statement, question.seconds)
        if finding.verdict != Verdict.REFUTED:
            return
        point = finding.point
        witness = {
            name: _value(term, point) for name, term in question.shown if term.free <= set(point)
        }
        found = Answer(None, witness, tuple(_value(side, point) for side in statement.claim.args))
        yield found
    for attempt in question.proofs:
        finding = _decided(attempt.statement, question.seconds)
        if (finding.verdict, finding.evidence) == (Verdict.PROVED, Evidence.CERTIFICATE):
            yield Answer(attempt, found.witness, found.sides)
            return


def _decided(statement: Statement, seconds: float) -> Finding:
    """The work is counted, not timed. With no solver to trust, a proof must be a certificate."""
    with suppress(InputError, Rejected, RecursionError):
        statement = directed(statement)
        if proposal := Inquiry(statement, (), {}, Budget(UNITS * seconds)).run({}):
            return confirm(statement, proposal, Trust())
    return Finding(Verdict.OPEN)


def _value(term: Term, point: Point) -> str:
    """Exact if it is rational."""
    if term.op == "sym":
        return str(point[term.value])
    try:
        value = decided(point, lambda evaluation: evaluation.value(unfold(term)))
    except DeriveError:
        values = {name: samples(frozenset())(value) for name, value in point.items()}
        return f"about {Samples(frozenset(), values)(term)[0]:.4g}"
    exact = str(value)
    return (
        exact
        if exact.lstrip("-").replace("/", "").isdigit() and len(exact) < 30
        else f"about {float(ball(value)):.6g}"
    )
