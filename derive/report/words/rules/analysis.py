"""The steps that come from analysis: facts about exp, log and powers, and limits."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from derive.check.analysis import vanishing
from derive.check.axioms import exp_taylor
from derive.check.goal import expression
from derive.check.known_series import SERIES
from derive.check.meaning.calculus import INFINITIES, derivative
from derive.check.replay import Checked
from derive.core.functions import And, Eq, Ne, exp, log, total
from derive.core.proof import Axioms, Instance, Interval, Monotone, Squeeze
from derive.core.term import FALSE, ONE, ZERO, Term, apply, substitute, symbol
from derive.report import formulas
from derive.report.prose import Display, Item, Prose, counted, listed, say
from derive.report.words.faithful import tidy
from derive.report.words.narrator import Narrator
from derive.report.words.notation import Notation, named
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import goal_of


def _exp_tangent(x: Term, a: Term) -> Prose:
    bound = 1 + x if a is ZERO else exp(a) * (1 + x - a)
    return say("{}, strictly if {}", exp(x) >= bound, Ne(x, a))


def _log_tangent(x: Term, a: Term) -> Prose:
    bound = x - 1 if a is ONE else log(a) + x / a - 1
    return say("{}, strictly if {}", log(x) <= bound, Ne(x, a))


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
    "split": "splitting the range of a sum",
    "factorial increases": "the growth of the factorial",
    "sine sign": "the signs of sin and cos",
    "sin increases": "the monotonicity of sin",
    "cos decreases": "the monotonicity of cos",
    "atan increases": "the monotonicity of the arc tangent",
    "Taylor": "Taylor bounds",
    **dict.fromkeys(("least integer", "none before"), "the definition of the least such integer"),
    "Gamma": "the recurrence of the Gamma function",
    "pairs": "summing a convergent series in pairs",
    "inverse squares": "Euler's sum of the inverse squares",
    "digamma": "Gauss's digamma theorem",
    "power tail": "the integral test",
    **{name: f"the {name}" for name in SERIES if name.endswith("series")},
}


def axioms(narrator: Narrator, node: Checked, step: Axioms) -> Prose:
    rest = narrator.go_on(node, "by these facts")
    return _axioms_used(step.instances, narrator.notation) + concluding(rest)


def monotone(narrator: Narrator, node: Checked, step: Monotone) -> Prose:
    notation = narrator.notation
    notation.taken.add(step.variable)
    t, plain = symbol(step.variable), expression(step.function)
    f, low, high = (narrator.shown(expression(t)) for t in (step.function, step.low, step.high))
    notation.call(derivative(plain, t.value), apply("diff", f, t))
    for end in (low, high):
        notation.learn_at({t.value: end}, [plain])
    body = say(
        "The function {} is continuous for {}, and its derivative from the right is "
        f"{'positive' if step.strict else 'nonnegative'} inside. {{}}",
        f,
        And(low <= t, t <= high),
        narrator.inner(node.children[1]),
    )
    text = f"So, if {{}}, it is {'larger' if step.strict else 'no smaller'} at {{}} than at {{}}. "
    result = say(text, low < high, Eq(t, high), Eq(t, low))
    rest = concluding(narrator.go_on(node, "by monotonicity"))
    return [Item("Monotonicity.", body), *result, *rest]


def squeeze(narrator: Narrator, node: Checked, step: Squeeze) -> Prose:
    prose, rest = _limit_found(step, narrator.notation), goal_of(node.children[-1]).claim
    if narrator.limits or sum(t.op == "limit" for t in goal_of(node).claim.walk()) > 1:
        prose = say("Take {}. {}", narrator.shown(expression(step.limit)), prose)
    if rest.op == "=" and (rest.args[0] is rest.args[1] or not rest.free) or rest.op == "true":
        return prose
    return prose + concluding(replace(narrator, limits=True).tell(node.children[-1]))


def _axioms_used(instances: Sequence[Instance], notation: Notation) -> Prose:
    found = [
        (name, [notation.folded(tidy(expression(t))) for t in terms]) for name, terms in instances
    ]
    if not found:
        return []
    length = sum(formulas.size(term) for _, arguments in found for term in arguments)
    if len(found) <= 4 and length < 22 and all(name in _INSTANCES for name, _ in found):
        facts = [_INSTANCES[name](*arguments) for name, arguments in found]
        return say("We use that {}. ", listed(facts, "; and that ", "; that "))
    names = dict.fromkeys(_IN_GENERAL.get(name, name) for name, _ in found)
    return say("We use {}. ", listed(names))


def _limit_found(step: Squeeze, notation: Notation) -> Prose:
    """A `squeeze` step: the terms that vanish, and the bounds that they leave."""
    term, value = expression(step.limit), expression(step.value)
    _, x, point = term.args
    kinds = [entry for data in step.sides for entry in data.vanishing]
    if orders := [int(entry.arguments[-1].value) for entry in kinds if entry.kind == "quotient"]:
        times = {1: "", 2: ", applied twice,"}.get(max(orders), f", applied {max(orders)} times,")
        equation = Eq(notation.folded(term), notation.folded(tidy(value)))
        return say(f"By l'Hôpital's rule{times} and continuity, {{}}. ", equation)
    grows, own = INFINITIES.get(point) == 1, symbol(step.variable)
    y = named((x if grows else notation.letter("ytz", set())).value, own)
    sides = [0] if point in INFINITIES else [term.value] if term.value else [1, -1]
    prose: Prose = []
    for side, data in zip(sides, step.sides, strict=True):
        approach = y if grows else -y
        if side:
            approach = total([point, 1 / y if side > 0 else -(1 / y)])
        letters = {step.variable: y}
        small: list[Term] = []
        for name, kind, terms in data.vanishing:
            body = substitute(tidy(vanishing(kind, own, list(map(expression, terms)))[0]), letters)
            letters[name] = named(f"epsilon_{len(small) + 1}", body)
            small.append(Eq(letters[name], body))
        lower, upper = (substitute(tidy(expression(t)), letters) for t in (data.lower, data.upper))
        subject = "The expression"
        if value in INFINITIES:
            sign = "positive" if INFINITIES[value] > 0 else "negative"
            subject = f"The expression is eventually {sign}, and the reciprocal of its size"
        prose += (
            say("Let {} grow", y) if grows else say("Put {} and let {} grow", Eq(x, approach), y)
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


def interval(narrator: Narrator, node: Checked, step: Interval) -> Prose:
    claim = goal_of(node).claim
    box = [
        And(expression(low) <= symbol(name), symbol(name) <= expression(high))
        for name, (low, high) in sorted(step.box.items())
    ]
    pieces = counted(step.pieces.count("."), "piece")
    outcome = (
        "a hypothesis fails" if claim is FALSE else "the claim holds wherever the hypotheses do"
    )
    return say(
        f"The hypotheses give {{}}. This range is cut into {pieces}, and on each, interval "
        f"arithmetic shows that {outcome}. ",
        listed(box),
    )
