"""What the whole manuscript shows about each name: function or factor, index or label or power."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from derive.manuscript.reading.layout import TEXT, WORD, Node, Unread, shown, split, walk
from derive.manuscript.reading.signs import BINDERS, MARKS, RELATIONS

INDICES = frozenset("ijkmnt")
_COUNTS = frozenset("KMNT")
_USUAL_FUNCTIONS = frozenset(("f", "g", "F", "G", "u", "U", "Phi", "Gamma", "o", "O"))
_SPELLED = {
    "+": "plus",
    "-": "minus",
    ",": "",
    r"\infty": "oo",
    "|": "given",
    "/": "per",
    "=": "eq",
    r"\partial": "d",
    **MARKS,
}
Key = tuple[str, bool]  # a letter with its accents, and whether it has a subscript


def stem(node: Node) -> str:
    """The canonical name without its scripts."""
    base = re.sub("[^A-Za-z0-9]+", "_", node.words or node.text).strip("_") or "x"
    return "_".join(
        (
            base if base[0].isalpha() else f"n{base}",
            *(a for a in node.accents if a not in ("rm", "")),
        )
    )


def key(node: Node) -> Key:
    return stem(node), bool(node.sub)


def label(nodes: Sequence[Node]) -> str:
    """A script as a part of a name."""
    text = ""
    for node in nodes:
        if node.is_name or node.text == TEXT:
            text += node.text if stem(node) == node.text else f"_{stem(node)}_"
        elif node.is_number:
            text += node.text.replace(".", "p")
        elif node.text in _SPELLED or node.text in BINDERS:
            text += f"_{_SPELLED.get(node.text, node.text[1:])}_"
        elif node.text not in ("(", "[", r"\{", "{"):
            raise Unread(f"the script `{shown(nodes)[:30]}` is not understood")
        text += "".join(f"_{label(inner)}_" for inner in (node.inside, node.sub, node.sup) if inner)
    return re.sub("_+", "_", text).strip("_")


def shape(bracket: Node) -> str:
    """What a bracket holds: one `lone` name or number, a `list`, a `sum`, or something `other`."""
    texts = [node.text for node in bracket.inside]
    if any(text in (",", ";") or text in RELATIONS for text in texts) or texts.count("|") % 2:
        return "list"
    if "+" in texts[1:-1] or "-" in texts[1:-1]:
        return "sum"
    first = bracket.inside[0] if texts else bracket
    called = len(texts) == 2 and first.is_name and texts[1] in ("+", "-")
    plain = first.is_number or (first.is_name and all(n.text in MARKS for n in first.sup))
    return "lone" if called or (len(texts) == 1 and plain) else "other"


@dataclass
class Habits:
    """How names are used in some stretch of the text."""

    alone: set[Key] = field(default_factory=set)  # with no bracket after them
    called: dict[Key, set[str]] = field(default_factory=dict)  # with their arguments' letters

    def verdict(self, name: Key) -> bool | None:
        """Whether the name is a function, if its uses agree."""
        called = name in self.called
        return called if called != (name in self.alone) else None


class Notation:
    def __init__(self) -> None:
        self.declared: set[str] = set()  # functions, on the author's word
        self.whole = Habits()
        self.parts: dict[Hashable, Habits] = defaultdict(Habits)
        self.brackets: dict[Key, set[str]] = defaultdict(set)
        self.letters: set[str] = set()  # that stand somewhere but as a script
        self.last: set[str] = set()  # that stand somewhere with no name after them
        self.families: dict[str, set[str]] = defaultdict(set)  # with the letters of their indices
        self.numbered: set[Key] = set()  # that have the superscript 1, which no power does
        self.raised: set[Key] = set()  # that have a sum as their superscript
        self.squares: set[tuple[str, str]] = set()  # whose square is defined, as a variance is
        self.unsquared: set[tuple[str, str]] = set()
        self.matrices: set[tuple[Hashable, str]] = set()  # in each part of the text
        self.has_plain_e = False  # a symbol `e`, beside the base of the exponential
        self.has_two_pi = False
        self.slopes: dict[str, tuple[str, tuple[str, ...]]] = {}  # dG_dB is that of G in B

    def learn(self, nodes: Sequence[Node], part: Hashable) -> None:
        """A name that is a whole formula, as in "the function $f$", shows nothing of its kind."""
        if len(nodes) == 1 and nodes[0].is_name:
            self.letters.add(stem(nodes[0]))
            return
        if len(nodes) > 2 and shown(nodes[0].sup) == "2" and nodes[1].text in ("=", ":="):
            self.squares.add((stem(nodes[0]), shown(nodes[0].sub)))
        bound = {
            stem(n) for op in walk(nodes) if op.text in BINDERS for n in op.sub[:1] if n.is_name
        }
        self._learn(nodes, (self.whole, self.parts[part]), bound)

    def _learn(self, nodes: Sequence[Node], habits: Sequence[Habits], bound: set[str]) -> None:
        for before, node, after in zip([None, *nodes], nodes, [*nodes[1:], None], strict=False):
            if node.is_name:
                slope = before is not None and before.text in ("d", r"\partial") and after is None
                self._name(node, after, () if slope else habits, bound)
            self.has_two_pi |= (
                node.text == r"\pi" and not node.sub and before is not None and before.text == "2"
            )
            for inner in (*node.parts, node.sup * (len(node.sup) > 1 or node.text in BINDERS)):
                if not (node.is_name and inner is not node.inside and _is_letters(inner)):
                    self._learn(inner, habits, bound)
            if node.text in BINDERS:
                self._learn(node.sub, habits, bound)

    def _name(
        self, node: Node, after: Node | None, habits: Sequence[Habits], bound: set[str]
    ) -> None:
        name = key(node)
        self.letters.update([name[0]] * (not node.sub))
        if after is None or not after.is_name:
            self.last.update([name[0]] * (not node.sub))
        if after is not None and after.text == "(" and after.close:
            self.brackets[name].add(shown(after.inside))
            if shape(after) == "list" or (shape(after) == "lone" and not after.sup):
                for each in habits:
                    each.called.setdefault(name, set()).update(
                        stem(n) for n in after.inside if n.is_name
                    )
        else:
            for each in habits:
                each.alone.add(name)
        for item in split(node.sub, ","):
            letters = {stem(n) for n in item if n.is_name}
            if letters and (_is_arithmetic(item) or letters <= bound | INDICES):
                self.families[name[0]] |= letters
        self.has_plain_e |= name == ("e", False) and not node.sup and not node.accents
        if shown(node.sup) != "2":
            self.unsquared.add((name[0], shown(node.sub)))
        if shown(node.sup) == "1":
            self.numbered.add(name)
        if _is_arithmetic(node.sup):
            self.raised.add(name)

    def has_constant_pi(self, part: Hashable) -> bool:
        """Whether a bare pi is the number, and no profit or probability."""
        habits = self.parts[part]
        symbolic = ("pi", True) in habits.alone or any(name == "pi" for name, _ in habits.called)
        return self.has_two_pi and not symbolic

    def is_function(self, node: Node) -> bool:
        return stem(node) in self.declared or key(node) in self.whole.called

    def applies(self, node: Node, bracket: Node, part: Hashable, raised: bool) -> tuple[bool, bool]:
        """Whether a name is a function of the round bracket after it, and whether that is sure.

        An unknown function is the safer reading, since a product is one case of it.
        """
        name, kind = key(node), shape(bracket)
        if stem(node) in self.declared or kind == "list":
            return True, True
        if not bracket.inside:
            raise Unread("a bracket is empty")
        if kind == "lone":
            return not bracket.sup or self.is_function(node) or name not in self.whole.alone, True
        inner = [*bracket.inside, bracket]
        if any(
            n.is_name and key(n) == name and m.text != "("
            for n, m in zip(inner, inner[1:], strict=False)
        ):
            return False, True  # as in p(1 - p): no function takes itself
        if (verdict := self.whole.verdict(name)) is not None:
            return verdict, True
        if name not in self.whole.alone:
            usual = stem(node) in _USUAL_FUNCTIONS or node.text == WORD
            return (usual or len(self.brackets[name]) > 1) and not raised, False
        if raised:
            return False, True
        if node.sub and not bracket.inside[0].is_number and name in self.whole.called:
            return True, False
        if (verdict := self.parts[part].verdict(name)) is not None:
            return verdict, True
        arguments = self.parts[part].called.get(name, self.whole.called[name])
        return any(n.is_name and stem(n) in arguments for n in walk(bracket.inside)), False

    def indices(self, node: Node, item: list[Node]) -> list[list[Node]]:
        """The indices in one item of a subscript, as `i` and `j` are in `ij`. A label has none."""
        letters = self.families.get(stem(node))
        if letters is None or not item:
            return []
        if _is_arithmetic(item) or (len(item) == 2 and item[1].text == "("):
            return [item]
        known = letters | INDICES | (_COUNTS & self.letters if len(item) == 1 else set())
        if all(
            n.is_number or (n.is_name and "rm" not in n.accents and stem(n) in known) for n in item
        ):
            return [item] if item[0].is_number else [[n] for n in item]
        return []

    def is_label(self, node: Node, script: list[Node]) -> bool:
        """Whether a superscript names a quantity, and is no power."""
        first, name, whole = script[0], key(node), (stem(node), shown(node.sub))
        if whole in self.squares and whole not in self.unsquared:
            return True
        if len(script) == 1 and (
            first.text in ("(", "+", "-", TEXT, WORD) or "rm" in first.accents
        ):
            return first.text != "(" or shape(first) != "sum"
        if first.text in BINDERS or any(n.text == "," for n in script):
            return len(script) == 1 or first.text not in BINDERS
        if name in self.numbered and name not in self.raised and len(script) == 1:
            return first.is_number or first.is_name
        if not _is_letters(script):
            return shown(script) == "0" and name not in self.raised
        return any(stem(n) not in self.letters for n in script if not n.sub)


def _is_letters(nodes: Sequence[Node]) -> bool:
    return all(node.is_name and not node.sup for node in nodes)


def _is_arithmetic(nodes: Sequence[Node]) -> bool:
    return any(node.text in ("+", "-") for node in nodes[1:-1])
