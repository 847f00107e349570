"""The steps that evaluate or bound an integral, and those that expand a limit."""

from collections.abc import Callable

from derive.check.goal import expression
from derive.check.integration import rewriting
from derive.check.meaning.calculus import UNDEFINED
from derive.check.replay import Checked
from derive.core.functions import Eq, product, total
from derive.core.proof import (
    Antiderivative,
    Apart,
    Cut,
    Expand,
    Fails,
    Integrable,
    Keep,
    OnIntegrals,
    Pointwise,
    Share,
    Substitution,
    Tabulated,
    Void,
)
from derive.core.readable.appearance import size
from derive.core.term import TRUE, ZERO, Term, symbol
from derive.report.prose import Prose, listed, say
from derive.report.words.faithful import tidy
from derive.report.words.narrator import Narrator
from derive.report.words.notation import Notation
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import goal_of

Show = Callable[[Term], Term]
Told = OnIntegrals | Expand | Apart | Fails


def told(narrator: Narrator, node: Checked, step: Told) -> Prose:
    prose = _analysed(node, step, narrator.notation)
    if _is_plain_outcome(goal_of(node.children[-1]).claim):
        return prose
    return prose + concluding(narrator.go_on(node, "by the above"))


def _analysed(node: Checked, step: Told, notation: Notation) -> Prose:
    """One step, with those that evaluate the other integrals in its side conditions."""

    def show(term: Term) -> Term:
        return notation.folded(tidy(expression(term)))

    notation.taken.add(getattr(step, "variable", ""))
    match step:
        case Antiderivative():
            return _antiderivative(step, show, *(_within(n, notation) for n in node.children[2:4]))
        case Cut() | Tabulated():
            how = (
                "Cutting the range"
                if isinstance(step, Cut) and step.points
                else "Reversing the range"
            )
            how = "By the integrals of Gauss and Euler" if isinstance(step, Tabulated) else how
            new = rewriting(goal_of(node), step)[1]
            return say(f"{how}, {{}}. ", Eq(show(step.integral), show(new)))
        case Substitution():
            new = Eq(show(step.integral), show(rewriting(goal_of(node), step)[1]))
            text = "Substituting {} for {} gives {}. "
            return say(text, show(step.path), step.integral.args[1], new)
        case Void():
            return say(
                "The integrand of {} is undefined throughout its range. ", show(step.integral)
            )
        case Integrable():
            bound = [say(", and at most {} in size", show(b)) for b in step.bounds]
            text = "The integrand of {} is continuous{}, so the integral exists. "
            return say(text, show(step.integral), bound[0] if bound else " on the closed range")
        case Pointwise():
            word = "positive" if step.strict else "nonnegative"
            text = f"Between {{}} and {{}}, {{}} is {word}, and so is its integral. "
            return say(text, show(step.low), show(step.high), show(_combined(step.shares)))
        case Expand():
            if expression(step.value) is UNDEFINED:
                return say("The function in {} is undefined near the point. ", show(step.limit))
            text = "Expanding each function about the point, with a bounded remainder, gives {}. "
            equation = Eq(show(step.limit), show(step.value))
            body, function = show(step.limit.args[0]), show(step.function)
            same = expression(step.limit).args[0] is expression(step.function) or body is function
            short = not same and size(function) < size(body) + 20
            closed = say("Near the point, the function is {}. ", function) if short else []
            return _within(node.children[1], notation) + closed + say(text, equation)
        case Apart():
            text = (
                "The function in {} tends to {} along two paths to the point, so it has no limit. "
            )
            return say(text, show(step.limit), listed(show(path.value) for path in step.paths))
        case Fails():
            return []


def _is_plain_outcome(claim: Term) -> bool:
    """What is left of a claim needs no words: it compares like with like, or has no value."""
    if claim.op == "=" and tidy(claim.args[0]) is tidy(claim.args[1]):
        return True
    return claim is TRUE or UNDEFINED in set(claim.walk())


def _within(side: Checked, notation: Notation) -> Prose:
    prose: Prose = []
    while isinstance(step := side.step, OnIntegrals | Expand | Keep):
        prose += _analysed(side, step, notation) if isinstance(step, OnIntegrals) else []
        side = side.children[-1]
    return prose


def _combined(shares: tuple[Share, ...]) -> Term:
    return total(product((share.factor, share.function)) for share in shares)


def _antiderivative(step: Antiderivative, show: Show, before: Prose, inner: Prose) -> Prose:
    """`before` evaluates the integrals in the integrand, and `inner` those of the shares."""
    whole, t = show(step.integral), symbol(step.variable)
    if step.primitive is ZERO:
        start = say("The integrand of {} is {}. ", whole, show(_combined(step.shares)))
        start = start if step.shares else []
    else:
        rest = say(", plus {}", show(_combined(step.shares))) if step.shares else []
        text = "Inside its range, the integrand of {} is the derivative in {} of {}{}. "
        start = say(text, whole, t, show(step.primitive), rest)
    start = before + start
    if expression(step.value) is UNDEFINED:
        return start + inner + say("That has no finite limit at an end, so the integral diverges. ")
    ends = "values" if all(step.attained) else "limits"
    lead = "So" if step.primitive is ZERO else f"By the {ends} at the ends,"
    return start + inner + say(f"{lead} the integral is {{}}. ", show(step.value))
