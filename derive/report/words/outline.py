"""A proof that is too long to print, in a sentence; and how long a passage is."""

from collections import Counter

from derive.check.replay import steps
from derive.core.statement import Proof
from derive.report import formulas
from derive.report.prose import Item, Piece, Prose, Ref, listed, say, terms
from derive.report.words.notation import Notation

ENDINGS = {
    "signs": "sign analysis",
    "line": "isolating real roots",
    "interval": "interval arithmetic",
    "evaluate": "evaluation",
    "solver": "the solver z3",
}
_WAYS = {
    "induction": "induction",
    "monotone": "monotonicity",
    "squeeze": "a squeezed limit",
    "termwise": "the signs of the terms of a sum",
    "axioms": "standard bounds on exp, log and powers",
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


def bulk(proof: Proof) -> int:
    """A quick guess at the length that a proof would have if it were told."""
    told = (step for step in steps(proof) if step["rule"] != "solver")
    return sum(12 + sum(len(str(v)) for k, v in step.items() if k != "then") // 3 for step in told)


def least(proof: Proof) -> int:
    """A quick guess at its shortest account, in which any algebra is a single identity."""
    if proof["rule"] == "algebra":
        return min(bulk(proof), 24)
    own = 0 if proof["rule"] in ("keep", "given", "let") else 12
    return own + sum(map(least, proof.get("then", ())))


def outline(proof: Proof, notation: Notation, subject: str = "This") -> Outline:
    rules = Counter(step["rule"] for step in steps(proof))
    used = dict.fromkeys(step["theorem"] for step in steps(proof) if step["rule"] == "use")
    means: Prose = [*map(Ref, used), *(text for rule, text in _WAYS.items() if rule in rules)]
    endings = listed(text for rule, text in ENDINGS.items() if rule in rules)
    branches = (len(step["conditions"]) for step in steps(proof) if step["rule"] == "cases")
    cases = 1 + rules["split"] + sum(branches) - rules["cases"]
    return Outline(
        say(
            "{} follows {}{}{} (see {}). ",
            subject,
            say("by {}", endings) if endings else "from the hypotheses",
            f" in {cases} cases" if cases > 1 else "",
            say(", using {}", listed(means)) if means else [],
            notation.certificate,
        )
    )
