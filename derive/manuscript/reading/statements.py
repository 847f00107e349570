"""A manuscript's statements as terms, in the order in which a reader takes them in."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby

from derive.core.errors import InputError
from derive.core.functions import And, conjuncts
from derive.core.term import ZERO, Term
from derive.manuscript.reading import prose, quantities
from derive.manuscript.reading.chains import Chain, chains
from derive.manuscript.reading.layout import Node, laid_out, shown, split, walk
from derive.manuscript.reading.notation import Notation, stem
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.signs import EQUALITIES, ORDERS, RELATIONS
from derive.manuscript.reading.terms import Translator
from derive.manuscript.steps import Place, Problem
from derive.manuscript.tex.passages import Passage
from derive.manuscript.tex.tokens import Token, spelled
from derive.syntax import declared, parse_formula
from derive.syntax.source import quoted


@dataclass(frozen=True)
class Side:
    term: Term | None
    typed: str
    first_line: int
    last_line: int
    cause: str = ""  # why it has no term
    doubtful: bool = False
    approximate: bool = False
    rounded: bool = False


@dataclass
class Said:
    """A chain of sides, or with no sides, what is said of some symbols."""

    passage: Passage
    place: Place
    sides: Sequence[Side] = ()
    relations: Sequence[Node] = ()
    mood: Mood = Mood.PLAIN
    conditions: list[Term] = field(default_factory=list)
    integers: set[str] = field(default_factory=set)
    introduces: Term | None = None
    doubtful: bool = False  # it raises no alarm
    labels: Sequence[str] = ()


class Reading:
    def __init__(
        self,
        passages: Sequence[Passage],
        functions: Sequence[str],
        expanded: Callable[[str, Place], list[Token]],
    ) -> None:
        self.expanded, self.problems = expanded, list[Problem]()
        self.notation = Notation(functions)
        self.displays = self.read = 0
        self.said: list[Said] = []
        laid = [(passage, self.layout(passage)) for passage in passages if not passage.ignored]
        for _, sentence in groupby(laid, lambda pair: pair[0].sentence):
            self.sentence(
                [(passage, list(self.statements(passage, nodes))) for passage, nodes in sentence]
            )

    def layout(self, passage: Passage) -> list[Node]:
        if passage.directive:
            return []
        tokens = passage.tokens
        if "at" in passage.environment.removeprefix("equation").removeprefix("gather").removeprefix(
            "displaymath"
        ).removeprefix("dmath") or passage.environment in ("IEEEeqnarray", "empheq"):
            tokens = tokens[next((k + 1 for k, t in enumerate(tokens) if t.text == "}"), 0) :]
        try:
            nodes = [] if passage.fault else laid_out(_with_intertext(tokens))
        except InputError as error:
            passage.fault, nodes = str(error), []
        self.notation.learn(nodes, passage.part[:2])
        if prose.is_matrix(passage):
            self.notation.matrices.update(
                (passage.part[:2], stem(n)) for n in nodes[:1] if n.is_name and n.is_bare
            )
        return nodes

    def sentence(self, formulas: list[tuple[Passage, list[Said]]]) -> None:
        """What explains a display, as a "where" does, is taken in before it."""
        start, explaining = len(self.said), False
        for passage, said in formulas:
            explaining = not passage.environment and (
                prose.is_explained(passage)
                or (
                    explaining
                    and bool(re.search(r"\$\W*(?:is [\w ,-]+)?(?:and)? *$", passage.before))
                )
            )
            if explaining and all(len(each.sides) < 4 for each in said) and start < len(self.said):
                self.said[start:start] = said
                start += len(said)
            else:
                start = (
                    len(self.said)
                    if passage.environment
                    or start >= len(self.said)
                    or not self.said[start].passage.environment
                    else start
                )
                self.said += said

    def statements(self, passage: Passage, nodes: list[Node]) -> Iterator[Said]:
        if passage.directive:
            try:
                yield from (
                    self.assumption(passage.tokens[0].text, passage)
                    if passage.directive == "assume"
                    else ()
                )
            except InputError as error:
                self.problems.append(Problem(passage.place, str(error).split("\n")[0]))
            return
        found = chains(nodes, passage.environment != "multline")
        if not passage.environment and not any(node.text in RELATIONS for node in nodes):
            yield from self.mentions(passage, nodes)
            return
        integrated: list[Term] = []
        said = [(chain, self.chain(passage, chain, integrated)) for chain in found]
        if passage.fault:
            unread = Side(
                None,
                spelled(passage.tokens[:60]),
                passage.place.line,
                passage.place.line,
                passage.fault,
            )
            said = [(Chain([], "", 0), Said(passage, passage.place, [unread]))]
        last_row = max((chain.row for chain, _ in said), default=0)
        for chain, side in said:
            if chain.is_condition and not all(other.is_condition for other in found):
                for other, main in said:
                    names = (s.term.free for s in main.sides if s.term is not None)
                    shared = not And(*side.conditions).free.isdisjoint(frozenset().union(*names))
                    if not other.is_condition and (
                        chain.row == other.row or (chain.row == last_row and shared)
                    ):
                        main.conditions += side.conditions
                        main.integers |= side.integers
                        main.doubtful |= not side.conditions and bool(chain.relations)
                side.conditions, side.sides = [], [s for s in side.sides if s.term is None][:1]
                side.relations = []
        if passage.environment:
            self.displays += 1
            self.read += not any(side.cause for _, each in said for side in each.sides)
        early = [
            each
            for chain, each in said
            if re.search("where|with|since|by|using", chain.lead) and len(each.sides) == 2
        ]
        yield from early
        yield from (each for _, each in said if not any(each is other for other in early))

    def assumption(self, text: str, passage: Passage | None = None) -> list[Said]:
        """In the manuscript's own notation, or in plain text."""
        passage = passage or Passage((), Place("--assume", 0), "", (), 0, 0, directive="assume")
        try:
            if "\\" in text or "$" in text:
                nodes = laid_out(self.expanded(text, passage.place))
                formula = quantities.condition(Translator(self.notation, passage.part[:2]), nodes)
            else:
                names = {name for name, sub in self.notation.whole.called if not sub} - {
                    name for name, _ in self.notation.whole.alone
                }
                formula = parse_formula(
                    text,
                    declared(
                        functions=sorted(
                            (names | self.notation.declared) & set(re.findall(r"(\w+)'*\(", text))
                        )
                    ),
                )
            if any(t.op == "call" and t.value.startswith("event") for t in formula.walk()):
                raise InputError("expected a condition such as `x > 0`")
        except InputError as error:
            raise InputError(f"cannot assume {quoted(text)}: {error}") from None
        line, found = passage.place.line, []
        for part in conjuncts(formula):
            sides = [Side(side, "", line, line) for side in part.args] if part.op == "=" else []
            found.append(
                Said(
                    passage,
                    passage.place,
                    sides,
                    [Node("=", passage.place)] * bool(sides),
                    Mood.DEFINES,
                    [] if sides else [part],
                )
            )
        return found

    def mentions(self, passage: Passage, nodes: list[Node]) -> Iterator[Said]:
        """What the words say of a name that stands alone."""
        sign = prose.sign(passage)
        introduced, integer = prose.is_introduced(passage), prose.is_integer(passage)
        for item in split(nodes, ",") if sign or introduced or integer else ():
            if (
                item
                and item[0].is_name
                and len(item) < 3
                and (term := self.side(passage, item, []).term) is not None
            ) and term.op in ("sym", "entry", "call"):
                yield Said(
                    passage,
                    passage.place,
                    conditions=[Term(sign, (term, ZERO))] if sign else [],
                    integers=set(term.free) if integer else set(),
                    introduces=term if introduced else None,
                )

    def side(self, passage: Passage, nodes: list[Node], integrated: list[Term]) -> Side:
        reader = Translator(self.notation, passage.part[:2])
        reader.integrated = integrated
        last = max((node.place.line for node in walk(nodes)), default=passage.place.line)
        first = nodes[0].place.line if nodes else last
        try:
            term = reader.expression(nodes)
        except InputError as error:
            return Side(None, shown(nodes), first, last, str(error))
        return Side(term, "", first, last, "", reader.doubtful, reader.approximate, reader.rounded)

    def chain(self, passage: Passage, chain: Chain, integrated: list[Term]) -> Said:
        relations, given = chain.relations, chain.sides
        if relations and not given[0]:  # it carries on from an earlier formula
            relations, given = relations[1:], given[1:]
        if relations and not given[-1]:
            relations, given = relations[:-1], given[:-1]
        said = Said(passage, (relations or chain.nodes)[0].place, mood=_mood(passage, chain))
        said.labels = re.findall(r"\\label\{([^{}]*)\}", spelled(passage.tokens))
        words = re.sub(
            r"quad|implies|iff|\b(?:and|for|all|if|where|with|so|hence|thus)\b|[\W\d]",
            "",
            chain.trail,
        )
        said.doubtful = (
            chain.doubtful or bool(words) or prose.is_denied(passage) or prose.is_rough(passage)
        )
        if chain.listed or any(node.text == r"\in" for node in relations):
            with suppress(InputError):
                self.ranges(said, chain)
            if chain.listed or len(relations) == 1:
                said.sides = [
                    side for side in [self.side(passage, given[0], integrated)] if side.cause
                ]
                return said
        said.relations = relations
        said.sides = [
            self.side(passage, nodes, integrated) for nodes in given if nodes or relations
        ]
        terms = [side.term for side in said.sides]
        if chain.is_condition or (chain.subjects and relations):
            subjects = [self.side(passage, nodes, integrated).term for nodes in chain.subjects]
            links = [(n.text, a, b) for n, a, b in zip(relations, terms, terms[1:], strict=False)]
            links += [(relations[0].text, a, terms[1]) for a in subjects if relations]
            said.conditions += [
                Term("=" if sign in EQUALITIES else sign, (a, b))
                for sign, a, b in links
                if a is not None and b is not None and sign in ORDERS | EQUALITIES and b.op != "oo"
            ]
            said.sides = said.sides if chain.is_condition else [s for s in said.sides if s.cause]
            said.relations = relations if chain.is_condition else []
        return said

    def ranges(self, said: Said, chain: Chain) -> None:
        r"""`x \in (0, 1)`, `n \in \mathbb{N}` and `n = 0, 1, \dots`."""
        reader = Translator(self.notation, said.passage.part[:2])
        if len(chain.sides) != 2:
            return
        member, within = chain.sides
        items = (
            [within, *chain.listed]
            if chain.listed
            else split(within[0].inside, ",")
            if shown(within).startswith(r"\{")
            else []
        )
        for subject in (member, *chain.subjects):
            x, kind = reader.expression(subject), stem(within[0]) if within else ""
            if items and all(items) and any(item[0].text == r"\dots" for item in items):
                said.integers |= x.free if shown(items[0]).isdigit() and x.op == "sym" else set()
                said.conditions.append(x >= reader.expression(items[0]))
                if items[-1][0].text not in (r"\dots", r"\infty"):
                    said.conditions.append(x <= reader.expression(items[-1]))
            elif kind in ("N_bb", "Z_bb", "R_bb") and x.op == "sym" and len(within) == 1:
                said.integers |= x.free if kind != "R_bb" else set()
                plus = "+" in shown(within[0].sub + within[0].sup)
                said.conditions += [x >= 0] * (plus or kind == "N_bb")
            elif (
                not chain.listed
                and (bounds := quantities.interval(reader, subject, within)) is not None
            ):
                said.conditions += conjuncts(And(bounds))


def _mood(passage: Passage, chain: Chain) -> Mood:
    """A premise of an arrow is supposed, and what follows one is concluded."""
    if re.search("implies|iff", chain.lead):
        return Mood.CONCLUDES
    if re.search("implies|iff", chain.trail) or chain.is_condition:
        return Mood.SUPPOSES
    own = prose.mood(chain.lead.replace("quad", ","))
    return own if own != Mood.PLAIN else prose.mood(passage.before)


def _with_intertext(tokens: Sequence[Token]) -> list[Token]:
    r"""Words between rows part them, and are otherwise passed over."""
    result = []
    for token in tokens:
        if token.text in (r"\intertext", r"\shortintertext"):
            result += [token._replace(text=text) for text in ("\\\\", r"\noalign")]
        else:
            result.append(token)
    return result
