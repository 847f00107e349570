"""A formula as it is laid out in print: nodes with scripts, and brackets in pairs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pylatexenc.latexencode import unicode_to_latex

from derive.core.errors import InputError
from derive.core.names import GREEK
from derive.manuscript import limits
from derive.manuscript.reading import signs
from derive.manuscript.steps import Place
from derive.manuscript.tex.stream import Stream
from derive.manuscript.tex.tokens import Token, tokenize

WORD, TEXT, GROUP = r"\mathrm", r"\text", "{"
_LETTERS = GREEK | {"aleph", "beth", "hbar", "digamma", "wp", "imath", "jmath"}


class Unread(InputError):
    """Notation that is not understood, with the cause."""


@dataclass
class Node:
    """A sign, a number, a letter, a command with its `parts`, or a bracket with what it holds."""

    text: str
    place: Place
    parts: list[list["Node"]] = field(default_factory=list)
    sub: list["Node"] = field(default_factory=list)
    sup: list["Node"] = field(default_factory=list)  # primes too
    accents: tuple[str, ...] = ()
    words: str = ""  # of a WORD or a TEXT
    close: str = ""

    @property
    def is_name(self) -> bool:
        letter = len(self.text) == 1 and self.text.isascii() and self.text.isalpha()
        return letter or self.text == WORD or self.text[1:].removeprefix("var") in _LETTERS

    @property
    def is_number(self) -> bool:
        return self.text[0] in "0123456789" and not self.accents

    @property
    def is_bare(self) -> bool:
        return not (self.sub or self.sup)

    @property
    def inside(self) -> list["Node"]:
        return self.parts[0] if self.parts else []


def walk(nodes: Sequence[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        for inner in (*node.parts, node.sub, node.sup):
            yield from walk(inner)


def split(nodes: Sequence[Node], *separators: str) -> list[list[Node]]:
    pieces: list[list[Node]] = [[]]
    for node in nodes:
        if node.text in separators:
            pieces.append([])
        else:
            pieces[-1].append(node)
    return pieces


def shown(nodes: Sequence[Node]) -> str:
    """Roughly the LaTeX of these nodes, for a message."""
    text = ""
    for node in nodes:
        inner = [shown(part) for part in node.parts] or [node.words] * bool(node.words)
        text += node.text * (node.text != GROUP) + " " * bool(
            re.search(r"\\\w+\Z", node.text) and not inner
        )
        text += inner[0] + node.close if node.close else "".join(f"{{{part}}}" for part in inner)
        text += "".join(
            f"{mark}{{{shown(s)}}}" for mark, s in (("_", node.sub), ("^", node.sup)) if s
        )
    return text.strip()


def laid_out(tokens: Sequence[Token], depth: int = 0) -> list[Node]:
    if depth > limits.NESTING:
        raise Unread(f"it is nested more than {limits.NESTING} deep")
    return _Layout(tokens, depth).run()


class _Layout:
    def __init__(self, tokens: Sequence[Token], depth: int) -> None:
        self.stream = Stream([t for t in tokens if t.text[0] != "%"])
        self.depth, self.nodes = depth, list[Node]()

    def run(self) -> list[Node]:
        while self.stream.peek():
            self.step(self.stream.single())
        for place, node in enumerate(self.nodes):
            if node.text in (r"\over", r"\choose"):
                parts = [self.nodes[:place], self.nodes[place + 1 :]]
                head = r"\frac" if node.text == r"\over" else r"\binom"
                return [Node(head, node.place, [_paired(part, self.depth) for part in parts])]
        return _paired(self.nodes, self.depth)

    def argument(self) -> list[Node]:
        """As in `x^\\mathrm{e}`, a command brings its own arguments."""
        if self.stream.peek() in ("{", "}", "$"):
            return laid_out(self.stream.argument(), self.depth + 1)
        if self.depth > limits.NESTING:
            raise Unread(f"it is nested more than {limits.NESTING} deep")
        inner = _Layout((), self.depth + 1)
        inner.stream = self.stream
        inner.step(self.stream.single(), alone=True)
        return inner.nodes

    def step(self, token: Token, alone: bool = False) -> None:
        stream, place = self.stream, token.place
        text = signs.SYNONYMS.get(token.text, token.text)
        if not text.isascii():
            spelled = re.sub(
                r"\\ensuremath\{(.*)\}", r"\1", unicode_to_latex(text, unknown_char_warning=False)
            )
            if spelled.isascii() and spelled.strip():
                stream.push([token._replace(text=t.text) for t in tokenize(spelled, "")])
                return
        if text in (r"\intertext", r"\shortintertext"):
            stream.argument()
            text = "\\\\"
        if text in signs.INVISIBLE:
            return
        if text in signs.SKIPPED or re.fullmatch(r"\\[a-z]*label[a-z]*", text):
            stream.take("*")
            stream.optional()
            for _ in range(signs.SKIPPED.get(text, 1)):
                stream.argument()
        elif text in ("^", "_", "'"):
            self.script(text, place)
        elif text == "{":
            stream.push([token])
            self.group(self.argument(), place)
        elif text in signs.ACCENTS or text in signs.UPRIGHT:
            self.styled(text, place)
        elif text in signs.TEXTS:
            self.prose(stream.argument(), place)
        elif text in (r"\left", r"\right", r"\middle") or re.fullmatch(r"\\[bB]igg?[lrm]?", text):
            self.delimiter(text, place)
        elif text in (r"\underbrace", r"\overbrace"):
            self.group(self.argument(), place)
            if stream.take("_") or stream.take("^"):
                stream.argument()
        elif text in (r"\overset", r"\stackrel", r"\underset"):
            self.stacked(text, self.argument(), self.argument())
        elif text.startswith(r"\begin{"):
            self.environment(token)
        elif text in signs.ARGUMENTS:
            index = stream.optional() if text == r"\sqrt" else None
            parts = [self.argument() for _ in range(signs.ARGUMENTS[text])]
            self.nodes.append(
                Node(text, place, parts + [laid_out(index, self.depth + 1)] if index else parts)
            )
        else:
            self.sign(text, place, alone)

    def sign(self, text: str, place: Place, alone: bool) -> None:
        stream = self.stream
        if text == "\\\\":
            stream.take("*")
            if re.match(
                r"\[-?[\d.]+ ?[a-z]{2}\]", "".join(t.text for t in stream.waiting[:-12:-1])
            ):
                stream.optional()
        last = self.nodes[-1] if self.nodes and self.nodes[-1].is_bare else Node(" ", place)
        point = text == "." and stream.waiting and stream.waiting[-1].text.isdigit() and not alone
        if last.is_number and (text.isdigit() or (point and "." not in last.text)):
            last.text += text
        elif last.text + text in signs.JOINED:
            last.text = signs.JOINED[last.text + text]
        else:
            self.nodes.append(Node("0." if point else text, place))

    def script(self, mark: str, place: Place) -> None:
        given = [Node(r"\prime", place)] if mark == "'" else self.argument()
        if not self.nodes or self.nodes[-1].text in ("&", "\\\\"):
            self.nodes.append(Node(mark, place))
        node = self.nodes[-1]
        held = node.sub if mark == "_" else node.sup
        if held and (mark == "_" or any(n.text not in signs.MARKS for n in held)):
            node = self.nodes[-1] = Node("(", place, [[node]], close=")")
        (node.sub if mark == "_" else node.sup).extend(given)

    def group(self, inner: list[Node], place: Place) -> None:
        """Braces do not show, but an author may count on them after an operator."""
        last = self.nodes[-1] if self.nodes else Node("+", place)
        command = last.text[1:].isalpha() and not (last.is_name or last.parts or last.words)
        binds = last.text == "/" or (command and last.text not in signs.TAKE_NO_GROUP)
        if len(inner) > 1 and (binds or self.stream.peek() == "^") or shown(inner) == ",":
            self.nodes.append(Node(GROUP, place, [inner]))
        else:
            self.nodes += inner

    def styled(self, command: str, place: Place) -> None:
        self.stream.take("*")
        inner = self.argument()
        accent = signs.ACCENTS.get(command, "rm")
        if len(inner) > 1 and all(n.is_bare and n.text.isalnum() for n in inner):
            self.word("".join(node.text for node in inner), place)
            self.nodes[-1].accents = () if accent in ("rm", "") else (accent,)
        elif len(inner) == 1 and (inner[0].is_name or inner[0].text == "1"):
            self.nodes.append(replace(inner[0], accents=(*inner[0].accents, accent)))
        elif accent in ("rm", "", "bf"):
            self.nodes += inner
        else:
            self.nodes.append(Node(command, place, [inner]))

    def word(self, word: str, place: Place) -> None:
        if f"\\{word}" in signs.OPERATORS:
            self.nodes.append(Node(f"\\{word}", place))
        elif len(word) == 1:
            self.nodes.append(Node(word, place, accents=("rm",) * word.isalpha()))
        else:
            self.nodes.append(Node(TEXT if word in signs.PROSE else WORD, place, words=word))

    def prose(self, tokens: list[Token], place: Place) -> None:
        """Formulas inside text take their turn beside it."""
        pieces: list[list[Token]] = [[]]
        for token in tokens:
            if token.text in ("$", r"\(", r"\)"):
                pieces.append([])
            else:
                pieces[-1].append(token)
        for count, piece in enumerate(pieces):
            words = "".join(
                " " if t.text in ("~", r"\ ", r"\quad") else t.text
                for t in piece
                if t.text not in "{}"
            )
            words = re.sub(
                r"\\(?:normalfont|text[a-z]{2}|rm|it|bf|tiny|small|scriptsize)", "", words
            )
            if count % 2:
                self.nodes += laid_out(piece, self.depth + 1)
            elif re.fullmatch(r"[A-Za-z\\][\w\\()+-]*", words) and len(pieces) == 1:
                self.word(words, place)
            elif words.strip():
                self.nodes.append(Node(TEXT, place, words=words))

    def delimiter(self, size: str, place: Place) -> None:
        text = self.stream.single().text
        text = signs.SYNONYMS.get(text, text)
        if text in signs.ARGUMENTS or text in signs.UPRIGHT:
            raise Unread(f"`{size}` has no bracket")
        side = (
            "l"
            if size == r"\left" or size[-1] == "l"
            else "r"
            if size == r"\right" or size[-1] == "r"
            else ""
        )
        if side:
            sided = {"|": rf"\{side}vert", r"\|": rf"\{side}Vert", "<": r"\langle", ">": r"\rangle"}
            text = sided.get(text, text)
        if text != "." or side == "l":
            self.nodes.append(Node(r"\left." if text == "." else text, place))

    def stacked(self, command: str, script: list[Node], base: list[Node]) -> None:
        note = shown(script)
        for node in base[:1]:
            if node.text == "=" and re.search(r"def|\\Delta|\\triangle", note):
                node.text = ":="
            elif node.text in signs.RELATIONS and re.fullmatch(
                r"[dD?!]|.*(?:law|dist|st|set).*", note
            ):
                node.text = r"\approx"
            elif node.text not in signs.RELATIONS:
                (node.sub if command == r"\underset" else node.sup).extend(script)
        self.nodes += base

    def environment(self, token: Token) -> None:
        name = token.text[7:-1]
        body = Stream(self.stream.until(rf"\end{{{name}}}", token.text))
        if name in ("array", "aligned", "alignedat", "gathered", "subarray"):
            if body.peek() == "[" and [t.text for t in body.waiting[-3:]][:1] == ["]"]:
                body.optional()
            if name not in ("aligned", "gathered"):
                body.argument()
        inner = laid_out(body.waiting[::-1], self.depth + 1)
        if name.strip("dr*") == "cases" or (
            self.nodes
            and self.nodes[-1].text == r"\{"
            and not self.stream.peek().startswith(r"\}")
            and name in signs.LAYOUTS
        ):
            self.nodes[-1:] = [n for n in self.nodes[-1:] if n.text != r"\{"]
            self.nodes.append(Node(r"\cases", token.place, [inner]))
        elif name in signs.LAYOUTS and (
            name != "array" or any(n.text in signs.RELATIONS for n in inner)
        ):
            self.nodes += inner
        else:
            self.nodes.append(Node(r"\begin", token.place, words=name))


def _paired(nodes: list[Node], depth: int) -> list[Node]:
    """Brackets with what they hold. One with no partner stays as a sign of its own."""
    done: list[Node] = []
    opened: list[int] = []
    for node in nodes:
        while (
            opened
            and done[opened[-1]].text == r"\left."
            and node.text in signs.CLOSES
            and node.text != r"\rvert"
        ):
            del done[opened.pop()]  # it only balanced a bracket that began on an earlier row
        if opened and not node.close and done[opened[-1]].text in signs.CLOSES.get(node.text, ()):
            start = opened.pop()
            inner = [n for n in done[start + 1 :] if n.text not in ("&", "\\\\", r"\quad")]
            done[start:] = [
                replace(done[start], parts=[inner], close=node.text, sub=node.sub, sup=node.sup)
            ]
        else:
            opened += [len(done)] * (node.text in signs.OPENS and not node.close)
            done.append(node)
            if len(opened) + depth > limits.NESTING:
                raise Unread(f"it is nested more than {limits.NESTING} deep")
    return [node for node in done if node.text != r"\left." or node.close]
