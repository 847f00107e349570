"""The certificate's own argument: what a counterexample would need, and why it cannot have it."""

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ANY, Formula, Sign, every, leaves, polynomials
from derive.core.proof import Line, Proof, Solver
from derive.report.prose import Prose, say
from derive.report.words.factors import NotTold
from derive.report.words.frame import Frame
from derive.report.words.grouping import weight
from derive.report.words.polynomials import described


def _is_short(formula: Formula, most: int = 3) -> bool:
    sizes = [weight(p.raw) for p in polynomials(formula)]
    return 0 < len(list(leaves(formula))) <= most and (len(sizes) == 1 or sum(sizes) < 60)


def supposition(start: Frame, facts: Facts) -> Prose:
    before = start.facts.formulas()
    new = every(formula for formula in facts.formulas() if formula not in before)
    if facts.impossible or not _is_short(new, 2):
        return say("Suppose that the claim fails. ")
    condition = start.speller.formula(new, start.letters)
    return say("If the claim failed, we would have {}{}. ", condition, start.speller.glossary())


def contradiction(frame: Frame, step: Proof) -> Prose:
    if frame.facts.impossible:
        return frame.substitutions() + clash(frame)
    if isinstance(step, Solver):
        return say(
            "The solver z3 finds that no point meets these conditions; its query is in {}. ",
            frame.speller.notation.certificate,
        )
    if not isinstance(step, Line):
        raise NotTold
    prose, place = frame.substitutions(), frame.facts.ring.place(step.variable)
    own = every(
        f for f in frame.facts.formulas() if all(p.variables == (place,) for p in polynomials(f))
    )
    conditions = say("the conditions on it alone")
    if _is_short(own, 5):
        conditions = [frame.speller.formula(own, frame.letters), *frame.speller.glossary()]
    return prose + say(
        "No value of {} meets {}, as a test at each real root and between the roots shows. ",
        frame.letters[place],
        conditions,
    )


def clash(frame: Frame) -> Prose:
    found, facts = frame.facts.clash, frame.facts
    if isinstance(found, Sign) and not any(p.variables for p in polynomials(found)):
        return say("This is a contradiction. ")
    if found is None or not _is_short(found):
        if len(frame.changes) > 1:
            raise NotTold  # a list of substitutions would explain nothing
        return say("The signs of the coefficients and factors then give a contradiction. ")
    polys = list(polynomials(found))
    if isinstance(found, Sign) and len(polys) == 1 and not facts.reading(polys[0]) & found.signs:
        if weight(polys[0].raw) > frame.speller.BRIEF:
            text = "This leaves a condition on {}, which the signs of its terms rule out. "
            return say(text, described(polys[0], frame.letters))
        needed = frame.speller.formula(found, frame.letters)
        if len(polys[0].raw) > 1:
            text = "This requires {}{}, which the signs of the terms rule out. "
            return say(text, needed, frame.speller.glossary())
    needed = frame.speller.formula(found, frame.letters)
    prose = say("This requires {}{}", needed, frame.speller.glossary())
    factors = []
    for poly in polys:
        whole = facts.reading(poly) != ANY or not poly.variables
        factors += [poly] if whole else [factor for factor, _ in poly.factors[1]]
    reasons = frame.reasons(factors) if len(polys) > 1 or len(polys[0].raw) > 1 else []
    return prose + (say(", but {}. ", reasons) if reasons else say(", which is impossible. "))
