"""A manuscript's statements, in the order in which a reader takes them in."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import groupby

from derive.core.errors import InputError
from derive.core.functions import conjuncts
from derive.core.settings import suggestion
from derive.core.term import Term
from derive.manuscript.faults import FAULTS, worded
from derive.manuscript.reading import prose, quantities
from derive.manuscript.reading.acronyms import join_acronyms
from derive.manuscript.reading.layout import Node, laid_out
from derive.manuscript.reading.notation import Notation, stem
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.statements import Formula, Said, Side
from derive.manuscript.reading.terms import Translator
from derive.manuscript.steps import Place, Problem
from derive.manuscript.tex.passages import Passage
from derive.manuscript.tex.tokens import Token
from derive.syntax import declared, parse_formula, symbol_name
from derive.syntax.source import quoted

_WITH_ARGUMENT = re.compile("x*alignat|IEEEeqnarray|empheq")


class Reading:
    """`expanded` gives further text its tokens, with the manuscript's macros."""

    def __init__(self, expanded: Callable[[str, Place], list[Token]]) -> None:
        self.expanded, self.notation = expanded, Notation()
        self.displays = self.read = 0
        self.said: list[Said] = []
        self.problems: list[Problem] = []

    def declare(self, functions: str) -> None:
        names = re.findall(r"(?:\{[^}]*\}|[^\s,])+", functions)
        self.notation.declared.update(map(symbol_name, names))

    def run(self, passages: Sequence[Passage]) -> None:
        """Notation is learnt from all the formulas before any of them is read."""
        laid = [(passage, self.layout(passage)) for passage in passages if not passage.ignored]
        join_acronyms([nodes for _, nodes in laid])
        for passage, nodes in laid:
            self.notation.learn(nodes, passage.part[:2])
            if nodes and nodes[0].is_name and nodes[0].is_bare and prose.is_matrix(passage):
                self.notation.matrices.add((passage.part[:2], stem(nodes[0])))
        for _, sentence in groupby(laid, lambda pair: pair[0].sentence):
            self.said += _ordered((p, self.statements(p, nodes)) for p, nodes in sentence)
        for said in self.said:
            if said.passage.directive and (cause := self.stranger(said)):
                self.problems.append(Problem(said.place, f"this assumption is idle: {cause}"))

    @cached_property
    def names(self) -> set[str]:
        terms = (term for said in self.said if not said.passage.directive for term in said.terms)
        return {part.value for term in terms for part in term.walk() if part.op == "sym"}

    def stranger(self, assumed: Said) -> str:
        """What is wrong if an assumption speaks of a symbol that the manuscript lacks."""
        for name in sorted({n for term in assumed.terms for n in term.free} - self.names):
            advice = suggestion(name, sorted(self.names)) or "; write LaTeX between $ signs"
            return f"the manuscript has no symbol `{name}`{advice}"
        return ""

    def layout(self, passage: Passage) -> list[Node]:
        tokens = passage.tokens
        if _WITH_ARGUMENT.fullmatch(passage.environment):
            tokens = tokens[next((k + 1 for k, t in enumerate(tokens) if t.text == "}"), 0) :]
        try:
            if passage.directive == "function":
                self.declare(tokens[0].text)
            nodes = [] if passage.fault or passage.directive else laid_out(tokens)
        except FAULTS as error:
            passage.fault, nodes = worded(error), []
        return nodes

    def statements(self, passage: Passage, nodes: list[Node]) -> list[Said]:
        try:
            if passage.directive == "assume":
                return self.assumption(passage.tokens[0].text, passage)
            found = Formula(passage, nodes, self.notation).statements()
        except FAULTS as error:
            passage.fault = worded(error)
            found = Formula(passage, [], self.notation).statements()
        if passage.directive and passage.fault:
            self.problems.append(Problem(passage.place, passage.fault))
        if passage.environment:
            self.displays += 1
            self.read += not any(side.cause for said in found for side in said.sides)
        return found

    def assumption(self, text: str, passage: Passage | None = None) -> list[Said]:
        passage = passage or Passage((), Place("--assume", 0), "", (), 0, 0, directive="assume")
        try:
            formula = self.condition(text, passage)
        except InputError as error:
            raise InputError(f"cannot assume {quoted(text)}: {error}") from None
        found = []
        for part in conjuncts(formula):
            found.append(said := Said(passage, passage.place, mood=Mood.DEFINES))
            if part.op == "=":
                said.sides = [Side(side, (passage.place.line,) * 2) for side in part.args]
                said.relations = [Node("=", passage.place)]
            else:
                said.conditions = [part]
        return found

    def condition(self, text: str, passage: Passage) -> Term:
        """In plain text, or in the manuscript's own notation."""
        if "\\" not in text and "$" not in text:
            called = re.findall(r"(\w+)'*\(", text)
            known = self.notation.declared | {name for name, _ in self.notation.whole.called}
            return parse_formula(text, declared(functions=sorted(known.intersection(called))))
        nodes = laid_out(self.expanded(text, passage.place))
        formula = quantities.condition(Translator(self.notation, passage.part[:2], []), nodes)
        if any(t.op == "call" and t.value.startswith("event") for t in formula.walk()):
            raise InputError("expected a condition such as `x > 0`")
        return formula


def _ordered(sentence: Iterable[tuple[Passage, list[Said]]]) -> list[Said]:
    """What explains a formula, as a "where" does, is taken in before it."""
    done: list[Said] = []
    main: list[Said] = []
    explaining = False
    for passage, statements in sentence:
        explaining = not passage.environment and prose.explains(passage, explaining)
        if explaining and all(len(said.sides) < 4 for said in statements):
            done += statements
        elif passage.environment or not (main and main[0].passage.environment):
            done, main = done + main, list(statements)
        else:
            main += statements
    return done + main
