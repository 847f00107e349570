"""A factored form in which the factors of unknown sign are written as sums that show it."""

from dataclasses import dataclass, replace

from derive.check.polynomials.formula import (
    NEG,
    ZERO,
    flipped,
)
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import product, total
from derive.core.term import ONE, Term
from derive.report import formulas
from derive.report.prose import Display, Prose, capitalised, listed, say
from derive.report.words.frame import WORDS, Frame
from derive.report.words.polynomials import factors_of, raised_term
from derive.report.words.summands import STRICT, Split, Splitter, is_open

MOST_SUMMANDS = 5


@dataclass(frozen=True)
class Signed:
    """A value as a `form` that shows its signs, from those of the `factors` and the `equations`.

    If it holds `jointly`, a sum is positive although each summand can be zero. It is `defined`
    if the signs also show that its denominator is not zero.
    """

    form: Term
    glossary: Prose
    signs: int
    factors: list[Poly]
    equations: list[Poly]
    jointly: bool
    defined: bool


def signed(value: Ratio, wanted: int, frame: Frame, splitter: Splitter) -> Signed | None:
    """The factored form, with each factor of unknown sign written as a sum."""
    if splitter.facts.impossible:
        return None
    doubtful = _doubtful(value, wanted, splitter)
    if len(doubtful) > 1 or any(k < 0 for _, k in doubtful):
        splitter.signs(value)
        doubtful = _doubtful(value, wanted, splitter)
    if len(doubtful) > 3:
        return None
    rest, sums = value, list[tuple[Split, int]]()
    for factor, k in doubtful:
        rest *= splitter.whole(factor) ** -k
    signs, jointly = splitter.signs(rest), False
    for factor, k in doubtful:
        if len(doubtful) == 1 and k % 2 and not is_open(wanted):
            turned = bool(signs & NEG) != bool(wanted & NEG)
            split = splitter.positive(-factor if turned else factor, not wanted & ZERO)
        else:
            split = splitter.either(factor)
            turned = bool(split and split.signs & NEG)
            split = split.times(-(rest**0), NEG) if split and turned else split
        if split is None or not 0 < len(split.summands) <= MOST_SUMMANDS:
            return None
        if turned and k % 2:
            rest, signs = -rest, flipped(signs)
        signs |= split.signs & ZERO if k > 0 else 0
        jointly = jointly or all(splitter.signs(s) & ZERO for s in split.summands)
        sums.append((split, k))
    if signs & ~wanted or signs not in WORDS:
        return None
    parts = [*(summand for split, _ in sums for summand in split.summands), rest]
    return Signed(
        _form(rest, sums, frame, splitter),
        frame.speller.glossary(),
        signs,
        [factor for part in parts for factor, _ in factors_of(part)[1]],
        [equation for split, _ in sums for equation in split.equations],
        jointly and not signs & ZERO,
        all(not split.signs & ZERO for split, _ in sums)
        and all(splitter.sign(f) in STRICT for f, _ in factors_of(rest)[1]),
    )


def _form(rest: Ratio, sums: list[tuple[Split, int]], frame: Frame, splitter: Splitter) -> Term:
    def spelt(value: Ratio) -> Term:
        return frame.speller.factored(value, frame.letters, splitter.facts.sign)

    def summand(value: Ratio) -> Term:
        term = spelt(value)
        differing = term.op == "+" and any(part.op == "neg" for part in term.args)
        return formulas.group(term) if differing else term

    for split, k in sums:
        rest *= split.summands[0] ** k if len(split.summands) == 1 else rest**0
    long = [(total(map(summand, s.summands)), k) for s, k in sums if len(s.summands) > 1]
    outer = spelt(rest)
    negative = outer.op == "neg"
    outer = outer.args[0] if negative else outer
    top, bottom = outer.args if outer.op == "/" else (outer, ONE)
    top = product([top, *(raised_term(term, k) for term, k in long if k > 0)])
    bottom = product([bottom, *(raised_term(term, -k) for term, k in long if k < 0)])
    form = top if bottom is ONE else top / bottom
    return -form if negative else form


def stated(equation: Term, used: list[Poly], frame: Frame, glossary: Prose) -> Prose:
    shown = equation if formulas.size(equation) < 22 else Display(equation)
    return capitalised(say("{}we have {}{}. ", given(used, frame), shown, glossary))


def given(equations: list[Poly], frame: Frame) -> Prose:
    """`as x = y by step 1, `; a long equation is only cited."""
    clauses: list[Prose] = []
    for equation in equations:
        why = frame.sources.get(equation, frame.basis)
        if len(equation.raw) <= 3:
            why = say("as {} {}", frame.speller.comparison(equation.raw, ZERO, frame.letters), why)
        else:
            why = say("from the equation that holds {}", why)
        clauses += [why] * (why not in clauses)
    return say("{}, ", listed(clauses)) if clauses else []


def reasons_for(found: Signed, frame: Frame, splitter: Splitter) -> Prose:
    reasons = replace(frame, facts=splitter.facts).reasons(found.factors, rest=True)
    since = say(", since {}", reasons) if reasons else []
    return since + say("; {}, not every summand is 0", frame.basis) if found.jointly else since


def _doubtful(value: Ratio, wanted: int, splitter: Splitter) -> list[tuple[Poly, int]]:
    """The factors, with their powers, whose known signs are not enough."""
    found = ((f, k, splitter.facts.sign(f)) for f, k in factors_of(value)[1])
    return [(f, k) for f, k, s in found if (k % 2 and is_open(s)) or (k > 0 and s & ZERO & ~wanted)]
