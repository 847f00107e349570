"""The lists in a proof, without repetition: its parts, and the results that it uses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from string import ascii_lowercase

from derive.core.term import Term, symbol
from derive.report import formulas
from derive.report.prose import Item, Prose, Ref, capitalised, listed, merged, say
from derive.report.words.outline import length
from derive.report.words.statement import hypotheses

_UNITS = "i ii iii iv v vi vii viii ix x"
ROMAN = ["x" * tens + units for tens in range(3) for units in _UNITS.split()]
REPEATED, SETTING, NAMED = 70, 15, 60  # the largest lemma, value and part that are written out


@dataclass(frozen=True)
class Part:
    number: int
    claim: Term
    proof: Prose

    @property
    def heading(self) -> Prose:
        """The proof of an implication opens with its premise, and needs no heading."""
        if self.claim.op == "->":
            return []
        return [self.claim] if formulas.size(self.claim) < NAMED else ["a longer part"]


def itemised(parts: list[Part], numbered: bool, nested: bool, told: list[Prose]) -> Prose:
    """Parts with the same proof share an item. A long item that is in `told` is not told again."""
    groups: list[list[Part]] = []
    for part in parts:
        if twins := next((group for group in groups if group[0].proof == part.proof), None):
            twins.append(part)
        else:
            groups.append([part])
    items: Prose = []
    for letter, group in zip(ROMAN if nested else ascii_lowercase, groups, strict=False):
        proof = group[0].proof
        if numbered:
            items.append(Item(", ".join(f"({part.number})" for part in group), proof))
            continue
        headings = listed(
            (p.heading for p in {p.claim: p for p in group}.values() if p.heading), "; ", "; "
        )
        if len(groups) == 1:
            lead = say("Take each part in turn. ") if group[1:] else say("We show {}. ", headings)
            return (lead if headings else []) + proof
        body = (capitalised(say("{}. ", headings)) if headings else []) + proof
        if headings and length(proof) > 40 and body in told:
            body = say("{}. As before. ", headings)
        told.append(body)
        items.append(Item(f"({letter})", body))
    return items


def concluding(prose: Prose) -> Prose:
    """After other statements, `this` could mean any of them."""
    first, *rest = merged(prose)
    if isinstance(first, str) and first.startswith("This follows"):
        return ["The claim" + first.removeprefix("This"), *rest]
    return prose


@dataclass
class Citations:
    """What a result gives is `recalled`. If that is too long, it is `cited` with its settings."""

    recalled: dict[tuple[Ref, int], list[Term]] = field(default_factory=dict)
    cited: dict[tuple[Ref, bool], list[Prose]] = field(default_factory=dict)

    def add(
        self, name: Ref, given: list[Term], values: Mapping[str, Term], conditional: bool
    ) -> None:
        if given and sum(map(formulas.size, given)) <= REPEATED:
            # Each conditional instance stands apart, since they need not hold together.
            known = self.recalled.setdefault((name, conditional * (len(self.recalled) + 1)), [])
            known += [fact for fact in given if fact not in known]
            return
        setting = say(
            "with {}", listed((say("{} for {}", v, symbol(k)) for k, v in values.items()), ", ")
        )
        if any(formulas.size(value) > SETTING for value in values.values()):
            setting = say("for suitable {}", listed(map(symbol, values)))
        self.cited.setdefault((name, conditional), []).append(setting if values else [])

    def as_opening(self) -> Prose:
        return self._recalled() + (say("We use {}. ", self._cited()) if self.cited else [])

    def as_proof(self) -> Prose:
        lead = "With {}, this gives the claim. " if self.recalled else "This follows from {}. "
        last = say(lead, self._cited()) if self.cited else say("This gives the claim. ")
        return self._recalled() + last

    def _recalled(self) -> Prose:
        prose: Prose = []
        for (name, conditional), facts in self.recalled.items():
            lead = "Where its hypotheses hold, {} gives {}. " if conditional else "By {}, {}. "
            prose += say(lead, name, hypotheses(facts))
        return prose

    def _cited(self) -> Prose:
        found = []
        for (name, conditional), settings in self.cited.items():
            each = listed((setting or ["as stated"] for setting in settings), "; ", "; ")
            where = say(" ({})", each) if any(settings) else []
            found.append([name, *where, " where it applies" * conditional])
        return listed(found)
