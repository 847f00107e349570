"""A proof that is too long to print, in a sentence; and how long a passage is."""

from collections import Counter

from derive.core.proof import (
    Antiderivative,
    Apart,
    Axioms,
    Cases,
    Compare,
    Crossing,
    Evaluate,
    Expand,
    Factors,
    Induction,
    Instances,
    Interval,
    Lemma,
    Line,
    MeanValue,
    Monotone,
    Pointwise,
    Proof,
    RatioTest,
    Signs,
    Slope,
    Solver,
    Split,
    Squeeze,
    Step,
    StrongInduction,
    Substitution,
    Tabulated,
    Termwise,
    Use,
    steps,
)
from derive.core.readable.argument import Argument
from derive.core.readable.routine import unkept
from derive.report import formulas
from derive.report.prose import Item, Piece, Prose, Ref, listed, say, terms
from derive.report.words.notation import Notation

ENDINGS: dict[type[Step], str] = {
    Signs: "sign analysis",
    Line: "isolating real roots",
    Interval: "interval arithmetic",
    Evaluate: "evaluation",
    Solver: "the solver z3",
}
_WAYS: dict[type[Step], str] = {
    Induction: "induction",
    StrongInduction: "strong induction",
    Instances: "instances of the hypotheses",
    MeanValue: "the mean value theorem",
    Slope: "a limit of difference quotients",
    Crossing: "the intermediate value theorem",
    Monotone: "monotonicity",
    Squeeze: "a squeezed limit",
    Termwise: "the signs of the terms of a sum",
    Compare: "comparing sums term by term",
    Factors: "the signs of the factors of a product",
    RatioTest: "the ratio test",
    Expand: "expansions",
    Apart: "two paths with different limits",
    Antiderivative: "an antiderivative",
    Substitution: "a change of variable",
    Tabulated: "the integrals of Gauss and Euler",
    Pointwise: "comparing integrands",
    Axioms: "standard bounds on exp, log and powers",
}


class Outline(list[Piece]):
    """Prose that only says how a proof goes, so that several can be told as one."""


class Shortened(Outline):
    """What stands for a part that the proof in full has."""


def length(prose: Prose) -> int:
    """The symbols in its formulas, and about as much again for each word."""

    def letters(passage: Prose) -> int:
        inner = sum(40 + letters(piece.body) for piece in passage if isinstance(piece, Item))
        return inner + sum(len(piece) for piece in passage if isinstance(piece, str))

    return sum(map(formulas.size, terms(prose))) + letters(prose) // 4


def has_gaps(prose: Prose) -> bool:
    """Whether a step is left to the certificate."""
    inner = (has_gaps(piece.body) for piece in prose if isinstance(piece, Item))
    return any(inner) or any(isinstance(p, str) and ENDINGS[Signs] in p for p in prose)


def count(proof: Proof) -> int:
    return sum(1 for _ in steps(proof))


def outline(
    proof: Proof, notation: Notation, subject: str = "This", basis: Prose | None = None
) -> Outline:
    """`basis` has the facts that the proof takes."""
    rules = set(map(type, steps(proof)))
    endings = listed(text for rule, text in ENDINGS.items() if rule in rules)
    return Outline(
        say(
            "{} follows {}{}{} (see {}). ",
            subject,
            say("from {} ", basis) if basis and endings else [],
            say("by {}", endings) if endings else "from the hypotheses",
            _means(proof, Split),
            notation.certificate,
        )
    )


def shortened(proof: Proof) -> Shortened:
    """The idea of a part that is too long for a journal."""
    if isinstance(step := unkept(proof), Lemma) and Argument.of(step.claim):
        text = "The difference of the sides is a long expression in the hypotheses"
        return Shortened(say(text + ", which the supplement writes out. "))
    return Shortened(say("The supplement shows this{}. ", _means(proof)))


def _means(proof: Proof, *splits: type[Step]) -> Prose:
    """` in 3 cases, using Lemma 1 and induction`."""
    rules = Counter[type[Step]](map(type, steps(proof)))
    used = dict.fromkeys(step.theorem for step in steps(proof) if isinstance(step, Use))
    means: Prose = [*map(Ref, used), *(text for rule, text in _WAYS.items() if rule in rules)]
    branches = (len(step.conditions) - 1 for step in steps(proof) if isinstance(step, Cases))
    cases = 1 + sum(rules[split] for split in splits) + sum(branches)
    using = say(", using {}", listed(means)) if means else []
    return say(f" in {cases} cases" * (cases > 1) + "{}", using)
