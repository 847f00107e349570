"""The steps that come from analysis: facts about exp, log and powers, and limits."""

from collections.abc import Callable, Sequence

from derive.check.analysis import vanishing
from derive.check.axioms import exp_taylor
from derive.check.goal import expression
from derive.check.meaning.calculus import INFINITIES
from derive.core.functions import Eq, constant, exp, log, product, total
from derive.core.proof import (
    Instance,
    Squeeze,
)
from derive.core.term import ONE, ZERO, Term, number, substitute, symbol
from derive.report import formulas
from derive.report.prose import Display, Prose, listed, say
from derive.report.words.notation import Notation


def _exp_tangent(x: Term, a: Term) -> Prose:
    bound = 1 + x if a is ZERO else exp(a) * (1 + x - a)
    return say("{}, strictly unless {}", exp(x) >= bound, Eq(x, a))


def _log_tangent(x: Term, a: Term) -> Prose:
    bound = x - 1 if a is ONE else log(a) + x / a - 1
    return say("{}, strictly unless {}", log(x) <= bound, Eq(x, a))


def _taylor(x: Term, degree: int) -> Term:
    return total([ONE, x, *exp_taylor(x, degree).args[2:]])


_INSTANCES: dict[str, Callable[..., Prose]] = {
    "power against one": lambda b, e: say("{} has the sign of {}", b**e - 1, e * (b - 1)),
    "exp tangent": _exp_tangent,
    "log tangent": _log_tangent,
    "exp Taylor 2": lambda x: say("{} has the sign of {}", exp(x) - _taylor(x, 2), x),
    "exp Taylor 3": lambda x: say("{}", exp(x) >= _taylor(x, 3)),
    "logarithmic mean": lambda x: say(
        "{} has the sign of {}", log(x) - 2 * (x - 1) / (x + 1), x - 1
    ),
    "Bernoulli": lambda b, e: say(
        "{} (Bernoulli's inequality, which is reversed for an exponent between 0 and 1)",
        b**e >= 1 + e * (b - 1),
    ),
    "last term": lambda series: say("the last term of {} can be split off", series),
}
_IN_GENERAL = {
    "exp increases": "the monotonicity of exp",
    "log increases": "the monotonicity of log",
    "power against one": "how a power compares with 1",
    "exp tangent": "tangent bounds on exp",
    "log tangent": "tangent bounds on log",
    "exp Taylor 2": "Taylor bounds on exp",
    "exp Taylor 3": "Taylor bounds on exp",
    "logarithmic mean": "the inequality of the logarithmic mean",
    "Bernoulli": "Bernoulli's inequality",
    "last term": "splitting the last term off a sum",
}


def axioms_used(instances: Sequence[Instance], notation: Notation) -> Prose:
    found = [
        (name, [notation.folded(_tidy(expression(t))) for t in terms]) for name, terms in instances
    ]
    if not found:
        return []
    length = sum(formulas.size(term) for _, arguments in found for term in arguments)
    if len(found) <= 4 and length < 22 and all(name in _INSTANCES for name, _ in found):
        facts = [_INSTANCES[name](*arguments) for name, arguments in found]
        return say("We use that {}. ", listed(facts, "; and that ", "; that "))
    names = dict.fromkeys(_IN_GENERAL.get(name, name) for name, _ in found)
    return say("We use {}. ", listed(names))


def limit_found(step: Squeeze, notation: Notation) -> Prose:
    """A `squeeze` step: the terms that vanish, and the bounds that they leave."""
    term, value = expression(step.limit), expression(step.value)
    _, x, point = term.args
    kinds = [entry for data in step.sides for entry in data.vanishing]
    if orders := [int(entry.arguments[-1].value) for entry in kinds if entry.kind == "quotient"]:
        times = {1: "", 2: ", applied twice,"}.get(max(orders), f", applied {max(orders)} times,")
        equation = Eq(notation.folded(term), notation.folded(_tidy(value)))
        return say(f"By l'Hôpital's rule{times} and continuity, {{}}. ", equation)
    y = x if INFINITIES.get(point) == 1 else notation.letter("ytz", set())
    sides = [0] if point in INFINITIES else [term.value] if term.value else [1, -1]
    prose: Prose = []
    for side, data in zip(sides, step.sides, strict=True):
        approach = y if INFINITIES.get(point) == 1 else -y
        if side:
            approach = total([point, 1 / y if side > 0 else -(1 / y)])
        letters = {step.variable: y}
        small: list[Term] = []
        for name, kind, terms in data.vanishing:
            arguments = [substitute(expression(t), letters) for t in terms]
            letters[name] = symbol(f"epsilon_{len(small) + 1}")
            small.append(Eq(letters[name], _tidy(vanishing(kind, y, arguments)[0])))
        lower, upper = (_tidy(substitute(expression(t), letters)) for t in (data.lower, data.upper))
        subject = "The expression"
        if value in INFINITIES:
            sign = "positive" if INFINITIES[value] > 0 else "negative"
            subject = f"The expression is eventually {sign}, and the reciprocal of its size"
        prose += (
            say("Let {} grow", y)
            if approach is x
            else say("Put {} and let {} grow", Eq(x, approach), y)
        )
        verb = "tends" if len(small) == 1 else "tend"
        prose += say(f", so that {{}} {verb} to 0. ", listed(small)) if small else [". "]
        target = ZERO if value in INFINITIES else notation.folded(value)
        if max(formulas.size(lower), formulas.size(upper)) > 120:
            bounds = say("is bounded on both sides, in {}, by functions", notation.certificate)
            prose += say("{} {} that tend to {}. ", subject, bounds, target)
        elif lower is upper:
            prose += say("{} equals {}, which tends to {}. ", subject, Display(lower), target)
        else:
            text = "{} eventually lies between {} and {}, which both tend to {}. "
            prose += say(text, subject, lower, upper, target)
    return prose


def _tidy(term: Term) -> Term:
    """Without the zeros, the ones and the negative exponents that the general forms leave."""
    if not term.args or formulas.too_long(term):
        return term
    if not term.free and (value := constant(term)) is not None:
        return number(value) if value >= 0 else -number(-value)
    op, args = term.op, tuple(map(_tidy, term.args))
    if op == "*" and args[0] is -ONE:
        return -product(args[1:])
    if op in ("+", "*"):
        return total(args) if op == "+" else ZERO if ZERO in args else product(args)
    if op == "/" and args[1] is ONE:
        return args[0]
    if op == "neg" and args[0] is ZERO:
        return ZERO
    if op == "^" and (exponent := constant(args[1])) is not None and exponent <= 1:
        if exponent in (0, 1):
            return args[0] if exponent else ONE
        return 1 / _tidy(args[0] ** -exponent) if exponent < 0 else args[0] ** args[1]
    return Term(op, args, term.value)
