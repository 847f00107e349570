"""A proof that is too long to print, in a sentence; and how long a passage is."""

from collections import Counter

from derive.core.proof import (
    Algebra,
    Antiderivative,
    Apart,
    Axioms,
    Cases,
    Compare,
    Crossing,
    Evaluate,
    Expand,
    Factors,
    Given,
    Induction,
    Instances,
    Interval,
    Keep,
    Lemma,
    Let,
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


def length(prose: Prose) -> int:
    """The symbols in its formulas, and about as much again for each word."""

    def letters(passage: Prose) -> int:
        inner = sum(40 + letters(piece.body) for piece in passage if isinstance(piece, Item))
        return inner + sum(len(piece) for piece in passage if isinstance(piece, str))

    return sum(map(formulas.size, terms(prose))) + letters(prose) // 4


def count(proof: Proof) -> int:
    return sum(1 for _ in steps(proof))


def least(proof: Proof) -> int:
    """A quick guess at the length of its shortest account."""
    if isinstance(proof, Algebra) or (isinstance(proof, Lemma) and Argument.of(proof.claim)):
        return 24
    own = 0 if isinstance(proof, Keep | Given | Let) else 12
    return own + sum(map(least, proof.then))


def outline(
    proof: Proof, notation: Notation, subject: str = "This", basis: Prose | None = None
) -> Outline:
    """`basis` has the facts that the proof takes."""
    rules = Counter[type[Step]](map(type, steps(proof)))
    used = dict.fromkeys(step.theorem for step in steps(proof) if isinstance(step, Use))
    means: Prose = [*map(Ref, used), *(text for rule, text in _WAYS.items() if rule in rules)]
    endings = listed(text for rule, text in ENDINGS.items() if rule in rules)
    branches = (len(step.conditions) for step in steps(proof) if isinstance(step, Cases))
    cases = 1 + rules[Split] + sum(branches) - rules[Cases]
    return Outline(
        say(
            "{} follows {}{}{}{} (see {}). ",
            subject,
            say("from {} ", basis) if basis and endings else [],
            say("by {}", endings) if endings else "from the hypotheses",
            f" in {cases} cases" if cases > 1 else "",
            say(", using {}", listed(means)) if means else [],
            notation.certificate,
        )
    )
