"""From nodes to terms.

Names and quantities are settled here, from what the whole manuscript shows. Each then stands as a
placeholder in a text that `derive.syntax` reads, so the grammar is that of `derive prove`.
"""

import re
from collections.abc import Hashable
from dataclasses import replace

from derive.core.errors import ParseError
from derive.core.functions import Max, partial, pi
from derive.core.term import INFINITY, ZERO, Term, symbol
from derive.manuscript.reading import calculus, quantities
from derive.manuscript.reading.layout import GROUP, TEXT, WORD, Node, Unread, shown, split
from derive.manuscript.reading.notation import INDICES, Notation, key, label, shape, stem
from derive.manuscript.reading.scope import Scope, call
from derive.manuscript.reading.signs import BINDERS, FUNCTIONS, MARKS
from derive.syntax import parse_expression

_PASSED = {"+", "-", "/", "!", r"\cdot", r"\infty"}
_INFINITIES = {r"\infty": INFINITY, r"+\infty": INFINITY, r"-\infty": -INFINITY}
_ORDERS_OF_SIZE = ("o", "O", "O_cal", "O_scr")
_FENCES = {r"\lvert", r"\lfloor", r"\lceil"}
_CAUSES = {
    r"\dots": "dots stand for terms that are not written",
    r"\begin": "matrices and tables are not read",
    r"\includegraphics": "it holds a picture",
    r"\top": "products of matrices are not read",
    r"\lVert": "norms are not read",
    r"\|": "norms are not read",
    r"\{": "sets are not read",
    ",": "tuples are not read",
    TEXT: "it holds words",
    **dict.fromkeys((r"\pm", r"\mp"), "it has two signs at once"),
    **dict.fromkeys(
        ("(", ")", "[", "]", r"\}", "|", r"\lvert", r"\rvert"), "a bracket has no partner"
    ),
}


