"""A claim as a sentence with a display, or as a numbered list if it has several long parts."""

from collections.abc import Iterable
from dataclasses import dataclass

from derive.check.meaning.series import is_integer
from derive.core.functions import And, conjuncts
from derive.core.statement import Statement
from derive.core.term import Term, symbol
from derive.core.text import chains
from derive.paper.paper import Paper
from derive.report import formulas, terminal
from derive.report.prose import Display, Item, Prose, capitalised, listed, say
from derive.report.words.notation import Notation

MOST_PARTS, SAMPLE = 12, 3  # a claim with more parts is shown by a sample of them
LISTED = 45  # the size from which the parts of a claim are numbered
RUN_IN = 48  # the characters up to which numbered parts share a paragraph


@dataclass(frozen=True)
class Stated:
    """`parts` are what is shown of the conclusion, and `names` define the letters in them."""

    premises: list[Term]
    parts: list[Term]
    omitted: int
    names: list[Term]

    @property
    def numbered(self) -> bool:
        return len(self.parts) > 1

    @staticmethod
    def of(claim: Term, notation: Notation, defined: Iterable[Term]) -> "Stated":
        premises, claim = _implication(claim)
        parts = _conjuncts(claim)
        omitted = len(parts) - SAMPLE if len(parts) > MOST_PARTS else 0
        whole = Term("and", (*premises, *parts[: len(parts) - omitted]))
        short, names = notation.abbreviated(whole, defined)
        found = list(short.args if short.op == "and" else [short])
        premises, parts = found[: len(premises)], found[len(premises) :]
        notation.learn(found)
        if not omitted and (formulas.size(And(*parts)) < LISTED or len(chains(parts)) == 1):
            parts = [And(*parts)]
        return Stated(premises, parts, omitted, names)

    def tell(self, statement: Statement, added: tuple[Term, ...], paper: Paper | None) -> Prose:
        """The claim under its own hypotheses. Those of the whole paper are stated elsewhere."""
        variables, standing = (paper.variables, paper.assumptions) if paper else ({}, [])
        complete = all(a in statement.assumptions for a in standing)
        silent = [*(s for v in variables.values() for s in v.signs), *added, *(standing * complete)]
        silent += paper.grounds.of_functions(variables) if paper else []
        silent += [is_integer(symbol(name)) for name in statement.integers]
        own = [a for a in statement.assumptions if a not in silent] + self.premises
        whole = [symbol(n) for n in statement.symbols if n in statement.integers - set(variables)]
        clauses = (
            [] if complete or not statement.symbols else [say("without the standing assumptions")]
        )
        clauses += [say("for integer {}", listed(whole))] if whole else []
        clauses += [say("if {}", hypotheses(own))] if own else []
        if added:
            noun = "hypothesis" if len(added) == 1 else "hypotheses"
            clauses.append(say(f"under the added {noun} {{}}", hypotheses(list(added))))
        then = ", then" if own and not added else ","
        lead = [*capitalised(listed(clauses, ", ")), then] if clauses else []
        names = listed(map(Display, self.names))
        if not self.numbered:
            return say(
                "{} {}{}. ", lead, Display(self.parts[0]), names and say(", where {}", names)
            )
        items: Prose = [Item(f"({k})", _part(part)) for k, part in enumerate(self.parts, 1)]
        if all(len(terminal.formula(part)) <= RUN_IN and part.op != "->" for part in self.parts):
            numbered = (say(f"({k})\xa0{{}}", part) for k, part in enumerate(self.parts, 1))
            items = say(" {}. ", listed(numbered, "; ", "; "))
        more = say(f"There are {self.omitted} more parts. ") if self.omitted else []
        return [
            *lead,
            " the following hold:" * bool(lead),
            *items,
            *(names and say("Here {}. ", names)),
            *more,
        ]


def hypotheses(found: list[Term]) -> Prose:
    """A list in which an `or` or an implication keeps its brackets."""
    parts = [formulas.shown(part) for formula in found for part in _conjuncts(formula)]
    loose = ("or", "->", "<->") if len(parts) > 1 else ()
    whole = (
        Term("and", tuple(chain)) if chain[1:] else chain[0]
        for chain in chains(formulas.ranged(parts))
    )
    return listed(formulas.group(term) if term.op in loose else term for term in whole)


def _part(part: Term) -> Prose:
    premises, claim = _implication(part)
    return say("If {}, then {}.", hypotheses(premises), claim) if premises else say("{}.", claim)


def _implication(claim: Term) -> tuple[list[Term], Term]:
    claim = formulas.shown(claim)
    return ([claim.args[0]], claim.args[1]) if claim.op == "->" else ([], claim)


def _conjuncts(formula: Term) -> list[Term]:
    return conjuncts(formulas.shown(formula)) or [formula]