class Translator(Scope):
    def __init__(self, notation: Notation, part: Hashable, integrated: list[Term]) -> None:
        super().__init__(notation, part, integrated)
        self.terms: dict[str, Term] = {}

    def expression(self, nodes: list[Node]) -> Term:
        if len(nodes) < 3 and (infinity := _INFINITIES.get(shown(nodes))) is not None:
            return infinity
        if len(nodes) == 1 and nodes[0].text == TEXT:
            nodes = [replace(nodes[0], text=WORD)]
        text = self.text(nodes)
        if text in self.terms:
            return self.terms[text]
        try:
            scope = {
                name.replace("{", "").replace("}", ""): self.terms[name]
                for name in re.findall(r"q_\{\d+\}", text)
            }
            return parse_expression(f"${text}$", scope)
        except ParseError as error:
            cause = re.sub(
                r"q_\{?(\d+)\}?", lambda m: str(self.terms.get(f"q_{{{m[1]}}}", m[0])), error.cause
            )
            raise Unread(cause) from None

    def held(self, term: Term) -> str:
        self.terms[name := f"q_{{{len(self.terms)}}}"] = term
        return name

    def text(self, nodes: list[Node]) -> str:
        """What the grammar is given, with a dot wherever two factors surely multiply."""
        rest = calculus.with_slopes(quantities.with_bars(nodes))
        if not rest:
            raise Unread("something is missing")
        pieces: list[str] = []
        operand = divisor = False
        matrices = 0
        while rest:
            node = rest.pop(0)
            matrices = 0 if node.text in "+-" else matrices + self.is_matrix(node)
            if matrices > 1:
                raise Unread(_CAUSES[r"\top"])
            piece, closed = self.piece(node, rest)
            starts = node.text not in _PASSED and node.text != "*"
            mixed = re.fullmatch(r"[\d.]+\\frac\{\d+\}\{\d+\}", "".join(pieces[-1:]) + piece)
            if operand and starts and not divisor and not mixed:
                pieces.append(r"\cdot")
            pieces.append(piece)
            operand, divisor = closed, node.text == "/" or (divisor and not operand and starts)
        return " ".join(pieces)

    def is_matrix(self, node: Node) -> bool:
        bold = "bf" in node.accents and node.text not in "EP"
        called_so = node.is_name and (self.part, stem(node)) in self.notation.matrices
        return node.is_name and not node.sub and (bold or called_so)

    def piece(self, node: Node, rest: list[Node]) -> tuple[str, bool]:
        """The text of what starts at this node, taken from `rest`, and whether it is an operand."""
        text = node.text
        if text in _PASSED or text == "*":
            return (r"\cdot" if text == "*" else text) + self.power(node), text in ("!", r"\infty")
        if text in FUNCTIONS:
            return self.function(node, rest)
        if text in (r"\min", r"\max") and not node.sub and rest and shape(rest[0]) == "list":
            bracket = rest.pop(0)
            items = ", ".join(map(self.text, split(bracket.inside, ",")))
            return f"({text}({items}))" + self.power(bracket), True
        if text in BINDERS:
            found = calculus.binder(self, node, rest)
            return (found, False) if isinstance(found, str) else (self.held(found), True)
        if text == r"\frac" and (slope := calculus.derivative(self, node, rest)) is not None:
            return self.held(slope), True
        if quantity := quantities.quantity(self, node, rest):
            return self.held(quantity[0]) + self.power(quantity[1]), True
        if node.is_name:
            return self.named(node, rest), True
        if node.close or text == GROUP:
            return self.bracket(node, rest), True
        if node.is_number:
            self.rounded |= "." in text
            return text + self.power(node), True
        if text in (r"\frac", r"\binom", r"\sqrt"):
            parts = [self.text(part) for part in node.parts]
            index = f"[{parts.pop()}]" if text == r"\sqrt" and parts[1:] else ""
            whole = text + index + "".join(f"{{{part}}}" for part in parts)
            return (f"({whole}){self.power(node)}" if not node.is_bare else whole), True
        raise Unread(_CAUSES.get(text, f"`{text[:30]}` is not understood"))

    def power(self, node: Node) -> str:
        if node.sub:
            raise Unread(f"the subscript `{shown(node.sub)[:30]}` is on no name")
        if any(n.text in MARKS for n in node.sup):
            raise Unread("a prime or a star is on no name")
        return f"^{{{self.text(node.sup)}}}" if node.sup else ""

    def function(self, node: Node, rest: list[Node]) -> tuple[str, bool]:
        base = f"_{{{self.text(node.sub)}}}" if node.sub else ""
        if rest and rest[0].text in ("(", "[", r"\{") and rest[0].close:
            bracket = rest.pop(0)
            if bracket.sup or shown(node.sup).startswith("-"):
                raise Unread("this power may be inside or outside the function")
            value = f"({node.text}{base}({self.text(bracket.inside)}))"
            return value + self.power(replace(node, sub=[])), True
        return node.text + base + self.power(replace(node, sub=[])), False

    def bracket(self, node: Node, rest: list[Node]) -> str:
        inner, opening = node.inside, node.text
        if opening == "(" and len(inner) == 1 and inner[0].is_name and node.sup and not node.sub:
            called = shown(node.sup) == "-1" and rest and self.notation.is_function(inner[0])
            if called or node.sup[0].text in MARKS:
                return self.named(replace(inner[0], sup=inner[0].sup + node.sup), rest)
        if opening in ("(", "[", r"\{") and "+" in (shown(node.sup), shown(node.sub)):
            return self.held(Max(self.expression(inner), ZERO))
        if opening in ("[", r"\left.") and node.sub:
            return self.held(calculus.evaluated(self, node))
        if opening == GROUP:
            return f"{{{self.text(inner)}}}{self.power(node)}"
        if opening in _FENCES:
            return f"{opening} {self.text(inner)} {node.close}{self.power(node)}"
        if opening == r"\{" and (
            node.sub or shape(node) == "list" or any(n.text == ":" for n in inner)
        ):
            raise Unread(_CAUSES[opening])
        if opening + node.close not in ("()", "[]", r"\{\}"):
            raise Unread(_CAUSES.get(opening, "this bracket is not understood"))
        whole = self.held(self.expression(inner)) if rest and rest[0].text == "!" else ""
        return (whole or f"({self.text(inner)})") + self.power(node)

    def constant(self, node: Node) -> str:
        """The text of `e` or `pi` with its exponent, where it is the number."""
        notation = self.notation
        if node.text == r"\pi" and not (node.accents or node.sub):
            return self.held(pi()) + self.power(node) if notation.has_constant_pi(self.part) else ""
        if node.text != "e" or node.sub or not set(node.accents) <= {"rm"}:
            return ""
        first = node.sup[0] if node.sup else None
        marked = first and (
            first.text in MARKS or (not first.is_name and notation.is_label(node, node.sup))
        )
        squared = notation.has_plain_e and shown(node.sup).isdigit()
        if node.accents or (first and not marked and not squared):
            return rf"\mathrm{{e}}{self.power(node)}"
        self.doubtful |= not marked
        return ""

    def named(self, node: Node, rest: list[Node]) -> str:
        if number := self.constant(node):
            return number
        prefix = ""
        if self.is_difference(node, rest):
            prefix, node = f"{stem(node)}_", rest.pop(0)
        name, indices, primes, power = self.scripts(node)
        if rest and self.is_applied(node, rest[0], bool(power)):
            bracket = rest.pop(0)
            value = self.value(prefix + name, indices, primes, power, bracket)
            return self.held(value) + self.power(bracket)
        if shown(power) == "T" and self.is_matrix(node):
            raise Unread(_CAUSES[r"\top"])
        self.doubtful |= bool(primes) and self.notation.is_function(node)
        name = prefix + name + "_prime" * primes
        term = Term("entry", tuple(indices), name) if indices else symbol(name)
        return self.held(term) + self.power(replace(node, sub=[], sup=power))

    def is_applied(self, node: Node, bracket: Node, raised: bool) -> bool:
        if bracket.close and bracket.text == "(":
            if stem(node) in _ORDERS_OF_SIZE:
                self.approximate = True
                return True
            applied, sure = self.notation.applies(node, bracket, self.part, raised)
            self.unsure |= not sure
            return applied
        if not bracket.close or bracket.text != "[" or bracket.sub:
            return False
        return shape(bracket) in ("list", "lone") or self.notation.whole.verdict(key(node)) is True

    def value(
        self, name: str, indices: list[Term], primes: int, power: list[Node], bracket: Node
    ) -> Term:
        """A function at its arguments. Its indices come first among them."""
        name = re.sub("^E(?=$|_at|_given)", "E_fn", name + "_of" * bool(indices))
        if shown(power) == "-1":
            name += "_inverse"
        elif power:  # a label, or a power of the value: no rule is known for either
            name, indices = f"{name}_to", [*indices, self.expression(power)]
        words, arguments = quantities.arguments(self, bracket.inside)
        if len(arguments) > 1 or power or words:
            name, primes = name + "_prime" * primes, 0
        term = call(name + words, *indices, *arguments)
        for _ in range(primes):
            term = partial(term, len(indices))
        return term

    def is_difference(self, node: Node, rest: list[Node]) -> bool:
        r"""`\Delta t` and `dx` are one quantity each."""
        if not (rest and rest[0].is_name and node.is_bare and node.text in (r"\Delta", "d")):
            return False
        sure = node.accents == ("rm",) or stem(node) not in self.notation.last
        self.doubtful |= not sure or node.text == "d"
        return sure

    def scripts(self, node: Node) -> tuple[str, list[Term], int, list[Node]]:
        """A name with its labels; its indices; the number of its primes; and its exponent."""
        name, indices, primes = stem(node), [], 0
        for item in split(node.sub, ",") if node.sub else ():
            found = self.notation.indices(node, item)
            indices += [self.expression(index) for index in found]
            name += "" if found else f"_{label(item)}"
        power = list(node.sup)
        while power and power[0].text in MARKS:
            mark = power.pop(0)
            power = mark.sup + power
            primes += mark.text == r"\prime"
            name += "" if mark.text == r"\prime" else f"_{MARKS[mark.text]}"
        if power and power[-1].text in MARKS and len(power) == 2:
            return f"{name}__{label(power)}", indices, primes, []
        if power and self.notation.is_label(node, power):
            inner = power[0].inside if power[0].text == "(" else power
            if shown(inner) in INDICES and not inner[0].accents:
                return f"{name}_up", [*indices, self.expression(inner)], primes, []
            return f"{name}__{label(power)}", indices, primes, []
        self.unsure |= bool(re.fullmatch("[A-JLMO-Z]", shown(power)))  # it may be a label
        return name, indices, primes, power
